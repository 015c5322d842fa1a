// Implicit steps for the density j_0 of the Hotelling-Lawley trace T. With j_p the mean of a
// product of p roots of H E^-1, times that density, T j_0 = n j_1 and for p = 1, ..., n
//   [(T + p) j_p - (n - p) j_(p+1)]' = p (a - (p - 1) theta) j_(p-1) - p (b - 1 - (n - p) theta)
//   j_p.
// Upwards, the wanted solution outgrows the others. But the couplings have both signs, and far out
// in a large dimension the system amplifies rounding. The steps measure that, and go on in
// double-double once it counts.
#ifndef MATPFQ_LAWS_STEPPED_TRACE_INTEGRATOR_H
#define MATPFQ_LAWS_STEPPED_TRACE_INTEGRATOR_H

#include <memory>

#include "laws/core/extreme.h"
#include "laws/stepped/integrator.h"

namespace matpfq {

std::unique_ptr<Integrator> trace_integrator(const ExtremeProblem& roots,
                                             const RoughShape& rough_shape, const Magnitude& from,
                                             Meter& meter);

}  // namespace matpfq

#endif
