// The extreme roots' laws by formulas that the package does not use, or not in this form, in
// GMP floats of any length. Load with Rcpp::sourceCpp(), after PKG_LIBS is set to
// "-lmpfr -lgmpxx -lgmp".
// [[Rcpp::plugins(cpp17)]]
#include <Rcpp.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "minors.h"
#include "weights.h"

namespace {

// de Bruijn's Pfaffian for beta = 1. inner[i][j] integrates the weight at s + j times the integral
// so far of that at s + i, and follows by parts from its diagonal.
Real real_pfaffian(const Weight& weight, const Real& s, int n) {
  const Reals single = weight.integrals(s, n);
  const bool is_gamma = weight.b == 0;
  const Weight twice{is_gamma ? Real(2 * weight.x) : weight.x, weight.side, 2 * weight.b};
  Reals squares = twice.integrals(2 * s, 2 * n);
  Real factor = is_gamma ? power(2, -2 * s) : Real(1);
  for (Real& square : squares) {
    square *= factor;
    if (is_gamma) factor /= 2;
  }
  Reals starts(n, 0);
  for (int i = 0; i < n && weight.side == Side::above; ++i) {
    starts[i] = i == 0 ? Real(-weight.edge(s)) : Real(starts[i - 1] * weight.x);
  }
  Matrix skew(n + 1, Reals(n + 1, 0));
  for (int j = 0; j < n; ++j) {
    Real inner = single[j] * single[j] / 2;
    for (int i = j; i + 1 < n; ++i) {
      inner = ((s + i) * inner - squares[i + j] + starts[i] * single[j]) / weight.growth(s + i);
      skew[i + 1][j] = 2 * inner - single[i + 1] * single[j];
    }
    skew[n][j] = single[j];
  }
  return sqrt(absolute_determinant(
      n + n % 2, [&](int i, int j) { return i > j ? skew[i][j] : Real(-skew[j][i]); }));
}

// The integral over n points, up to a constant, for beta = 1, 2 or 4.
Real isotropic(const Weight& weight, const Real& s, int n, double beta) {
  if (beta == 1) return real_pfaffian(weight, s, n);
  const Reals moments = weight.integrals(s, 4 * n);
  if (beta == 2) return absolute_determinant(n, [&](int i, int j) { return moments[i + j]; });
  return sqrt(absolute_determinant(
      2 * n, [&](int i, int j) -> Real { return (j - i) * moments[std::max(0, i + j - 1)]; }));
}

// The integrals of u^(s + j - 1) (1 - u)^(b - j - 1), j < count, on one side of x.
Reals odds_moments(const Real& x, Side side, const Real& s, const Real& b, int count) {
  Reals moments = Weight{x, side, b - count + 1}.integrals(s, count);
  for (int last = count - 1; last > 0; --last) {
    for (int j = 0; j < last; ++j) moments[j] -= moments[j + 1];
  }
  return moments;
}

// Khatri's determinant for beta = 2. A repeated eigenvalue brings derivatives. For Roy's root, and
// with df below n, the eigenvalues are distinct; the first n - df columns are then plain powers.
Real khatri(const Real& x, Side side, const std::vector<double>& sigma,
            const std::vector<double>& df) {
  const int n = static_cast<int>(sigma.size());
  const int plain = df[0] <= n - 1 ? n - static_cast<int>(df[0]) : 0;
  const Real s = plain > 0 ? Real(1) : Real(Real(df[0]) - n + 1);
  std::map<double, int> seen;
  Matrix rows;
  for (const double value : sigma) {
    const Reals moments = df.size() == 1 ? Weight{x / value, side}.integrals(s, 2 * n)
                                         : odds_moments(x / (x + (1 - x) * value), side, s,
                                                        Real(df[1]) - plain, n - plain);
    const int shift = seen[value]++;
    Real factor = 1;
    rows.emplace_back();
    for (int j = 0; j < n; ++j, factor *= value) {
      rows.back().push_back(j < plain ? factor : Real(factor * moments.at(j - plain + shift)));
    }
  }
  return absolute_determinant(n, [&](int i, int j) { return rows[i][j]; });
}

// The upper tail of the smallest eigenvalue, for any beta. Here a - r is a whole number k, and the
// sum is over the partitions with parts up to k, which is the limit of 1F1(-k; -k + 0).
Real smallest_by_series(const Real& x, const std::vector<double>& sigma, double df, double beta) {
  const int n = static_cast<int>(sigma.size());
  const Real theta = beta / 2;
  const int k = static_cast<int>(beta / 2 * (df - n + 1)) - 1;
  Reals z;
  Real trace = 0;
  for (const double value : sigma) trace += z.emplace_back(theta * x / value);
  const Gauss<Real> f{-k, small(n + 2) - k, theta};
  return exponential(-trace) * sum_minors(f, z, n * k, small()).values[0];
}

// The derivatives J[p] of F at z I, from those of G in Pfaff's transformation
// F(Z) = det(I - epsilon Z)^(-1 / epsilon) G(-Z / (I - epsilon Z)), without its first factor.
Reals undo_pfaff(const Gauss<Real>& f, const Real& z, Reals minors) {
  const Real shrink = 1 / (1 - f.epsilon * z);
  const int n = static_cast<int>(minors.size()) - 1;
  Reals result{minors[0]};
  for (int p = 1; p <= n; ++p) {
    for (int j = 0; j + p <= n; ++j) {
      minors[j] =
          shrink * ((1 - f.epsilon * f.theta * (j + p - 1)) * minors[j] - shrink * minors[j + 1]);
    }
    result.push_back(minors[0]);
  }
  return result;
}

// The Poisson mixture e^-w sum_k F_k w^k / (a)_k, where F(z (1 - t), z, ..., z) = sum_k F_k t^k.
// The equations of minors.h in z_1 give each coefficient from the two before. Of the sets of p
// rows, `in` has the first row and `out` does not; they start as the J[p] at z I.
Real mix_spikes(const Gauss<Real>& f, const Real& z, const Reals& minors, const Real& a,
                const Real& w) {
  const int n = static_cast<int>(minors.size()) - 1;
  const Real y = f.epsilon * z;
  Reals in = minors;
  Reals out = minors;
  Reals in_before(n + 1, 0);
  Reals v(n + 1, 0);
  Real poisson = exponential(-w);
  Real weight = poisson;
  Real sum = weight * out[0];
  for (int k = 1; k < w || poisson > small(); ++k) {
    for (int p = 1; p <= n; ++p) {
      v[p] =
          (f.down(p - 1) * out[p - 1] - f.decay(p - 1) * in[p] +
           z * f.gain(p - 1) * (in[p] - in_before[p]) + y * (f.theta * (n - p) * out[p] - v[p])) /
          (1 - y);
    }
    in_before = in;
    for (int p = 0; p <= n; ++p) {
      const Real out_source = p < n ? Real(-z * in_before[p + 1]) : Real(0);
      const Real in_source = p > 0 ? Real((k - 1) * in_before[p] - v[p]) : Real(0);
      const Real exchange = f.theta * (out_source - in_source) / (k + f.theta * n);
      out[p] = (out_source - p * exchange) / k;
      in[p] = (in_source + (n - p) * exchange) / k;
    }
    poisson *= w / k;
    weight *= w / (a + k - 1);
    sum += weight * out[0];
  }
  return sum;
}

// The lower tail of the largest eigenvalue or of Roy's root, for any beta: a constant times
// det(L)^a 1F1(a; a + r; -L) or det(L)^a 2F1(a, a + b; a + r; -L). Pfaff's transformation leaves a
// positive series, or, with a and a + b exchanged, a polynomial if b - r is a whole number.
Real largest_by_series(const Real& x, const std::vector<double>& sigma,
                       const std::vector<double>& df, double beta, double ncp) {
  constexpr double kLongestPart = 300;
  const int n = static_cast<int>(sigma.size());
  const bool is_roy = df.size() == 2;
  const Real theta = beta / 2;
  const Real a = theta * df[0];
  const Real b = theta * df.back();
  const Real r = theta * (n - 1) + 1;
  const double part = Real(b - r).get_d();
  const bool ends = is_roy && part == std::floor(part) && part <= kLongestPart;
  Gauss<Real> f{ends ? Real(a + b) : a, a + r, theta};
  if (is_roy) f.epsilon = 1 / (ends ? a : Real(a + b));

  Real z;
  Reals transformed;
  Real factor = 1;
  for (int i = 0; i < n; ++i) {
    const Real l = (is_roy ? Real(x / (1 - x)) : Real(theta * x)) / sigma[i];
    z = is_roy ? Real(-l / f.epsilon) : Real(-l);
    transformed.emplace_back(-z / (1 - f.epsilon * z));
    factor *= power(l, a) * gamma(r - theta * i) / gamma(a + r - theta * i);
    factor *=
        is_roy
            ? Real(power(1 + l, -1 / f.epsilon) * gamma(a + b - theta * i) / gamma(b - theta * i))
            : exponential(-l);
  }
  const Gauss<Real> g{f.c - f.a, f.c, theta, f.epsilon};
  const int degree = ends ? n * static_cast<int>(part) : kToConvergence;
  const Reals minors = sum_minors(g, transformed, degree, small()).values;
  if (ncp == 0) return factor * minors[0];
  return factor * mix_spikes(f, z, undo_pfaff(f, z, minors), a, theta * ncp);
}

}  // namespace

// The logarithms of the lower tail, the upper tail and the density. `family` is "wishart_max",
// "wishart_min" or "roy", for which `df` has two elements. With `ncp`, `sigma` is constant.
// [[Rcpp::export]]
Rcpp::NumericVector law_at(const std::string& family, double point,
                           const std::vector<double>& sigma, const std::vector<double>& df,
                           double beta, double ncp, int bits) {
  set_precision(bits);
  const int n = static_cast<int>(sigma.size());
  const Real theta = beta / 2;
  const bool is_roy = family == "roy";
  const bool is_isotropic = std::count(sigma.begin(), sigma.end(), is_roy ? 1 : sigma[0]) == n;
  const bool has_ties = std::set<double>(sigma.begin(), sigma.end()).size() < sigma.size();
  const auto mass = [&](const Real& x, Side side) -> Real {
    if (ncp == 0 && is_isotropic) {
      const Weight weight = is_roy ? Weight{x, side, theta * (Real(df[1]) - n + 1)}
                                   : Weight{theta * x / sigma[0], side};
      return isotropic(weight, theta * (Real(df[0]) - n + 1), n, beta);
    }
    if (ncp == 0 && beta == 2 && !(is_roy && has_ties)) return khatri(x, side, sigma, df);
    if (side == Side::all) return 1;
    return side == Side::below ? largest_by_series(x, sigma, df, beta, ncp)
                               : smallest_by_series(x, sigma, df[0], beta);
  };
  const Side side = family == "wishart_min" ? Side::above : Side::below;
  const Real total = mass(point, Side::all);
  if (total == 0) return {R_NaN, R_NaN, R_NaN};
  const Real inside = mass(point, side) / total;
  const Real step = (Real(point) * (is_roy ? 1 - point : 1)) >> 80;
  const Real density = abs(mass(point + step, side) / total - inside) / step;
  const Real lower = side == Side::below ? inside : Real(1 - inside);
  const Real upper = side == Side::below ? Real(1 - inside) : inside;
  return {as_log(lower), as_log(upper), as_log(density)};
}
