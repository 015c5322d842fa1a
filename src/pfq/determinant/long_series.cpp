#include "pfq/determinant/long_series.h"

#include <algorithm>
#include <optional>

namespace matpfq {

namespace {

LongFloat& real_part(LongFloat& x) { return x; }
LongFloat& real_part(WithSlope& x) { return x.value.re; }
std::int64_t value_exponent(const LongFloat& x) { return x.exponent(); }
std::int64_t value_exponent(const WithSlope& x) { return size_exponent(x.value); }
std::int64_t whole_exponent(const LongFloat& x) { return x.exponent(); }
std::int64_t whole_exponent(const WithSlope& x) {
  return std::max(size_exponent(x.value), size_exponent(x.slope));
}

// The sum and the term are kept over a common denominator, which saves a division at each degree.
template <class T>
T sum_in(std::vector<T> upper, std::vector<T> lower, const T& z, double falling, double last,
         Meter& meter) {
  constexpr int kTailBits = 8;  // for the terms after the last
  const double work =
      static_cast<double>(3 + upper.size() + lower.size()) * operation_cost_of<LongComplex>();
  const LongFloat one = 1;
  T term{one};
  T sum = term;
  T denominator = term;
  std::int64_t largest = 0;
  for (std::int64_t k = 0; static_cast<double>(k) < last; ++k) {
    T above = z;
    T below{LongFloat(static_cast<double>(k + 1))};
    for (const T& a : upper) above = above * a;
    for (const T& b : lower) below = below * b;
    for (T& a : upper) real_part(a) = real_part(a) + one;
    for (T& b : lower) real_part(b) = real_part(b) + one;
    term = term * above;
    sum = sum * below + term;
    denominator = denominator * below;
    const std::int64_t size = whole_exponent(term) - value_exponent(denominator);
    largest = std::max(largest, size);
    if (static_cast<double>(k) >= falling && size < largest - Precision::bits() - kTailBits) break;
    meter.spend(work);
    meter.require({}, "`x` calls for long series");
  }
  return sum / denominator;
}

// Null unless all are real and constant.
std::optional<std::vector<LongFloat>> plain_values(const std::vector<WithSlope>& parameters) {
  std::vector<LongFloat> values;
  for (const WithSlope& parameter : parameters) {
    if (!parameter.is_constant() || !parameter.value.im.is_zero()) return std::nullopt;
    values.push_back(parameter.value.re);
  }
  return values;
}

}  // namespace

LongSeries long_series(const Parameters& parameters, const Direction& direction) {
  LongSeries series;
  for (const ComplexDD& a : parameters.upper) {
    series.upper.push_back(
        {convert<LongComplex>(a), LongComplex(direction.of_upper(series.upper.size()))});
  }
  for (const ComplexDD& b : parameters.lower) {
    series.lower.push_back(
        {convert<LongComplex>(b), LongComplex(direction.of_lower(series.lower.size()))});
  }
  return series;
}

WithSlope LongSeries::sum(const LongComplex& z, double falling, double last, Meter& meter) const {
  const auto plain_upper = plain_values(upper);
  const auto plain_lower = plain_values(lower);
  if (plain_upper && plain_lower && z.im.is_zero())
    return {sum_in(*plain_upper, *plain_lower, z.re, falling, last, meter)};
  return sum_in(upper, lower, {z}, falling, last, meter);
}

}  // namespace matpfq
