// The lower tail of a largest eigenvalue or root is one hypergeometric function. With C its
// constant, that is
//   C det(wB)^a 1F1(a; a + r; -wB)           for the eigenvalue, and
//   C det(wB)^a 2F1(a, a + b; a + r; -wB)    for the odds.
// The loop equations give it for any number of distinct eigenvalues, but only well below the body
// of the law.
// Methods for the laws, "The far lower tail".
#ifndef MATPFQ_LAWS_SERIES_LOOP_LAW_H
#define MATPFQ_LAWS_SERIES_LOOP_LAW_H

#include <memory>

#include "laws/core/extreme.h"
#include "laws/core/method.h"

namespace matpfq {

// Null for the smallest eigenvalue. It refers to `problem`.
std::unique_ptr<Method> loop_method(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                    Meter& meter);

}  // namespace matpfq

#endif
