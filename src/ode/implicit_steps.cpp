#include "ode/implicit_steps.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace matpfq {

ImplicitSteps::ImplicitSteps(LinearSystem<double> system, std::vector<double> start,
                             std::vector<double> slopes, Solver solver, Meter& meter)
    : equations_(std::move(system), std::move(slopes), solver, meter), start_(std::move(start)) {}

ImplicitSteps::Trial ImplicitSteps::attempt(const StepRates& rates, double tolerance) {
  equations_.set_up(rates);
  const double effort = equations_.solve({start_, nullptr, tolerance}, values_);
  return {effort > 1 ? kInfinity : roughness(), effort};
}

// The worst over the blocks, and that of the function's own mean, in which small states may weigh
// much.
double ImplicitSteps::roughness() {
  const RadauRule& rule = radau_rule();
  const std::vector<double>& shares = couplings().shares;
  double worst = 0;
  double mean_rough = 0;
  double mean_size = 0;
  sizes_.clear();
  for (const Block& block : couplings().blocks->list) {
    double block_rough = 0;
    double block_size = 0;
    for (int s = block.begin; s < block.end; ++s) {
      const Nodes& values = values_[s];
      const double rough = rule.roughness(values, start_[s]);
      if (!(rough < kInfinity)) return kInfinity;
      const double size = std::max({std::fabs(values[kNodes / 2]), std::fabs(values.back())});
      block_rough = std::max(block_rough, rough);
      block_size = std::max(block_size, size);
      if (block.begin > 0) continue;
      mean_rough += shares[s] * rough;
      mean_size += shares[s] * size;
    }
    // A derivative may pass through zero, and counts beside the function.
    if (block.is_tangent) {
      const std::int64_t* units = &couplings().exponents[sizes_.size()];
      block_size = std::max(block_size, shifted(sizes_.back(), units[-1] - units[0]));
    }
    if (!(block_size > 0)) return kInfinity;
    sizes_.push_back(block_size);
    worst = std::max(worst, block_rough / block_size);
  }
  return std::max(worst, mean_rough / mean_size);
}

// A block that changes its sign has no smooth logarithm, and is left out.
Nodes ImplicitSteps::further_growth() const {
  const std::vector<Block>& blocks = couplings().blocks->list;
  const RadauRule& rule = radau_rule();
  Nodes growth{};
  const double share =
      (couplings().blocks->has_tangents() ? 2 : 1) / static_cast<double>(blocks.size());
  for (const Block& block : blocks) {
    if (block.is_tangent) continue;
    Nodes sums{};
    double start = 0;
    for (int s = block.begin; s < block.end; ++s) {
      start += start_[s];
      for (int j = 0; j < kNodes; ++j) sums[j] += values_[s][j];
    }
    const bool keeps_sign =
        std::all_of(sums.begin(), sums.end(), [&](double sum) { return sum / start > 0; });
    for (int j = 0; j < kNodes && keeps_sign; ++j) {
      growth[j] += RadauRule::weighted(rule.derivative[j], sums, start) / sums[j] * share;
    }
  }
  return growth;
}

void ImplicitSteps::accept() {
  for (std::size_t s = 0; s < start_.size(); ++s) start_[s] = values_[s].back();
  std::vector<std::int64_t> shifts(sizes_.size());
  std::transform(sizes_.begin(), sizes_.end(), shifts.begin(), binary_exponent);
  if (has_drifted(shifts)) equations_.couplings().rescale(shifts, start_);
}

}  // namespace matpfq
