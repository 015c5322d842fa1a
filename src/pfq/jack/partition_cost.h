// What the engines that visit partitions share in their forecasts.
#ifndef MATPFQ_PFQ_JACK_PARTITION_COST_H
#define MATPFQ_PFQ_JACK_PARTITION_COST_H

#include "pfq/engine/engine.h"

namespace matpfq {

// To list the partitions with their coefficients, in operations and scalars.
Cost walk_cost(const Job& job);
// From those units, with the calls to R for a series that has weights.
Cost in_precision(const Cost& cost, const Job& job);
std::string describe_partitions(const Job& job);

}  // namespace matpfq

#endif
