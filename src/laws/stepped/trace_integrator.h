// Implicit steps of a TraceSystem, for the density of the Hotelling-Lawley trace.
//
// Upwards, the wanted solution outgrows the others. But in a large dimension its far tail comes
// from one root that leaves the rest, and that part starts many orders of magnitude below the
// whole. It is as uncertain as the steps' errors are beside it, which they measure.
// Methods for the laws, "The Hotelling-Lawley trace".
#ifndef MATPFQ_LAWS_STEPPED_TRACE_INTEGRATOR_H
#define MATPFQ_LAWS_STEPPED_TRACE_INTEGRATOR_H

#include <array>
#include <memory>

#include "laws/core/method.h"
#include "laws/core/noncentral.h"

namespace matpfq {

struct TracePrecision {
  bool is_wide;      // double-double
  double roughness;  // of every level
  double work;       // as a multiple of the least
};
constexpr std::array<TracePrecision, 3> kTracePrecisions{
    {{false, 1e-12, 1}, {true, 1e-18, 30}, {true, 1e-27, 200}}};

std::unique_ptr<Method> trace_steps(const Noncentral& problem, const RoughShape& rough_shape,
                                    const TracePrecision& precision, Meter& meter);

}  // namespace matpfq

#endif
