// Runs a computation in long floats, at twice the length each time, until two runs show its error.
#ifndef MATPFQ_PFQ_ENGINE_RISING_PRECISION_H
#define MATPFQ_PFQ_ENGINE_RISING_PRECISION_H

#include <functional>

#include "pfq/series/summation.h"

namespace matpfq {

// The length at which the work of all the runs is foreseen: it takes two runs at least.
constexpr int kUsualBits = 384;

Sum in_long_floats(const std::function<Sum()>& run, Meter& meter);

}  // namespace matpfq

#endif
