// For X = xI, T_k is x^k times its value at x = 1. So one run of an engine serves every x.
// Methods for pFq, "Multiples of the identity".
#ifndef MATPFQ_PFQ_ENGINE_MULTIPLES_H
#define MATPFQ_PFQ_ENGINE_MULTIPLES_H

#include <memory>

#include "pfq/engine/engine.h"

namespace matpfq {

// Makes the terms by `make`, at x = 1 if the series is of a multiple of the identity.
std::unique_ptr<TermSource> shared_by_multiples(TermMaker make, const TermSetup& setup);

}  // namespace matpfq

#endif
