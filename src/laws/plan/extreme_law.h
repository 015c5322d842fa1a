// The one place that lists the methods for an extreme eigenvalue or root.
#ifndef MATPFQ_LAWS_PLAN_EXTREME_LAW_H
#define MATPFQ_LAWS_PLAN_EXTREME_LAW_H

#include <memory>

#include "laws/core/extreme.h"
#include "laws/core/method.h"

namespace matpfq {

std::unique_ptr<Method> extreme_law(ExtremeProblem problem, Meter& meter);

}  // namespace matpfq

#endif
