// An extreme eigenvalue by the Fredholm determinant. The outer tail keeps its relative accuracy.
// The inner one cancels, the more the smaller it is, and double-double takes it further.
// Methods for the laws, "A Fredholm determinant".
#ifndef MATPFQ_LAWS_FREDHOLM_FREDHOLM_LAW_H
#define MATPFQ_LAWS_FREDHOLM_FREDHOLM_LAW_H

#include <memory>

#include "laws/core/extreme.h"
#include "laws/core/method.h"

namespace matpfq {

// In doubles, and in double-double. Null unless beta is 1, 2 or 4. They refer to `problem`.
std::unique_ptr<Method> fredholm_method(const ExtremeProblem& problem,
                                        const RoughShape& rough_shape, Meter& meter);
std::unique_ptr<Method> wide_fredholm_method(const ExtremeProblem& problem,
                                             const RoughShape& rough_shape, Meter& meter);

}  // namespace matpfq

#endif
