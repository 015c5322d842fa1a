#include "pfq/plan/choose.h"

#include "pfq/determinant/determinant.h"
#include "pfq/jack/census.h"
#include "pfq/jack/jack_derivatives.h"
#include "pfq/jack/jack_values.h"
#include "pfq/minors/minor_series.h"
#include "run/failure.h"
#include "run/costs.h"

namespace matpfq {

namespace {


// The Jack table of one argument, in operations and scalars.
Cost table_cost(const Series& series, int rank, const Extent& extent) {
  const Census stored = take_census(extent.needed, rank - 1, extent.degree, true);
  if (series.parameters.theta == 1.0) {
    const double corners = std::min<double>(rank, 1 + std::sqrt(extent.degree));
    return {stored.partitions * (10 + rank * corners),
            2 * stored.partitions + stored.tails * (20 + 2 * corners * rank)};
  }
  // A vector covers several strips or several levels; a strip of h rows counts at n - h levels.
  // Across levels, a large table waits for memory.
  const double levels = std::max(1.0, rank - std::min(rank - 1.0, 4 + extent.degree / 8));
  const double per_strip = rank < kLevelKernelRank ? 0.3 * levels : 1 + rank / 4.0;
  const double stored_levels = rank < kLevelKernelRank ? levels + 1 : rank + kMostLanes / 2.0;
  return {
      stored.partitions * (100 + rank) + stored.strips * per_strip,
      (stored.partitions * (2 + stored_levels)) * (extent.is_given ? 1 : 1.5) + 30 * stored.tails};
}

Cost partition_cost(Method method, const Series& series, const Extent& extent, int bits) {
  const bool complex = !series.is_real();
  const Census census = take_census(series.shape, series.shape.rows(), extent.degree);
  Cost cost{costs::kPartitionSetup + 100 * extent.degree + 5 * census.partitions + 30 * census.tails,
            (10 * census.tails + 3 * extent.degree * (series.shape.rows() > 1))};
  if (method == Method::jack) {
    cost = {3 * cost.work, 2 * cost.memory};
    for (const Spectrum* x : {&series.x, series.y ? &*series.y : nullptr}) {
      if (x == nullptr) continue;
      const Cost table = table_cost(series, x->rank(), extent);
      const double tables = x->has_one_sign() ? 1 : 2;
      cost = {cost.work + tables * table.work, cost.memory + tables * table.memory};
    }
  }
  // A weight is a call to R.
  const double weights = series.weight ? 2000 * census.partitions : 0;
  return {cost.work * operation_cost(complex, bits) + weights,
          cost.memory * scalar_bytes(complex, bits)};
}

}  // namespace

const char* obstacle(Method method, const Series& series, const Extent& extent) {
  if (method == Method::recurrence) return recurrence_obstacle(series);
  if (method == Method::determinant) {
    return extent.is_given ? "it cannot truncate at a degree `m`" : determinant_obstacle(series);
  }
  if (method == Method::identity && (series.y || series.wanted.direction.moves() ||
                                     series.x.groups().size() > 1 || series.weight)) {
    return "it needs `x`, and `y` if given, to be a multiple of the identity";
  }
  return nullptr;
}

Cost estimate_cost(Method method, const Series& series, const Extent& extent, int bits) {
  if (method == Method::recurrence) {
    return recurrence_cost(series, extent.degree, extent.is_given, bits);
  }
  if (method == Method::jack && series.wanted.any())
    return corner_cost(series, extent.degree, bits);
  return partition_cost(method, series, extent, bits);
}

std::string describe_eigenvalues(const Series& series) {
  const auto count = [](const Spectrum& x) { return std::to_string(x.with_zeros().size()); };
  return (series.y ? count(series.x) + " and " + count(*series.y)
                   : std::to_string(series.x.groups().size())) +
         " distinct eigenvalue(s) among " + std::to_string(series.dim());
}

std::string describe_size(Method method, const Series& series, const Extent& extent) {
  const std::string degree = extent.is_given
                                 ? "`m` asks for degree " + text(extent.degree, 10)
                                 : "`x` calls for a degree of about " + text(extent.degree, 2);
  if (method == Method::recurrence) {
    return degree + ", with " + describe_eigenvalues(series);
  }
  const double count = take_census(series.shape, series.shape.rows(), extent.degree).partitions;
  return degree + ", which with " + std::to_string(series.dim()) + " eigenvalue(s) makes " +
         rough_text(count) + " partitions";
}

Method choose_engine(const Series& series, const Extent& extent, const Settings& limits,
                     Method excluded) {
  Method best = Method::jack;
  double least = kInfinity;
  for (const Method method : {Method::recurrence, Method::identity, Method::jack}) {
    if (method == excluded || obstacle(method, series, extent) != nullptr) continue;
    if (method == Method::recurrence && divides_by_zero(series, extent.last(series))) continue;
    // Algorithm 4.1 is the part of 4.2 that needs no Jack table.
    if (method == Method::identity && least == kInfinity) return method;
    const Cost cost = estimate_cost(method, series, extent, kDoubleBits);
    // An engine that does not fit in memory comes after any that does.
    const double work = cost.memory > limits.max_memory ? 1e30 * cost.work : cost.work;
    if (work < least) {
      best = method;
      least = work;
    }
    if (least < costs::kPartitionSetup || method == Method::identity) break;
  }
  return best;
}

}  // namespace matpfq
