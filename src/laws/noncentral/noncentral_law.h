// The largest eigenvalue or root under a noncentrality of rank one, and the list of its methods.
#ifndef MATPFQ_LAWS_NONCENTRAL_NONCENTRAL_LAW_H
#define MATPFQ_LAWS_NONCENTRAL_NONCENTRAL_LAW_H

#include <memory>

#include "laws/core/extreme.h"

namespace matpfq {

std::unique_ptr<Law> noncentral_law(const ExtremeProblem& null, Meter& meter);

}  // namespace matpfq

#endif
