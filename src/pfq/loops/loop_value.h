// 0F1, 1F1 and 2F1 by the loop equations, at a cost that hardly grows with the dimension. The
// result is an asymptotic expansion in the margins, such as c - n theta, with an estimated error.
// Methods for pFq, "The loop equations".
#ifndef MATPFQ_PFQ_LOOPS_LOOP_VALUE_H
#define MATPFQ_PFQ_LOOPS_LOOP_VALUE_H

#include <optional>

#include "pfq/loops/problem.h"
#include "pfq/series/result.h"

namespace matpfq {

// The logarithm is the factor's. There is a slope for each mass, or one in the direction. None if
// the problem has an obstacle, or if not two digits of the logarithm are right.
std::optional<FactoredSum> loop_value(const LoopProblem& problem, double tolerance, Meter& meter);

// The factor on its work where the margins are narrow: 1 or more.
double narrowness(const LoopProblem& problem);
Cost loop_cost(const LoopProblem& problem, double tolerance = 0);

}  // namespace matpfq

#endif
