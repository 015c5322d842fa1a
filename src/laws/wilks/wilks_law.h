// Minus the logarithm of Wilks' lambda. With s = -t and b_i = b - i theta, its generating function
// is
//   M(t) = prod B(b_i + s, a) / B(b_i, a) e^(-tr Omega) 1F1(a + b; a + b + s; Omega),
// where Omega is theta times the noncentrality, and counts at its rank.
// Methods for the laws, "Quadratic forms and likelihood ratios".
#ifndef MATPFQ_LAWS_WILKS_WILKS_LAW_H
#define MATPFQ_LAWS_WILKS_WILKS_LAW_H

#include <memory>

#include "laws/core/noncentral.h"

namespace matpfq {

std::unique_ptr<Law> wilks_law(const Noncentral& problem, Meter& meter);

}  // namespace matpfq

#endif
