// The extreme eigenvalues' laws by formulas that the package does not use, or not in this form, in
// GMP floats of any length. Load with Rcpp::sourceCpp(), after PKG_LIBS is set to
// "-lmpfr -lgmpxx -lgmp".
// [[Rcpp::plugins(cpp17)]]
#include <Rcpp.h>
#include <gmpxx.h>
#include <mpfr.h>

#include <algorithm>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace {

using Real = mpf_class;
using Reals = std::vector<Real>;
using Matrix = std::vector<Reals>;

Real by_mpfr(int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t), const Real& x) {
  mpfr_t value;
  mpfr_init2(value, static_cast<mpfr_prec_t>(mpf_get_default_prec()) + 128);
  mpfr_set_f(value, x.get_mpf_t(), MPFR_RNDN);
  function(value, value, MPFR_RNDN);
  Real result;
  mpfr_get_f(result.get_mpf_t(), value, MPFR_RNDN);
  mpfr_clear(value);
  return result;
}

// What is below e^-1e9 counts as zero.
Real exponential(const Real& x) { return x < -1e9 ? Real(0) : by_mpfr(mpfr_exp, x); }
Real logarithm(const Real& x) { return by_mpfr(mpfr_log, x); }
Real power(const Real& x, const Real& exponent) { return exponential(exponent * logarithm(x)); }
Real gamma(const Real& x) { return by_mpfr(mpfr_gamma, x); }
Real small(int share = 1) { return Real(1) >> mpf_get_default_prec() / share; }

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

// Khatri's determinant for beta = 2. A repeated eigenvalue brings derivatives. With df below n the
// eigenvalues are distinct, and the first n - df columns are plain powers.
Real khatri(const Real& x, Side side, const std::vector<double>& sigma, double df) {
  const int n = static_cast<int>(sigma.size());
  const int plain = df <= n - 1 ? n - static_cast<int>(df) : 0;
  const Real s = plain > 0 ? Real(1) : Real(Real(df) - n + 1);
  std::map<double, int> seen;
  Matrix rows;
  for (const double value : sigma) {
    const Reals moments = Weight{x / value, side}.integrals(s, 2 * n);
    const int shift = seen[value]++;
    Real factor = 1;
    rows.emplace_back();
    for (int j = 0; j < n; ++j, factor *= value) {
      rows.back().push_back(j < plain ? factor : Real(factor * moments[j - plain + shift]));
    }
  }
  return absolute_determinant(n, [&](int i, int j) { return rows[i][j]; });
}

// 1F1(a; c; z) by the minor recurrence on all subsets, up to `degree` or else to convergence.
Real confluent(const Real& a, const Real& c, const Reals& z, const Real& theta, double degree) {
  Reals now(1UL << z.size(), 0);
  now[0] = 1;
  Real sum = 0;
  for (int k = 0; k <= degree && (std::isfinite(degree) || now[0] > sum * small()); ++k) {
    const Reals before = now;
    for (std::size_t s = k == 0 ? 1 : 0; s < now.size(); ++s) {
      const int p = __builtin_popcountl(s);
      Real total = 0;
      for (std::size_t i = 0; i < z.size(); ++i) {
        if ((s >> i & 1) != 0) total += (a - theta * (p - 1)) * now[s ^ 1UL << i];
        if (k > 0) total += z[i] * before[s | 1UL << i];
      }
      now[s] = total / ((c - theta * (p - 1)) * p + k);
    }
    sum += now[0];
  }
  return sum;
}

// Any beta. For the smallest eigenvalue, a - r is a whole number k, and the sum is over the
// partitions with parts up to k, which is the limit of 1F1(-k; -k + 0).
Real by_series(const Real& x, Side side, const std::vector<double>& sigma, double df, double beta) {
  const int n = static_cast<int>(sigma.size());
  const Real theta = beta / 2;
  const Real a = theta * df;
  const Real r = theta * (n - 1) + 1;
  Reals z;
  Real factor = 1;
  for (int i = 0; i < n; ++i) {
    z.emplace_back(theta * x / sigma[i]);
    factor *= exponential(-z[i]);
    if (side == Side::below) {
      factor *= power(z[i], a) * gamma(r - theta * i) / gamma(a + r - theta * i);
    }
  }
  if (side == Side::below) return factor * confluent(r, a + r, z, theta, R_PosInf);
  const double k = Real(a - r).get_d();
  return factor * confluent(-k, small(n + 2) - k, z, theta, n * k);
}

double as_log(const Real& x) { return x > 0 ? logarithm(x).get_d() : R_NaN; }

}  // namespace

// The logarithms of the lower tail, the upper tail and the density. `family` is "wishart_max",
// "wishart_min" or "roy", for which `sigma` is all ones and `df` has two elements.
// [[Rcpp::export]]
Rcpp::NumericVector law_at(const std::string& family, double point,
                           const std::vector<double>& sigma, const std::vector<double>& df,
                           double beta, int bits) {
  mpf_set_default_prec(bits);
  mpfr_set_emax(mpfr_get_emax_max());
  mpfr_set_emin(mpfr_get_emin_min());
  const int n = static_cast<int>(sigma.size());
  const Real theta = beta / 2;
  const bool is_roy = family == "roy";
  const bool is_isotropic = std::count(sigma.begin(), sigma.end(), sigma[0]) == n;
  const auto mass = [&](const Real& x, Side side) -> Real {
    if (is_isotropic) {
      const Weight weight = is_roy ? Weight{x, side, theta * (Real(df[1]) - n + 1)}
                                   : Weight{theta * x / sigma[0], side};
      return isotropic(weight, theta * (Real(df[0]) - n + 1), n, beta);
    }
    if (beta == 2) return khatri(x, side, sigma, df[0]);
    return side == Side::all ? Real(1) : by_series(x, side, sigma, df[0], beta);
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
