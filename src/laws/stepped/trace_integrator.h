// Implicit steps for the density j_0 of the Hotelling-Lawley trace T. With j_p the mean of a
// product of p roots of H E^-1, times that density, T j_0 = n j_1 and for p = 1, ..., n
//   [(T + p) j_p - (n - p) j_(p+1)]' = p (a - (p - 1) theta) j_(p-1) - p (b - 1 - (n - p) theta)
//   j_p.
// Upwards, the wanted solution outgrows the others. But in a large dimension its far tail comes
// from one root that leaves the rest, and that part starts many orders of magnitude below the
// whole. It is as uncertain as the steps' errors are beside it, which they measure.
// Methods for the laws, "The Hotelling-Lawley trace".
#ifndef MATPFQ_LAWS_STEPPED_TRACE_INTEGRATOR_H
#define MATPFQ_LAWS_STEPPED_TRACE_INTEGRATOR_H

#include <memory>

#include "laws/core/extreme.h"
#include "laws/stepped/integrator.h"

namespace matpfq {

struct TracePrecision {
  bool is_wide;      // double-double
  double roughness;  // of every level
  double work;       // as a multiple of the least
};
constexpr std::array<TracePrecision, 3> kTracePrecisions{
    {{false, 1e-12, 1}, {true, 1e-18, 30}, {true, 1e-27, 200}}};

std::unique_ptr<Integrator> trace_integrator(const ExtremeProblem& roots,
                                             const RoughShape& rough_shape, const Magnitude& from,
                                             const TracePrecision& precision, Meter& meter);

}  // namespace matpfq

#endif
