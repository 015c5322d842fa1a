// 1F1 far out at negative eigenvalues. For positive X and Y, and with r = 1 + (n - 1) theta,
//   1F1(a; c; -X, Y) ~ Gamma_n(c) / Gamma_n(c - a) det(XY)^-a 2F0(a, a - c + r; X^-1, Y^-1).
// That series diverges, but only after its terms have passed rounding. What the relation leaves out
// falls like e^-z, for the least product z.
// Methods for pFq, "Far negative arguments".
#include <algorithm>
#include <optional>
#include <utility>

#include "numeric/log_gamma.h"
#include "pfq/engine/engine.h"
#include "run/costs.h"

namespace matpfq {

extern const Engine kJack;

namespace {

// The part that is left out is e^-z times powers of the products. This is the margin of z over
// their logarithm: e^-37 for rounding, and as much again for a gamma function beside a pole.
constexpr double kExponentialMargin = 100;
constexpr double kLastTerm = 1e-18;
// The sum may be as small as the inverse of its largest term.
constexpr double kLargestTerm = 30;
constexpr int kMostTerms = 60;
// The rows in which `vanishing_box` finds every pole.
constexpr int kMostGammas = 4096;

struct Asymptote {
  Series series;  // the 2F0
  int degree;
  double rest;  // a bound on the next term

  Job job() const { return {series, {1.0 * degree, true, series.shape}}; }
};

// Of the moduli of the nonzero eigenvalues.
Spectrum inverse_of(const Spectrum& x) {
  std::vector<Group> groups = x.groups();
  for (Group& group : groups) {
    const DoubleDouble value = group.value.re;
    group.value = DoubleDouble(std::copysign(1, value.hi)) / value;
  }
  return Spectrum(std::move(groups));
}

bool is_far_negative(const Series& series) {
  const std::optional<Spectrum>& y = series.y;
  if (!series.is(1, 1) || !series.is_real() || series.restricted || series.wanted.any() ||
      series.rank() < series.dim() || series.dim() > kMostGammas || !series.x.has_one_sign() ||
      (y ? !y->has_one_sign() || y->is_nonnegative() == series.x.is_nonnegative()
         : series.x.is_nonnegative())) {
    return false;
  }
  const auto& [upper, lower, theta] = series.parameters;
  const double powers = 2 * (modulus(upper[0]) + modulus(lower[0]) + theta.hi * series.dim());
  return series.x.least_modulus() * (y ? y->least_modulus() : 1) >
             kExponentialMargin + powers * std::log(2 + series.radius()) &&
         std::max(series.x.radius(), y ? y->radius() : 0) < 1e290 &&
         std::min(series.x.least_modulus(), y ? y->least_modulus() : 1) > 1e-290;
}

// The Jack functions of degree k add up to at most (tr X^-1 max Y^-1)^k.
std::optional<Asymptote> asymptote_of(const Series& series) {
  if (!is_far_negative(series)) return std::nullopt;
  const auto& [upper, lower, theta] = series.parameters;
  const int n = series.dim();
  const ComplexDD a = upper[0];
  const ComplexDD other = a - lower[0] + ComplexDD(theta * (n - 1) + 1.0);
  if (vanishing_box(lower[0] - a, theta, n, modulus(a) + modulus(lower[0])) ||
      vanishing_box(lower[0], theta, n)) {
    return std::nullopt;
  }
  Spectrum x = inverse_of(series.x);
  std::optional<Spectrum> y;
  if (series.y) y = inverse_of(*series.y);
  const double size = x.trace().re.hi * (y ? y->radius() : 1);
  double bound = 1;
  for (int k = 1; k <= kMostTerms && bound < kLargestTerm; ++k) {
    const double content = std::max(k - 1.0, (std::min(k, n) - 1) * theta.hi);
    bound *= (modulus(a) + content) * (modulus(other) + content) * size / k;
    if (bound >= kLastTerm) continue;
    Series inverted({{a, other}, {}, theta}, std::move(x), std::move(y));
    const auto degree = static_cast<int>(std::min(k - 1.0, inverted.shape.size()));
    return Asymptote{std::move(inverted), degree, bound};
  }
  return std::nullopt;
}

// Gamma_n(x) to this power, without its power of pi; its sign goes into `sign`.
Factor gamma_factor(DoubleDouble x, const Series& series, double power, double& sign) {
  Factor factor;
  for (int i = 0; i < series.dim(); ++i) {
    const DoubleDouble z = x - series.parameters.theta * i;
    if (z.hi > 0) {
      factor = factor * Factor{precise_log_gamma(z) * power};
      continue;
    }
    // Gamma(z) Gamma(1 - z) = pi / sin(pi z).
    const double sine = std::sin(kPi.hi * std::fabs(fraction_of(z).hi));
    if (fraction_of(z * 0.5).hi < 0) sign = -sign;
    const DoubleDouble log = precise_log(kPi / sine) - precise_log_gamma(-z + 1.0);
    factor = factor * Factor{log * power, 2 * kEpsilon<double>};
  }
  return factor;
}

const char* asymptotic_obstacle(const Job& job) {
  return asymptote_of(job.series)
             ? nullptr
             : "it needs a real 1F1 whose arguments' products are all far below zero, with no pole "
               "of the gamma function at `b - a`, and gives no derivatives";
}

Cost asymptotic_cost(const Job& job) {
  const Asymptote asymptote = *asymptote_of(job.series);
  Cost cost = asymptote.degree == 0 ? Cost() : kJack.cost(asymptote.job());
  cost.work += costs::kPreciseGamma * job.series.dim();
  return cost;
}

FactoredSum asymptotic_value(const Job& job, Meter& meter) {
  const Series& series = job.series;
  const Asymptote asymptote = *asymptote_of(series);
  Workspace workspace(false);
  const TermSetup setup{asymptote.series, asymptote.degree, kDoubleBits, workspace, meter};
  Sum sum = asymptote.degree == 0 ? Sum()
                                  : sum_series(asymptote.series, *kJack.terms(setup), kDoubleBits,
                                               {nullptr, asymptote.degree, 0, false}, meter);
  sum.truncation += Magnitude(2 * asymptote.rest);
  sum.degree = 0;
  const DoubleDouble a = series.parameters.upper[0].re;
  const DoubleDouble c = series.parameters.lower[0].re;
  double sign = 1;
  const DoubleDouble logs =
      series.x.log_determinant() + (series.y ? series.y->log_determinant() : DoubleDouble(0));
  const Factor factor =
      gamma_factor(c, series, 1, sign) * gamma_factor(c - a, series, -1, sign) * Factor{-a * logs};
  sum.value = sum.value * sign;
  return {sum, factor};
}

}  // namespace

extern const Engine kAsymptotic{routes::kAsymptotic,
                                asymptotic_obstacle,
                                asymptotic_cost,
                                describe_spectrum,
                                nullptr,
                                [](const Series& series) { return Form{series}; },
                                asymptotic_value};

}  // namespace matpfq
