// Newton's search on a line, which is behind every quantile.
#ifndef MATPFQ_LAWS_CORE_ROOT_FINDER_H
#define MATPFQ_LAWS_CORE_ROOT_FINDER_H

#include <algorithm>
#include <cmath>

#include "numeric/scalar.h"

namespace matpfq {

// e^t is beyond a double long before this.
constexpr double kWidestSearch = 1e4;

struct Tangent {
  double value;           // may be infinite
  double slope;           // may be NaN
  bool is_noise = false;  // the value is within its error of zero
};

// The zero of a rising function, by Newton's method from 0. A step is held to a radius that
// doubles while it binds, since a point far out can cost much more than the one that is wanted.
// Once the zero is bracketed, a step that is not good enough is replaced by bisection.
template <class Rising>
double find_root(double radius, const Rising& sample_at) {
  const double scale = radius;
  double low = -kInfinity;
  double high = kInfinity;
  double t = 0;
  double last_size = kInfinity;
  for (int iteration = 0; iteration < 200; ++iteration) {
    const Tangent sample = sample_at(t);
    if (std::isnan(sample.value)) return kNaN;
    if (sample.value == 0) return t;
    (sample.value < 0 ? low : high) = t;
    double step = -sample.value / sample.slope;
    const bool is_usable = std::isfinite(step) && step != 0;
    // The next error is about the square of this step.
    if (is_usable && (sample.is_noise || std::fabs(step) < 1e-9 * scale) &&
        std::fabs(sample.value) < 1e-6) {
      return t + step;
    }
    if (sample.is_noise && std::fabs(sample.value) >= 1e-6) return t;
    if (!is_usable || std::fabs(step) > radius) {
      step = std::copysign(radius, -sample.value);
      radius *= 2;
    }
    const bool is_slow = std::isfinite(high - low) && std::fabs(sample.value) > last_size / 2;
    last_size = is_slow ? kInfinity : std::fabs(sample.value);
    if (t + step == t) break;
    t = is_slow || t + step <= low || t + step >= high ? (low + high) / 2 : t + step;
    if (high - low < 2 * kEpsilon<double> * std::max(1.0, std::fabs(t)) ||
        std::fabs(t) > kWidestSearch) {
      break;
    }
  }
  return t;
}

}  // namespace matpfq

#endif
