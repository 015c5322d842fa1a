// The gradient of one element of a call: one evaluation for all the eigenvalues, and one for each
// parameter.
// Methods for pFq, "Gradients".
#ifndef MATPFQ_PFQ_PLAN_GRADIENT_H
#define MATPFQ_PFQ_PLAN_GRADIENT_H

#include "pfq/engine/engine.h"

namespace matpfq {

Gradient find_gradient(const Call& call, std::size_t element, Variables variables,
                       Workspace& workspace, Meter& meter);

}  // namespace matpfq

#endif
