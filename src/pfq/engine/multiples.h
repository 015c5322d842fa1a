// For X = xI, T_k is x^k times its value at x = 1. So one run of an engine serves every x.
#ifndef MATPFQ_PFQ_ENGINE_MULTIPLES_H
#define MATPFQ_PFQ_ENGINE_MULTIPLES_H

#include <memory>

#include "pfq/engine/engine.h"

namespace matpfq {

using TermMaker = std::unique_ptr<TermSource> (*)(const TermSetup&);

// The series has one argument, with one nonzero eigenvalue.
std::unique_ptr<TermSource> make_multiple_terms(TermMaker make, const TermSetup& setup);

}  // namespace matpfq

#endif
