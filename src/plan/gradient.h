// The gradient of one element of a call: one evaluation for all the eigenvalues, and one for each
// parameter.
#ifndef MATPFQ_PLAN_GRADIENT_H
#define MATPFQ_PLAN_GRADIENT_H

#include "plan/call.h"

namespace matpfq {

Gradient find_gradient(const Call& call, std::size_t element, Variables variables,
                       Workspace& workspace, Meter& meter);

}  // namespace matpfq

#endif
