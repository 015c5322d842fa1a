// Evaluates one function at many arguments.
#ifndef MATPFQ_PLAN_BATCH_H
#define MATPFQ_PLAN_BATCH_H

#include <functional>
#include <vector>

#include "plan/evaluate.h"

namespace matpfq {

// series_at(i) builds the i-th series, on any thread. An error names its element.
std::vector<Result> evaluate_batch(const Request& request, std::size_t count,
                                   const std::function<Series(std::size_t)>& series_at,
                                   const Settings& settings);

}  // namespace matpfq

#endif
