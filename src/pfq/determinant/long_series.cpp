#include "pfq/determinant/long_series.h"

#include <algorithm>

namespace matpfq {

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

// The sum and the term are kept over a common denominator, which saves a division at each degree.
WithSlope LongSeries::sum(const LongComplex& z, double falling, double last, Meter& meter) const {
  constexpr int kTailBits = 8;  // for the terms after the last
  LongSeries next = *this;
  const double work =
      static_cast<double>(3 + upper.size() + lower.size()) * operation_cost_of<LongComplex>();
  const LongFloat one = 1;
  WithSlope term{LongComplex(1)};
  WithSlope sum = term;
  WithSlope denominator = term;
  std::int64_t largest = 0;
  for (std::int64_t k = 0; static_cast<double>(k) < last; ++k) {
    WithSlope above{z};
    WithSlope below{LongComplex(static_cast<double>(k + 1))};
    for (const WithSlope& a : next.upper) above = above * a;
    for (const WithSlope& b : next.lower) below = below * b;
    for (WithSlope& a : next.upper) a.value.re = a.value.re + one;
    for (WithSlope& b : next.lower) b.value.re = b.value.re + one;
    term = term * above;
    sum = sum * below + term;
    denominator = denominator * below;
    const std::int64_t size = std::max(size_exponent(term.value), size_exponent(term.slope)) -
                              size_exponent(denominator.value);
    largest = std::max(largest, size);
    if (static_cast<double>(k) >= falling && size < largest - Precision::bits() - kTailBits) break;
    meter.spend(work);
    meter.require({}, "`x` calls for long series");
  }
  return sum / denominator;
}

}  // namespace matpfq
