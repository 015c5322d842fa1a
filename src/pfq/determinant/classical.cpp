#include "pfq/determinant/classical.h"

#include <algorithm>
#include <vector>

#include "pfq/engine/rising_precision.h"
#include "pfq/labels/path.h"
#include "pfq/labels/taylor_continuation.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// With p = q + 1, the series is summed inside this radius, and continued outside.
constexpr double kSeriesRadius = 0.9;

enum class Way { exponential, binomial, kummer, continuation, far, series };

// The degree of the series if it ends.
double last_degree(const Parameters& parameters, const Direction& direction) {
  double degree = kInfinity;
  for (std::size_t i = 0; i < parameters.upper.size(); ++i) {
    const ComplexDD& a = parameters.upper[i];
    if (direction.of_upper(i) == 0 && is_real(a) && a.re.hi <= 0 && fraction_of(a.re).hi == 0)
      degree = std::min(degree, -a.re.hi);
  }
  return degree;
}

Parameters raised(Parameters parameters, int shift) {
  for (ComplexDD& a : parameters.upper) a += ComplexDD(shift);
  for (ComplexDD& b : parameters.lower) b += ComplexDD(shift);
  return parameters;
}

Way way_for(const Parameters& parameters, const Direction& direction, const ComplexDD& z,
            int bits) {
  const std::size_t p = parameters.upper.size();
  const std::size_t q = parameters.lower.size();
  if (last_degree(parameters, direction) < kInfinity) return Way::series;
  if (q == 0) return p == 0 ? Way::exponential : Way::binomial;
  if (FarExpansion::reaches(parameters, z, bits)) return Way::far;
  if (p == 1 && q == 1 && z.re.hi < 0) return Way::kummer;
  return p > q && modulus(z) > kSeriesRadius ? Way::continuation : Way::series;
}

Parameters kummer(const Parameters& parameters) {
  return {{parameters.lower[0] - parameters.upper[0]}, parameters.lower, parameters.theta};
}

Direction kummer(const Direction& direction) {
  return direction.moves() ? Direction{{direction.lower[0] - direction.upper[0]}, direction.lower}
                           : direction;
}

LabelProblem as_problem(const Parameters& parameters, const ComplexDD& z) {
  return {{parameters.upper, parameters.lower, 1}, Spectrum({{z, 1}}), identity_spectrum(1), 1};
}

// A degree from which on no term is above the one before.
double falls_from(const Parameters& parameters, const Direction& direction, double size) {
  constexpr double kStride = 1.2;
  double largest = 1;
  double last_rise = 0;
  parameters.all([&](const ComplexDD& z) { return (largest = std::max(largest, modulus(z))) > 0; });
  for (const ComplexDD& b : parameters.lower) last_rise = std::max(last_rise, 1 - b.re.hi);
  const double last = std::min(last_degree(parameters, direction), 1e18);
  for (double k = 0; k < last && k < 4 * std::max(largest, last_rise); k = kStride * k + 1) {
    double ratio = size / (k + 1);
    for (const ComplexDD& a : parameters.upper) ratio *= modulus(a + ComplexDD(k));
    for (const ComplexDD& b : parameters.lower) ratio /= modulus(b + ComplexDD(k));
    if (ratio > 1) last_rise = std::max(last_rise, kStride * k + 1);
  }
  return std::min(last, last_rise);
}

WithSlope sum_series(const Parameters& parameters, const Direction& direction, const LongComplex& z,
                     Meter& meter) {
  return long_series(parameters, direction)
      .sum(z, falls_from(parameters, direction, modulus(z)), last_degree(parameters, direction),
           meter);
}

}  // namespace

WithSlope ClassicalFunctions::at(int shift, const LongComplex& z) {
  if (z.re.is_zero() && z.im.is_zero()) return {LongComplex(1)};
  const Parameters own = raised(parameters_, shift);
  const ComplexDD rounded = convert<ComplexDD>(z);
  const double exp_work = 4 * std::sqrt(Precision::bits()) * operation_cost_of<LongComplex>();
  switch (way_for(own, direction_, rounded, Precision::bits())) {
    case Way::exponential:
      meter_.spend(exp_work);
      return {long_exp(z)};
    case Way::binomial: {
      meter_.spend(4 * exp_work);
      const LongComplex log = -long_log(LongComplex(1) - z);
      const LongComplex value = long_exp(convert<LongComplex>(own.upper[0]) * log);
      return {value, value * log * direction_.of_upper(0)};
    }
    case Way::kummer:
      return WithSlope{long_exp(z)} * sum_series(kummer(own), kummer(direction_), -z, meter_);
    case Way::continuation: {
      LabelProblem problem = as_problem(own, rounded);
      problem.direction = direction_;
      return continue_in_long_floats(problem, meter_);
    }
    case Way::far:
      return expansions_.try_emplace(shift, own, direction_, meter_).first->second.at(z, meter_);
    case Way::series:
      break;
  }
  return sum_series(own, direction_, z, meter_);
}

ClassicalCost classical_cost(const Parameters& parameters, const Direction& direction, int shift,
                             const ComplexDD& z) {
  constexpr double kLeastTerms = 50;
  const Parameters own = raised(parameters, shift);
  const Way way = way_for(own, direction, z, 2 * kUsualBits);
  if (way == Way::far)
    return {costs::kFarExpansion * static_cast<double>(own.upper.size()), 0, true};
  if (way == Way::exponential || way == Way::binomial)
    return {costs::kClassicalExp * (way == Way::binomial ? 4 : 1), 0};
  if (way == Way::continuation)
    return {costs::kClassicalStep * Path(as_problem(own, z), 0, kMostBits).count_steps(), 0};
  const double order =
      static_cast<double>(own.lower.size()) + 1 - static_cast<double>(own.upper.size());
  const double peak = falls_from(way == Way::kummer ? kummer(own) : own, direction, modulus(z));
  const double tail =
      order > 0 ? 20 * std::sqrt(peak) : 200 / -std::log(std::min(modulus(z), kSeriesRadius));
  const double angle = std::atan2(modulus(z.im), way == Way::kummer ? -z.re.hi : z.re.hi);
  const double turn = std::max(order, 1.0);
  return {std::min(last_degree(own, direction), kLeastTerms + peak + tail) *
              static_cast<double>(3 + own.upper.size() + own.lower.size()),
          1.5 * turn * peak * (1 - std::cos(angle / turn))};
}

}  // namespace matpfq
