// Inequalities that settle a point too far out to matter, at next to no cost.
// Methods for the laws, "One system for the extreme eigenvalues".
#ifndef MATPFQ_LAWS_PLAN_TAIL_BOUNDS_H
#define MATPFQ_LAWS_PLAN_TAIL_BOUNDS_H

#include "laws/core/extreme.h"

namespace matpfq {

// Whether the logarithm of the value is certainly below the floor.
bool is_below_floor(const ExtremeProblem& problem, const RoughShape& rough_shape,
                    const Magnitude& w, Part part, double floor);

}  // namespace matpfq

#endif
