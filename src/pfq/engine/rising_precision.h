// Runs a computation in long floats, at twice the length each time, until two runs show its error.
#ifndef MATPFQ_PFQ_ENGINE_RISING_PRECISION_H
#define MATPFQ_PFQ_ENGINE_RISING_PRECISION_H

#include <functional>

#include "pfq/series/summation.h"

namespace matpfq {

// The length at which the work of all the runs is foreseen: it takes two runs at least.
constexpr int kUsualBits = 384;

// If `is_linear`, the error of a run is in proportion to its precision even when it has no right
// digit, so a run measures the error of the next, however poor it is itself.
Sum in_long_floats(const std::function<Sum()>& run, bool is_linear, Meter& meter);

}  // namespace matpfq

#endif
