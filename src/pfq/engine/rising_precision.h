// Runs a computation in long floats, at twice the length each time, until two runs show its error.
#ifndef MATPFQ_PFQ_ENGINE_RISING_PRECISION_H
#define MATPFQ_PFQ_ENGINE_RISING_PRECISION_H

#include <functional>

#include "pfq/series/summation.h"

namespace matpfq {

// The length at which the work of all the runs is foreseen: it takes two runs at least.
constexpr int kUsualBits = 384;

// With `likely_bits`, a multiple of 64, it starts there, and checks each run by one a little
// longer.
Sum in_long_floats(const std::function<Sum()>& run, Meter& meter, int likely_bits = 0);

}  // namespace matpfq

#endif
