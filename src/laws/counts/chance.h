// A probability or a density of any size, with its absolute error.
#ifndef MATPFQ_LAWS_COUNTS_CHANCE_H
#define MATPFQ_LAWS_COUNTS_CHANCE_H

#include "laws/core/method.h"

namespace matpfq {

struct Chance {
  Magnitude value = Magnitude::zero();  // rounding may leave it negative
  Magnitude error = Magnitude::zero();

  Magnitude bound() const { return value.size() + error; }
  Chance operator+(const Chance& other) const { return {value + other.value, error + other.error}; }
  Chance operator*(const Magnitude& factor) const { return {value * factor, error * factor}; }
  // One with no digit stands at its bound. However large that logarithm is, it has none either.
  Estimate estimate() const {
    if (error * 2.0 < value) return {value.log_size(), (error / (value - error)).value()};
    const double log = bound().log_size();
    return std::isfinite(log) ? Estimate{log, 1 + 10 * kTrustedError * std::fabs(log)}
                              : kNoEstimate;
  }
};

}  // namespace matpfq

#endif
