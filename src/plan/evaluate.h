// The value of one function: tries the ways to it in the order of their cost, until the error
// estimate is small enough.
#ifndef MATPFQ_PLAN_EVALUATE_H
#define MATPFQ_PLAN_EVALUATE_H

#include "plan/request.h"
#include "series/result.h"

namespace matpfq {

Result evaluate(const Request& request, Series series, Workspace& workspace, Meter& meter);

}  // namespace matpfq

#endif
