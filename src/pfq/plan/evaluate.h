// The value of one function, as a task for the planner.
#ifndef MATPFQ_PFQ_PLAN_EVALUATE_H
#define MATPFQ_PFQ_PLAN_EVALUATE_H

#include "pfq/engine/engine.h"

namespace matpfq {

// `lower` holds the lower parameters as the user gave them, to name a pole.
Result evaluate(const Request& request, Series series, const std::vector<ComplexDD>& lower,
                Workspace& workspace, Meter& meter);

}  // namespace matpfq

#endif
