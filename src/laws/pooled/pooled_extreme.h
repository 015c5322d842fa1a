// Pooling for an extreme eigenvalue or root. Sigma enters its law through prod (v_i - v)^-theta
// alone (see EdgeWeight), and only v near a saddle point matters. So the 1 / (v_i - v) are pooled.
// Methods for the laws, "Pooled variances".
#ifndef MATPFQ_LAWS_POOLED_POOLED_EXTREME_H
#define MATPFQ_LAWS_POOLED_POOLED_EXTREME_H

#include "laws/core/extreme.h"
#include "laws/pooled/pooled_method.h"

namespace matpfq {

// It refers to the problem.
std::unique_ptr<Method> pooled_extreme(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                       Meter& meter);

}  // namespace matpfq

#endif
