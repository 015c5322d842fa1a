// The largest eigenvalue, or the odds of Roy's root, of a spherical matrix with a noncentrality.
#ifndef MATPFQ_LAWS_NONCENTRAL_NONCENTRAL_LAW_H
#define MATPFQ_LAWS_NONCENTRAL_NONCENTRAL_LAW_H

#include <memory>

#include "laws/core/method.h"
#include "laws/core/noncentral.h"

namespace matpfq {

// Its rank is 1 or more.
std::unique_ptr<Method> noncentral_law(const Noncentral& problem, Meter& meter);
// With a noncentrality of rank one that `set_noncentrality` gives, point by point.
std::unique_ptr<Law> ncp_law(const ExtremeProblem& null, Meter& meter);

}  // namespace matpfq

#endif
