// The dual Pfaffian as two engines: in doubles where everything is positive, and in long floats for
// any polynomial. Both take 1F1(-m; c; -Y) and 2F1(-m, c + m + d; c; -Y).
// Methods for pFq, "The dual Pfaffian".
#include <tuple>
#include <utility>

#include "pfq/engine/engine.h"
#include "pfq/engine/rising_precision.h"
#include "pfq/pfaffian/dual_mean.h"
#include "pfq/pfaffian/dual_value.h"

namespace matpfq {

namespace {

// Past these, a whole degree or the products of the qd factors would leave a double.
constexpr double kLargestDualParameter = 1e14;
constexpr double kLargestDualArgument = 1e100;
// Below this first term the series are quick, and keep the relative digits of the logarithm.
constexpr double kLeastFirstTerm = 0.25;

// The parameters in the engines' terms, or their rates.
template <class T>
struct DualParameters {
  T m;
  T c;
  std::optional<T> d;
};

template <class T>
DualParameters<T> dual_parameters(const std::vector<T>& upper, const T& c, std::size_t index) {
  if (upper.empty()) return {T(0), c, std::nullopt};
  if (upper.size() == 1) return {-upper[0], c, std::nullopt};
  return {-upper[index], c, upper[1 - index] + upper[index] - c};
}

// A series read with one of its upper parameters for -m.
struct Reading {
  const Series& series;
  std::size_t index;

  DualParameters<ComplexDD> parameters() const {
    return dual_parameters(series.parameters.upper, series.parameters.lower[0], index);
  }
  DualParameters<double> rates() const {
    const Direction& direction = series.wanted.direction;
    if (!direction.moves()) return {0, 0, std::nullopt};
    return dual_parameters(direction.upper, direction.lower[0], index);
  }
  int alpha() const { return series.parameters.theta == 1.0 ? 1 : 2; }
  ComplexDD margin() const {
    return series.parameters.lower[0] - ComplexDD(series.parameters.theta * (series.rank() - 1));
  }
  bool is_limit() const { return series.parameters.upper.empty(); }

  bool is_positive() const {
    const auto [m, c, d] = parameters();
    const double above_pole = margin().re.hi;
    return series.is_real() && series.x.has_one_sign() && above_pole > 0 &&
           series.x.is_nonnegative() == is_limit() && (is_limit() || m.re.hi > 0) &&
           (!d || d->re.hi > -std::min(above_pole, 1.0) / 2);
  }
  bool is_polynomial() const {
    const ComplexDD m = parameters().m;
    return m.re.hi > 0 && m == ComplexDD(std::floor(m.re.hi)) && rates().m == 0;
  }
};

using Suits = bool (Reading::*)() const;

bool has_dual(const Series& series) {
  const auto& [upper, lower, theta] = series.parameters;
  const auto is_moderate = [](const ComplexDD& z) { return modulus(z) < kLargestDualParameter; };
  return !series.y && !series.restricted && !series.weight && series.rank() > 0 &&
         lower.size() == 1 && upper.size() <= 2 && (theta == 1.0 || theta == 0.5) &&
         series.parameters.all(is_moderate) && series.radius() < kLargestDualArgument;
}

std::optional<Reading> reading_of(const Series& series, Suits suits) {
  if (!has_dual(series)) return std::nullopt;
  std::optional<Reading> best;
  for (std::size_t i = 0; i == 0 || i < series.parameters.upper.size(); ++i) {
    const Reading reading{series, i};
    if ((reading.*suits)() && (!best || reading.parameters().m.re.hi < best->parameters().m.re.hi))
      best.emplace(reading);
  }
  return best;
}

// The one that suits with the lowest degree.
Form dual_form(const Series& series, Suits suits) {
  Form best{series};
  if (!has_dual(series)) return best;
  double least = kInfinity;
  for (Form& form : related_forms(series)) {
    const std::optional<Reading> reading = reading_of(form.series, suits);
    if (!reading || reading->parameters().m.re.hi >= least) continue;
    least = reading->parameters().m.re.hi;
    best = std::move(form);
  }
  return best;
}

// The series' slopes, from those in the Y of each eigenvalue, which is `sign` times it.
std::vector<Slope> group_slopes(const Spectrum& x, const std::vector<Slope>& in_y, double sign) {
  std::vector<Slope> slopes;
  std::size_t first = 0;
  for (const Group& group : x.groups()) {
    slopes.push_back({in_y[first].value * sign, in_y[first].error});
    first += group.count;
  }
  return slopes;
}

std::vector<Slope> wanted_slopes(const Reading& reading, const PfaffianValue& value) {
  const Series& series = reading.series;
  if (series.wanted.in_x) return group_slopes(series.x, value.in_y, reading.is_limit() ? 1 : -1);
  const auto [m, c, d] = reading.rates();
  Slope sum;
  for (const auto& [slope, rate] :
       {std::pair(value.in_m, m), {value.in_c, c}, {value.in_d, d.value_or(0)}}) {
    if (rate != 0)
      sum = {sum.value + slope.value * rate, sum.error + slope.error * std::fabs(rate)};
  }
  return {sum};
}

PfaffianProblem problem_of(const Reading& reading, double tolerance) {
  const auto [m, c, d] = reading.parameters();
  return {reading.series.x,
          reading.alpha(),
          reading.is_limit() ? kInfinity : m.re.hi,
          c.re.hi,
          reading.margin().re.hi,
          d ? std::optional(d->re.hi) : std::nullopt,
          reading.series.wanted.any(),
          tolerance};
}

Reading positive_reading(const Job& job) { return *reading_of(job.series, &Reading::is_positive); }

const char* positive_obstacle(const Job& job) {
  const Series& series = job.series;
  if (!reading_of(series, &Reading::is_positive)) {
    return "it needs `alpha` 1 or 2, `b` above (n - 1) / `alpha`, and positive eigenvalues in 0F1, "
           "or in 1F1 or 2F1 with `a` above `b`";
  }
  double first_term = modulus(series.x.trace()) / series.parameters.lower[0].re.hi;
  for (const ComplexDD& a : series.parameters.upper) first_term *= modulus(a);
  return first_term < kLeastFirstTerm ? "it leaves a logarithm near zero to the series" : nullptr;
}

// One run gives all the derivatives, which a gradient asks for one after another.
struct KeptDual {
  KeptDual(const PfaffianProblem& problem, Meter& meter)
      : parameters(problem.m, problem.c, problem.d),
        x(problem.x),
        value(dual_value(problem, meter)) {}

  std::tuple<double, double, std::optional<double>> parameters;
  Spectrum x;
  PfaffianValue value;
};

auto is_kept_for(const PfaffianProblem& problem) {
  return [&problem](const KeptDual& kept) {
    return problem.with_slopes && !kept.value.in_y.empty() && kept.x == problem.x &&
           kept.parameters == std::tuple(problem.m, problem.c, problem.d);
  };
}

Cost positive_cost(const Job& job) {
  const PfaffianProblem problem = problem_of(positive_reading(job), job.tolerance);
  // One that a batch has left must not steer the choice for the eigenvalues, which come first.
  const bool is_free =
      job.series.wanted.direction.moves() && job.workspace->holds<KeptDual>(is_kept_for(problem));
  return is_free ? Cost{} : dual_cost(problem);
}

FactoredSum positive_value(const Job& job, Meter& meter) {
  const Reading reading = positive_reading(job);
  const PfaffianProblem problem = problem_of(reading, job.tolerance);
  const auto kept = job.workspace->shared<KeptDual, true>(is_kept_for(problem), problem, meter);
  FactoredSum found{{}, {kept->value.log.value}};
  found.sum.truncation = Magnitude(kept->value.log.error);
  found.sum.is_approximation = true;
  if (!has_two_digits(found))
    throw too_large(describe_spectrum(job) +
                    ", and the dual Pfaffian gives no two digits for them");
  if (problem.with_slopes) found.sum.slopes = wanted_slopes(reading, kept->value);
  return found;
}

Reading polynomial_reading(const Job& job) {
  return *reading_of(job.series, &Reading::is_polynomial);
}

Sum polynomial_sum(const Reading& reading, Meter& meter) {
  const Series& series = reading.series;
  const auto [m, c, d] = reading.parameters();
  const int alpha = reading.alpha();
  const auto power = [alpha](const ComplexDD& z, double divisor) {
    return convert<LongComplex>(z) * alpha + nudge(divisor);
  };
  DualWeight<LongComplex> weight{power(reading.margin(), 0.3), std::nullopt,
                                 series.x.listed<LongComplex>(series.rank())};
  if (d) weight.right = power(*d + ComplexDD(1), kPi.hi);
  const double unit = d ? 1 : alpha;
  for (LongComplex& y : weight.shifts) y = y * -unit;
  const int degree = static_cast<int>(m.re.hi);
  DualMean<LongComplex> mean(std::move(weight), alpha, degree, series.wanted.any(), meter);
  Sum sum;
  sum.value = scaled_of(mean.at(degree));
  sum.errs_in_proportion = false;
  if (!series.wanted.any()) return sum;
  std::vector<LongComplex> multiples(degree + 1);
  multiples[degree] = LongComplex(1);
  const DualWeight<LongComplex> found = mean.slopes(multiples);
  const auto slope = [](const LongComplex& z) { return Slope{convert<ComplexDD>(z)}; };
  PfaffianValue value{{}, {}, {}, slope(found.left * alpha), slope(*found.right * alpha)};
  for (const LongComplex& in_y : found.shifts) value.in_y.push_back(slope(in_y * unit));
  sum.slopes = wanted_slopes(reading, value);
  return sum;
}

const char* polynomial_obstacle(const Job& job) {
  return reading_of(job.series, &Reading::is_polynomial)
             ? nullptr
             : "it needs `alpha` 1 or 2, and a 1F1 or 2F1 of one matrix that is a polynomial";
}

Cost polynomial_cost(const Job& job) {
  const Reading reading = polynomial_reading(job);
  Cost cost = dual_mean_cost(job.series.rank(), reading.alpha(), reading.parameters().m.re.hi,
                             job.series.wanted.any(), kUsualBits);
  cost.work *= 3;  // for all the lengths
  return cost;
}

FactoredSum polynomial_value(const Job& job, Meter& meter) {
  const Reading reading = polynomial_reading(job);
  return {in_long_floats([&] { return polynomial_sum(reading, meter); }, meter)};
}

}  // namespace

extern const Engine kPfaffian{routes::kPfaffian,
                              positive_obstacle,
                              positive_cost,
                              describe_spectrum,
                              nullptr,
                              [](const Series& series) { return dual_form(series, &Reading::is_positive); },
                              positive_value};
extern const Engine kLongPfaffian{
    routes::kLongPfaffian,
    polynomial_obstacle,
    polynomial_cost,
    describe_spectrum,
    nullptr,
    [](const Series& series) { return dual_form(series, &Reading::is_polynomial); },
    polynomial_value};

}  // namespace matpfq
