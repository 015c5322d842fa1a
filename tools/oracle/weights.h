// Incomplete gamma and beta integrals, and determinants, in GMP floats.
#ifndef MATPFQ_ORACLE_WEIGHTS_H
#define MATPFQ_ORACLE_WEIGHTS_H

#include <algorithm>
#include <functional>
#include <vector>

#include "real.h"

namespace {

using Matrix = std::vector<Reals>;

// 1 / (b_0 + a_1 / (b_1 + a_2 / ...)), by Lentz's method.
Real continued_fraction(const std::function<Real(int)>& a, const std::function<Real(int)>& b) {
  Real value = b(0);
  Real upper = value;
  Real lower = 0;
  for (int k = 1;; ++k) {
    lower = 1 / (b(k) + a(k) * lower);
    upper = b(k) + a(k) / upper;
    value *= upper * lower;
    if (abs(upper * lower - 1) < 1000 * small()) return 1 / value;
  }
}

enum class Side { below, above, all };

// The weight u^(s - 1) e^-u, or u^(s - 1) (1 - u)^(b - 1) if b is positive, on one side of x.
struct Weight {
  Real x;
  Side side;
  Real b = 0;

  // By parts, growth(s) integral(s + 1) = s integral(s) - edge(s).
  Real growth(const Real& s) const { return b > 0 ? Real(s + b) : Real(1); }
  Real edge(const Real& s) const {
    if (side == Side::all) return 0;
    const Real size =
        exponential(s * logarithm(x) + (b > 0 ? Real(b * logarithm(1 - x)) : Real(-x)));
    return side == Side::below ? size : Real(-size);
  }

  Real integral(const Real& s) const {
    const Real whole = b > 0 ? Real(gamma(s) * gamma(b) / gamma(s + b)) : gamma(s);
    if (side == Side::all) return whole;
    const bool is_below = b > 0 ? x < (s + 1) / (s + b + 2) : x < s + 300;
    const Real part = abs(edge(s)) * (b == 0     ? gamma_factor(s, is_below)
                                      : is_below ? beta_factor(x, s, b)
                                                 : beta_factor(1 - x, b, s));
    return is_below == (side == Side::below) ? part : Real(whole - part);
  }

  Real gamma_factor(const Real& s, bool is_below) const {
    if (!is_below) {
      return continued_fraction([&](int k) -> Real { return k * (s - k); },
                                [&](int k) -> Real { return x - s + 2 * k + 1; });
    }
    Real sum = 0;
    Real term = 1 / s;
    for (int k = 1; term > sum * small(); term *= x / (s + k++)) sum += term;
    return sum;
  }

  static Real beta_factor(const Real& x, const Real& s, const Real& b) {
    const auto top = [&](int k) -> Real {
      const int m = k / 2;
      return (k % 2 == 0 ? Real(m * (b - m)) : Real(-(s + m) * (s + b + m))) * x /
             ((s + k - 1) * (s + k));
    };
    return continued_fraction(top, [](int) { return Real(1); }) / s;
  }

  // At s, s + 1, ..., each found in the direction that adds.
  Reals integrals(const Real& s, int count) const {
    Reals list(count);
    if (side == Side::below) {
      list.back() = integral(s + count - 1);
      Real at = edge(s + count - 1);
      for (int k = count - 2; k >= 0; --k) {
        at /= x;
        list[k] = (growth(s + k) * list[k + 1] + at) / (s + k);
      }
      return list;
    }
    list[0] = integral(s);
    Real at = edge(s);
    for (int k = 0; k + 1 < count; ++k, at *= x) {
      list[k + 1] = ((s + k) * list[k] - at) / growth(s + k);
    }
    return list;
  }
};

Real absolute_determinant(int n, const std::function<Real(int, int)>& entry) {
  Matrix rows(n, Reals(n));
  for (int k = 0; k < n * n; ++k) rows[k / n][k % n] = entry(k / n, k % n);
  Real product = 1;
  for (int j = 0; j < n && product != 0; ++j) {
    std::swap(rows[j], *std::max_element(rows.begin() + j, rows.end(),
                                         [&](auto& u, auto& v) { return abs(u[j]) < abs(v[j]); }));
    product *= abs(rows[j][j]);
    for (int i = j + 1; i < n && product != 0; ++i) {
      const Real factor = rows[i][j] / rows[j][j];
      for (int k = j; k < n; ++k) rows[i][k] -= factor * rows[j][k];
    }
  }
  return product;
}

}  // namespace

#endif
