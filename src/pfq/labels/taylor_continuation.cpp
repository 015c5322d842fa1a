#include "pfq/labels/taylor_continuation.h"

#include <vector>

#include "ode/taylor_steps.h"
#include "pfq/engine/rising_precision.h"
#include "pfq/labels/label_slopes.h"
#include "pfq/labels/path.h"

namespace matpfq {

namespace {

// A derivative in a parameter brings the logarithm of the distance into what the steps leave out.
constexpr double kTangentRest = 1e3;

// At an eigenvalue 1 the steps end this near, to the power at which the function converges there.
// The rest is estimated from the last step.
struct Ending {
  double gap = 0;
  double power = 0;
};

Ending ending_of(const Series& series) {
  constexpr double kRest = 1e-20;
  constexpr double kLeastGap = 1e-250;
  if (series.order() > 0 || series.avoids_cut()) return {};
  const double power = std::min(1.0, power_at_one(series));
  return {std::max(kLeastGap, std::pow(kRest, 1 / power)), power};
}

template <class T>
struct Arrival {
  TaylorSteps<T> steps;
  Magnitude rest;

  Sum sum(const Series& series) const {
    Sum sum;
    sum.value = scaled_of(steps.mean(), steps.exponent());
    sum.truncation = rest;
    sum.bits = bits_of<T>();
    sum.slopes = slopes_at_end(series, steps.system(), steps.values());
    for (Slope& slope : sum.slopes) slope.error = kTangentRest * sum.relative(rest);
    return sum;
  }
};

template <class T>
Arrival<T> follow(const LabelProblem& problem, const Ending& ending, Meter& meter) {
  using W = Wider<T>;
  Path path(problem, ending.gap, bits_of<T>());
  TaylorSteps<T> steps(label_system<T>(problem, meter), convert<T>(path.point().offset), meter);
  std::vector<T> rates(steps.system().products.size());
  Magnitude rest = Magnitude::zero();
  while (!path.has_ended()) {
    const W base(path.point().base);
    const W offset = convert<W>(path.point().offset);
    const W t = base + offset;
    for (std::size_t i = 0; i < rates.size(); ++i) {
      const W& z = steps.system().products[i];
      rates[i] =
          convert<T>(problem.saturates() ? quotient(t * z, W(1) - base * z - offset * z) : t * z);
    }
    const double share = path.advance();
    const bool is_last = path.has_ended() && ending.gap > 0;
    const Scaled<ComplexDD> before =
        is_last ? scaled_of(steps.mean(), steps.exponent()) : Scaled<ComplexDD>::zero();
    steps.step(convert<T>(quotient(
                   W(path.point().base) - base + (convert<W>(path.point().offset) - offset), t)),
               rates);
    if (is_last)
      rest = (scaled_of(steps.mean(), steps.exponent()) - before).size() *
             (2 / (share * ending.power));
    meter.require({}, "`x` calls for many steps");
  }
  return {std::move(steps), rest};
}

// Errors are in proportion to the precision, so a run in double measures that of the other.
template <class Rough>
Sum run_twice(const Series& series, const Ending& ending, Meter& meter) {
  const Magnitude gain(1e3, kDoubleBits - kDoubleDoubleBits);
  const LabelProblem problem = label_problem(series);
  Sum sum = follow<Wider<Rough>>(problem, ending, meter).sum(series);
  const Sum rough = follow<Rough>(problem, ending, meter).sum(series);
  sum.rounding = (rough.value - sum.value).size() * gain;
  // The errors of the rough slopes are relative to its own value.
  add_distance(sum.slopes, rough.slopes, (gain * (rough.value / sum.value).size() + gain).value());
  return sum;
}

const char* double_obstacle(const Job& job) {
  if (const char* why = continuation_obstacle(job)) return why;
  if (recessive_bits(job.series) > kDoubleDoubleBits) return kRecessive;
  return has_vanishing_divisor(label_problem(job.series)) ? kVanishingDivisor : nullptr;
}

const char* long_obstacle(const Job& job) {
  if (const char* why = continuation_obstacle(job)) return why;
  return recessive_bits(job.series) > kMostBits ? kRecessive : nullptr;
}

template <int Bits>
Cost taylor_cost(const Job& job) {
  const Series& series = job.series;
  const int bits = Bits > kDoubleDoubleBits ? bits_to_foresee(series, Bits) : Bits;
  constexpr double kTermsPerBit = 0.5;
  constexpr double kMostStates = 1e9;
  const LabelProblem problem = label_problem(series);
  const LabelSize size = label_size(problem);
  const bool complex = !series.is_real();
  const double memory = size.bytes(scalar_bytes(complex, bits));
  if (size.states > kMostStates) return {kInfinity, memory};
  const double unit = operation_cost(complex, bits) + operation_cost(complex, kDoubleBits);
  const double sweep =
      size.entries + size.partners + 3 * (size.segments + size.states) + 5 * size.blocks;
  const double steps = Path(problem, ending_of(series).gap, bits).count_steps();
  return {size.setup_work() * unit / 3 + steps * kTermsPerBit * bits * sweep * unit, memory};
}

FactoredSum in_double_double(const Job& job, Meter& meter) {
  const Series& series = job.series;
  return {series.is_real() ? run_twice<double>(series, ending_of(series), meter)
                           : run_twice<Complex<double>>(series, ending_of(series), meter)};
}

FactoredSum in_longer_floats(const Job& job, Meter& meter) {
  const Series& series = job.series;
  const LabelProblem problem = with_divisors(label_problem(series));
  const auto run = [&] {
    Sum sum = follow<LongComplex>(problem, ending_of(series), meter).sum(series);
    sum.errs_in_proportion = !problem.nudged;
    return sum;
  };
  return {in_long_floats(run, meter)};
}

}  // namespace

extern const Engine kTaylorSteps{
    routes::kTaylorSteps, double_obstacle, taylor_cost<kDoubleDoubleBits>, describe_steps, nullptr,
    continued_form,       in_double_double};
extern const Engine kLongTaylorSteps{
    routes::kLongTaylorSteps, long_obstacle,   taylor_cost<kUsualBits>, describe_steps, nullptr,
    continued_form,           in_longer_floats};

Form continued_form(const Series& series) {
  Form form = continuation_obstacle({series}) == nullptr ? form_to_continue(series) : Form{series};
  form.name = "continuation";
  return form;
}

const char* continuation_obstacle(const Job& job) {
  constexpr double kLargestProduct = 1e280;
  const Series& series = job.series;
  if (const char* why = label_obstacle(series)) return why;
  const bool has_value =
      series.order() > 0 || series.avoids_cut() ||
      (series.reaches_one() && power_at_one(series) > 0 && !series.wanted.in_eigenvalues());
  return has_value && series.shape.rows() > 0 && series.radius() <= kLargestProduct
             ? nullptr
             : "no path leads to these eigenvalues";
}

std::string describe_steps(const Job& job) {
  return "`x` calls for many steps, with " + describe_eigenvalues(job.series);
}

WithSlope continue_in_long_floats(const LabelProblem& problem, Meter& meter) {
  const TaylorSteps<LongComplex> steps = follow<LongComplex>(problem, {}, meter).steps;
  const LongComplex value = shifted(steps.mean(), steps.exponent());
  if (!problem.direction.moves()) return {value};
  return {value, value * tangent_ratio(steps.system(), steps.values())};
}

}  // namespace matpfq
