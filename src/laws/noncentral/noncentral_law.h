// The largest eigenvalue, or the odds of Roy's root, of a spherical matrix with a noncentrality.
#ifndef MATPFQ_LAWS_NONCENTRAL_NONCENTRAL_LAW_H
#define MATPFQ_LAWS_NONCENTRAL_NONCENTRAL_LAW_H

#include <memory>

#include "laws/core/noncentral.h"

namespace matpfq {

// Up to rank one, `set_noncentrality` may change it.
std::unique_ptr<Law> noncentral_law(const Noncentral& problem, Meter& meter);

}  // namespace matpfq

#endif
