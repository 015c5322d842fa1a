#include "pfq/jack/partition_cost.h"

#include "pfq/jack/census.h"
#include "run/costs.h"

namespace matpfq {

namespace {

Census census_of(const Job& job) {
  return take_census(job.series.shape, job.series.shape.rows(), job.extent.degree);
}

}  // namespace

Cost walk_cost(const Job& job) {
  const Census census = census_of(job);
  const double degree = job.extent.degree;
  return {costs::kPartitionSetup + 100 * degree + 5 * census.partitions + 30 * census.tails,
          10 * census.tails + (job.series.shape.rows() > 1 ? 3 * degree : 0)};
}

Cost in_precision(const Cost& cost, const Job& job) {
  const bool complex = !job.series.is_real();
  const double weights = job.series.weight ? costs::kCallToR * census_of(job).partitions : 0;
  return {cost.work * operation_cost(complex, job.bits) + weights,
          cost.memory * scalar_bytes(complex, job.bits)};
}

std::string describe_partitions(const Job& job) {
  return describe_degree(job) + ", which with " + std::to_string(job.series.dim()) +
         " eigenvalue(s) makes " + rough_text(census_of(job).partitions) + " partitions";
}

}  // namespace matpfq
