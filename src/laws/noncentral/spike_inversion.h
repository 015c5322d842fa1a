// A noncentral law from the central ones with a spike, at a cost that does not grow with nu.
//
// If the first variable has the variance 1 + tau, the law is that of the noncentrality tau S, where
// S is gamma with the shape a. So each power tau^k of a tail or a density stands for
// nu^k Gamma(a) / Gamma(a + k). This interpolates in log tau, around nu / a, and undoes the mixture
// on the interpolant. It converges if S adds only a small share of the law's variance: for nu below
// about a, and for any nu that leaves the root near the null's edge.
// Methods for the laws, "A noncentrality of rank one".
#ifndef MATPFQ_LAWS_NONCENTRAL_SPIKE_INVERSION_H
#define MATPFQ_LAWS_NONCENTRAL_SPIKE_INVERSION_H

#include <memory>

#include "laws/core/method.h"
#include "laws/core/noncentral.h"

namespace matpfq {

// Null where it does not apply.
std::unique_ptr<Method> spike_inversion(const Noncentral& problem, Meter& meter);

}  // namespace matpfq

#endif
