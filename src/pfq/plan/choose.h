// Which engine can sum a series, and at what cost. Nothing here has a side effect.
#ifndef MATPFQ_PFQ_PLAN_CHOOSE_H
#define MATPFQ_PFQ_PLAN_CHOOSE_H

#include <string>

#include "pfq/engine/engine.h"

namespace matpfq {

// How much of a series is summed.
struct Extent {
  double degree;
  bool is_given;        // by the user, as against foreseen
  const Shape& needed;  // the partitions whose Jack values will be computed

  // The highest degree that the sum can reach.
  double last(const Series& series) const { return is_given ? degree : series.shape.size(); }
};

// Why the engine cannot sum the series, or null if it can.
const char* obstacle(Method method, const Series& series, const Extent& extent);
Cost estimate_cost(Method method, const Series& series, const Extent& extent, int bits);
// What makes the job large, for a refusal.
std::string describe_eigenvalues(const Series& series);
std::string describe_size(Method method, const Series& series, const Extent& extent);

// The cheapest engine that applies, other than `excluded`.
Method choose_engine(const Series& series, const Extent& extent, const Settings& limits,
                     Method excluded = Method::automatic);

}  // namespace matpfq

#endif
