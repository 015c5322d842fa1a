// Likelihood ratios and quadratic forms, from their generating functions: Bromwich's integral
// along a polygon of steepest descent, by Gauss's rule in GMP floats. Load as laws.cpp is loaded.
// [[Rcpp::plugins(cpp17)]]
#include <Rcpp.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>
#include <limits>
#include <map>
#include <vector>

#include "big.h"
#include "minors.h"
#include "real.h"

namespace {

constexpr int kBits = 192;

using Point = std::complex<double>;

Big as_big(const Real& x) { return {x, Real(0)}; }
Big as_big(Point z) { return {z.real(), z.imag()}; }
Real pi() { return by_mpfr(mpfr_acos, -1); }

// Only the direction is kept, since the size may be beyond a double.
double angle(const Big& z) {
  const Real size = abs(z.re) + abs(z.im);
  return std::atan2(Real(z.im / size).get_d(), Real(z.re / size).get_d());
}

Big complex_exp(const Big& z) {
  const Real size = exponential(z.re);
  return {size * by_mpfr(mpfr_cos, z.im), size * by_mpfr(mpfr_sin, z.im)};
}

// The branch whose imaginary part is `phase`, which must be right to a few digits. What is left
// after turning back by it is too small for more than two terms of the arctangent.
Big complex_log(const Big& z, double phase) {
  const Big turned = z * complex_exp({0, -phase});
  const Real slope = turned.im / turned.re;
  return {logarithm(z.norm()) / 2, phase + slope - slope * slope * slope / 3};
}
Big complex_log(const Big& z) { return complex_log(z, angle(z)); }

// log Gamma(z) for Im z >= 0, up to a multiple of 2 pi i, by Stirling's series. Good to 1e-30.
class LogGamma {
 public:
  LogGamma() {
    // B_2k / (2k (2k - 1)) = (-1)^(k + 1) 2 (2k - 2)! zeta(2k) / (2 pi)^2k.
    for (int k = kTerms; k > 0; --k) {
      coefficients_.push_back(as_big((k % 2 == 0 ? -2 : 2) * gamma(Real(2 * k - 1)) *
                                     by_mpfr(mpfr_zeta, 2 * k) / power(2 * pi_, 2 * k)));
    }
  }

  Big operator()(const Big& z) const {
    if (z.re >= 0) return to_the_right(z);
    const Big turn = Big(Real(0), pi_) * z;
    const Big factor = Big(Real(0), -2 * pi_) / (Big(1) - complex_exp(turn + turn));
    return turn + complex_log(factor) - to_the_right(Big(1) - z);
  }

 private:
  static constexpr int kTerms = 12;
  static constexpr int kLeastSize = 25;

  Big to_the_right(Big z) const {
    Big shifts = 1;
    for (; z.norm() < kLeastSize * kLeastSize; z.re += 1) shifts = shifts * z;
    const Big inverse_square = Big(1) / (z * z);
    Big series;
    for (const Big& coefficient : coefficients_) series = series * inverse_square + coefficient;
    return (z - 0.5) * complex_log(z) - z + series / z + complex_log(as_big(root_) / shifts);
  }

  Real pi_ = pi();
  Real root_ = sqrt(2 * pi_);
  Bigs coefficients_;
};

struct Node {
  Real place;
  Real weight;
};

// Gauss and Legendre's rule on (0, 1), by Newton's method.
std::vector<Node> gauss_rule(int count) {
  std::vector<Node> rule;
  for (int i = 0; i < count; ++i) {
    Real x = std::cos(M_PI * (i + 0.75) / (count + 0.5));
    Real slope;
    for (int pass = 0; pass < 8; ++pass) {
      Real value = 1;
      Real before = 0;
      for (int k = 1; k <= count; ++k) {
        before = ((2 * k - 1) * x * value - (k - 1) * before) / k;
        std::swap(value, before);
      }
      slope = count * (before - x * value) / (1 - x * x);
      x -= value / slope;
    }
    rule.push_back({(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)});
  }
  return rule;
}

// log E e^(tX), up to a multiple of 2 pi i. On the real line it exists for lowest < t < highest.
struct Cumulants {
  std::function<Big(const Big&)> at;
  double lowest;
  double highest;
  double lean = 0.85;  // the sine of a contour's widest angle from the vertical
};

// The minimum of a convex function between 0 and `end`, at both of which it is infinite.
double minimum(const std::function<Real(double)>& f, double end) {
  const auto beyond = [&](double t) {
    return std::abs(t) < std::abs(end) / 3 ? 2 * t : (t + end) / 2;
  };
  double t = std::copysign(std::min(1.0, std::abs(end) / 2), end);
  while (f(t / 2) < f(t)) t /= 2;
  double inner = t / 2;
  for (; f(beyond(t)) < f(t); t = beyond(t)) inner = t;
  double outer = beyond(t);
  for (int pass = 0; pass < 16; ++pass) {
    const double middle = (inner + outer) / 2;
    (f(middle + (outer - inner) * 1e-6) < f(middle) ? inner : outer) = middle;
  }
  return (inner + outer) / 2;
}

// The logarithms of the tails and of the density at q. The tail on the far side of the mean is the
// integral of E e^(t (X - q)) / (2 pi i |t|) through its saddle point. Any rising polygon gives the
// same integral; following the descent only keeps it from cancelling.
Rcpp::NumericVector invert(const Cumulants& cumulants, const Real& q, int nodes) {
  const auto exponent = [&](const Big& t) { return cumulants.at(t) - t * as_big(q); };
  const auto height = [&](double t) -> Real {
    return exponent(t).re - logarithm(Real(std::abs(t)));
  };
  const double near_zero = 1e-9 * std::min({1.0, -cumulants.lowest, cumulants.highest});
  const bool is_upper = exponent(near_zero).re < exponent(-near_zero).re;
  const double end = is_upper ? cumulants.highest : cumulants.lowest;
  const double saddle = minimum(height, end);
  const double room = std::min(std::abs(saddle), std::abs(end - saddle));
  const Real bend = height(saddle + room / 64) + height(saddle - room / 64) - 2 * height(saddle);
  const double least_length = room * std::min(0.5, 1 / (64 * std::sqrt(bend.get_d())));

  const Big peak = exponent(saddle);
  const auto integrand = [&](const Big& t) { return complex_exp(exponent(t) - peak); };
  const std::vector<Node> rule = gauss_rule(nodes);
  const Real negligible = Real(1) >> (48 + nodes);
  Real tail = 0;
  Real density = 0;
  Point corner = saddle;
  Point side(0, least_length);
  while (true) {
    const Point next = corner + side;
    const Big step = as_big(next) - as_big(corner);
    for (const Node& node : rule) {
      const Big t = as_big(corner) + step * as_big(node.place);
      const Big term = integrand(t) * step;
      density += node.weight * term.im;
      tail += node.weight * (term / t).im;
    }
    corner = next;
    const Big value = integrand(as_big(corner));
    const Real size = sqrt(value.norm());
    if (size < negligible * abs(tail) && size * std::abs(corner) < negligible * abs(density)) break;

    // The next side rises by at least 30 degrees. It is short beside the distance to the real
    // line, where the singularities are, and beside the scale on which the integrand changes.
    const double nudge = 1e-6 * std::abs(side);
    const Big change = integrand(as_big(corner) + nudge) / value - 1;
    const Point slope = Point(change.re.get_d(), change.im.get_d()) / nudge - 1.0 / corner;
    const double lean =
        std::clamp(-slope.real() / std::abs(slope), -cumulants.lean, cumulants.lean);
    const double length = std::max(least_length, std::min(corner.imag(), 8 / std::abs(slope)));
    side = length * Point(lean, std::sqrt(1 - lean * lean));
    Rcpp::checkUserInterrupt();
  }
  const Real scale = exponential(peak.re) / pi();
  const Real upper = is_upper ? Real(scale * tail) : Real(1 + scale * tail);
  const Real lower = is_upper ? Real(1 - upper) : Real(-scale * tail);
  return {as_log(lower), as_log(upper), as_log(scale * density)};
}

// The log of Gamma(z) Gamma(z - theta) ..., n factors. Those that lie a whole number apart share
// one gamma function.
Big log_gamma_product(const LogGamma& log_gamma, const Big& z, double theta, int n) {
  struct Chain {
    double offset;
    Big rising;
    Big log_start;
  };
  std::map<double, Chain> chains;
  Big sum;
  Big product = 1;
  for (int j = n - 1; j >= 0; --j) {
    const double offset = theta * j;
    const double fraction = offset - std::floor(offset);
    if (chains.count(fraction) == 0) chains[fraction] = {offset, 1, log_gamma(z - offset)};
    Chain& chain = chains[fraction];
    for (; chain.offset > offset; --chain.offset) chain.rising = chain.rising * (z - chain.offset);
    sum = sum + chain.log_start;
    product = product * chain.rising;
  }
  return sum + complex_log(product);
}

// log(e^-tr(W) 1F1(c; c + t; W)), in long doubles, since it is most of the work. Off the real line
// the series keeps the degree of the last real t, which is the saddle point: that is the transform
// of a mixture without its negligible components.
class Noncentrality {
 public:
  Noncentrality(const Real& c, double theta, const std::vector<double>& omega)
      : c_(as_big(c)), theta_(theta) {
    for (const double value : omega) {
      if (value > 0) w_.push_back(theta * value);
      trace_ += theta * value;
    }
  }

  Big operator()(const Big& t) {
    if (w_.empty()) return 0;
    const Big lower = c_ + t;
    const Gauss<Long, std::complex<Long>> f{
        as_long(c_.re), {as_long(lower.re), as_long(lower.im)}, theta_};
    const auto sum = sum_minors(f, w_, t.im == 0 ? kToConvergence : degree_, 1e-24L);
    degree_ = sum.degree;
    const std::complex<Long> value = sum.values[0];
    const int exponent = std::ilogb(std::abs(value));
    const Big scaled(as_real(std::scalbn(value.real(), -exponent)),
                     as_real(std::scalbn(value.imag(), -exponent)));
    return complex_log(scaled) + as_big(exponent * log_two_ - trace_);
  }

 private:
  using Long = long double;
  static_assert(std::numeric_limits<Long>::digits >= 64, "A double is too short for the series.");

  static Long as_long(const Real& x) { return Long{x.get_d()} + Real(x - x.get_d()).get_d(); }
  static Real as_real(Long x) {
    const auto high = static_cast<double>(x);
    return Real(high) + static_cast<double>(x - high);
  }

  Big c_;
  Long theta_;
  std::vector<Long> w_;
  Real trace_ = 0;
  Real log_two_ = logarithm(Real(2));
  int degree_ = 0;
};

}  // namespace

// The logarithms of the lower tail, the upper tail and the density of Wilks' statistic, whose
// moment of order t is e^-tr(W) 1F1(a + b; a + b + t; W) times a ratio of gamma functions.
// [[Rcpp::export]]
Rcpp::NumericVector wilks_at(double point, int dim, double df1, double df2, double beta,
                             const std::vector<double>& omega, int nodes) {
  set_precision(kBits);
  const double theta = beta / 2;
  const Real b = Real(theta) * df2;
  const Real c = Real(theta) * df1 + b;
  const LogGamma log_gamma;
  const auto log_ratio = [&](const Big& t) {
    return log_gamma_product(log_gamma, t + as_big(b), theta, dim) -
           log_gamma_product(log_gamma, t + as_big(c), theta, dim);
  };
  const Big at_zero = log_ratio(0);
  Noncentrality noncentrality(c, theta, omega);
  const auto at = [&](const Big& t) { return log_ratio(t) - at_zero + noncentrality(t); };
  Rcpp::NumericVector logs =
      invert({at, -theta * (df2 - dim + 1), R_PosInf}, logarithm(Real(point)), nodes);
  logs[2] -= std::log(point);
  return logs;
}

// The same for a variable whose generating function is, but for a drift, the product of the powers
// of Gamma_n(scale (theta origin + t)), as a ratio to its value at t = 0.
// [[Rcpp::export]]
Rcpp::NumericVector gamma_ratio_at(double point, bool is_logged, const std::vector<double>& scales,
                                   const std::vector<int>& dims, const std::vector<double>& powers,
                                   double origin, double beta, int nodes) {
  set_precision(kBits);
  const double theta = beta / 2;
  const LogGamma log_gamma;
  double lowest = R_NegInf;
  for (std::size_t i = 0; i < scales.size(); ++i)
    lowest = std::max(lowest, theta * (dims[i] - 1 - origin * scales[i]) / scales[i]);
  const auto log_product = [&](const Big& t) {
    Big sum;
    for (std::size_t i = 0; i < scales.size(); ++i) {
      const Big z = (t + as_big(Real(theta) * origin)) * scales[i];
      const Big drift = z * as_big(dims[i] * logarithm(Real(scales[i])));
      sum = sum + (log_gamma_product(log_gamma, z, theta, dims[i]) - drift) * powers[i];
    }
    return sum;
  };
  const Big at_zero = log_product(0);
  const auto at = [&](const Big& t) { return log_product(t) - at_zero; };
  const Rcpp::NumericVector logs =
      invert({at, lowest, R_PosInf}, is_logged ? logarithm(Real(point)) : Real(-point), nodes);
  if (!is_logged) return {logs[1], logs[0], logs[2]};
  return {logs[0], logs[1], logs[2] - std::log(point)};
}

// The same for the sum of lambda[i] chisq(df[i], ncp[i]) and a normal term. Terms of equal df share
// a logarithm.
// [[Rcpp::export]]
Rcpp::NumericVector quadform_at(double point, const std::vector<double>& lambda,
                                const std::vector<double>& df, const std::vector<double>& ncp,
                                double sigma, int nodes) {
  set_precision(kBits);
  struct Product {
    Big value = 1;
    double phase = 0;
  };
  const auto at = [&](const Big& t) {
    std::map<double, Product> products;
    Big sum = t * t * as_big(Real(sigma) * sigma / 2);
    for (std::size_t i = 0; i < lambda.size(); ++i) {
      const Big factor(1 - 2 * lambda[i] * t.re, -2 * lambda[i] * t.im);
      Product& product = products[df[i]];
      product = {product.value * factor, product.phase + angle(factor)};
      if (ncp[i] > 0) sum = sum + (Big(1) / factor - 1) * (ncp[i] / 2);
    }
    for (const auto& [count, product] : products) {
      sum = sum - complex_log(product.value, product.phase) * (count / 2);
    }
    return sum;
  };
  const auto [least, most] = std::minmax_element(lambda.begin(), lambda.end());
  return invert({at, *least < 0 ? 0.5 / *least : R_NegInf, *most > 0 ? 0.5 / *most : R_PosInf,
                 sigma > 0 ? 0.5 : 0.85},
                point, nodes);
}
