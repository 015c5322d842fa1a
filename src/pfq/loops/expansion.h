// Sums the orders of log F along a path, with as many orders and points as the tolerance needs.
// Methods for pFq, "The loop equations".
#ifndef MATPFQ_PFQ_LOOPS_EXPANSION_H
#define MATPFQ_PFQ_LOOPS_EXPANSION_H

#include <optional>

#include "pfq/loops/order_terms.h"

namespace matpfq {

struct Expansion {
  OrderTerm total;
  Sizes error;
};

// None if not even the leading order was found.
std::optional<Expansion> expand(const LoopProblem& problem, LoopPath& path, double tolerance,
                                Meter& meter);

}  // namespace matpfq

#endif
