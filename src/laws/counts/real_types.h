// What lets the chances of the counts be written once, for doubles, double-doubles and long floats.
#ifndef MATPFQ_LAWS_COUNTS_REAL_TYPES_H
#define MATPFQ_LAWS_COUNTS_REAL_TYPES_H

#include <cstdint>

#include "numeric/dense.h"
#include "numeric/long_float.h"

namespace matpfq {

// A point in a law's units. A ratio of two keeps its digits near 1.
using WidePoint = Scaled<DoubleDouble>;

template <class Real>
using WideOf = std::conditional_t<kIsLong<Real>, LongFloat, DoubleDouble>;

inline std::int64_t size_exponent(const LongFloat& x) { return x.exponent(); }
inline LongFloat shifted(const LongFloat& x, std::int64_t exponent) {
  return x.times_two_to(exponent);
}

// With its sign.
inline Magnitude magnitude_of(double x) { return Magnitude(x); }
inline Magnitude magnitude_of(DoubleDouble x) { return Magnitude(x.hi); }
inline Magnitude magnitude_of(const LongFloat& x) { return scaled_of(LongComplex(x)).as<double>(); }

inline DoubleDouble log_of(DoubleDouble x) { return precise_log(x); }
inline LongFloat log_of(const LongFloat& x) { return long_log(x).re; }

// As a mantissa and a power of two.
template <class Real>
std::pair<Real, std::int64_t> exp_of(const WideOf<Real>& x) {
  if constexpr (kIsLong<Real>) {
    return {long_exp(x).re, 0};
  } else {
    const Scaled<Real> value = scaled_exp<Real>(x);
    return {value.mantissa, value.exponent};
  }
}

// 1 / sqrt |x|. Newton's iteration doubles the digits each time.
template <class Real>
Real inverse_root(const Real& x) {
  const std::int64_t half = size_exponent(x) / 2;
  const Real size = shifted(magnitude_of(x).mantissa < 0 ? -x : x, -2 * half);
  Real root = 1 / std::sqrt(rough_size(size));
  for (int bits = kDoubleBits; bits < bits_of<Real>() + (kIsLong<Real> ? bits / 8 : 0); bits *= 2)
    root = root + root * (1.0 - size * root * root) * 0.5;
  return shifted(root, -half);
}

// These two are that of dense.h.
inline void add_row(DoubleDouble* target, DoubleDouble factor, const DoubleDouble* row, int length,
                    Simd simd) {
  if (factor.hi == 0) return;
  dispatch<DoubleDouble>(simd, [=](auto /*lanes*/) {
    for (int k = 0; k < length; ++k) target[k] += factor * row[k];
  });
}
inline void add_row(LongFloat* target, const LongFloat& factor, const LongFloat* row, int length,
                    Simd /*simd*/) {
  for (int k = 0; k < length && !factor.is_zero(); ++k) target[k] = target[k] + factor * row[k];
}

// Moves numbers at random, so that runs with different seeds share none of their errors. The seed 0
// moves nothing. Runs in long floats differ in their length instead.
class Jitter {
 public:
  explicit Jitter(std::uint64_t seed) : state_(seed) {}

  template <class Real>
  Real operator()(const Real& x, double roundings = 1) {
    if constexpr (kIsLong<Real>) return x;
    if (state_ == 0) return x;
    // Knuth's multiplier. A difference that has cancelled is a few roundings, and with steps of
    // that size two runs would often have the same one.
    constexpr std::uint64_t kMultiplier = 6364136223846793005U;
    constexpr double kSize = 32 * kEpsilon<Real>;
    state_ = state_ * kMultiplier + 1;
    return x +
           rough_size(x) * (static_cast<double>(state_ >> 32) * 0x1p-31 - 1) * kSize * roundings;
  }

 private:
  std::uint64_t state_;
};

}  // namespace matpfq

#endif
