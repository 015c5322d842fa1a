// Pillai's trace under a noncentrality. The system in s is singular at each -omega, and unstable
// near there. So the vertical's first values each have a Ray of their own, and a SiteChain takes
// over from where it is safe.
// Methods for the laws, "Pillai's trace".
#ifndef MATPFQ_LAWS_CHAIN_NONCENTRAL_TRACE_H
#define MATPFQ_LAWS_CHAIN_NONCENTRAL_TRACE_H

#include <memory>

#include "laws/core/method.h"
#include "laws/core/noncentral.h"

namespace matpfq {

std::unique_ptr<Method> noncentral_trace(const Noncentral& problem, Meter& meter);

}  // namespace matpfq

#endif
