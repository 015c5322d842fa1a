// The largest eigenvalue by its series, whose terms are positive:
//   P(W < w) = Gamma_n(r) / Gamma_n(a + r) det(wB)^a e^(-w tr B) 1F1(r; a + r; wB).
// It needs about w tr B - na terms, so it serves small jobs. The upper tail is a difference.
// Methods for the laws, "One system for the extreme eigenvalues".
#ifndef MATPFQ_LAWS_SERIES_SERIES_LAW_H
#define MATPFQ_LAWS_SERIES_SERIES_LAW_H

#include <memory>

#include "laws/core/extreme.h"
#include "laws/core/method.h"

namespace matpfq {

// Null for another statistic. It refers to `problem`.
std::unique_ptr<Method> series_method(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                      Meter& meter);

}  // namespace matpfq

#endif
