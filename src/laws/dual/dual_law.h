// The lower tail of the largest eigenvalue by the dual integral, however small it is. Its
// quadrature can fail without a sign, so every value is found on two contours.
// Methods for the laws, "The dual integral".
#ifndef MATPFQ_LAWS_DUAL_DUAL_LAW_H
#define MATPFQ_LAWS_DUAL_DUAL_LAW_H

#include <memory>

#include "laws/core/extreme.h"
#include "laws/core/method.h"

namespace matpfq {

// Null unless beta is 1 or 2 and df is whole, and for another statistic. It refers to `problem`.
std::unique_ptr<Method> dual_method(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                    Meter& meter);

}  // namespace matpfq

#endif
