#include "ode/implicit_steps.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace matpfq {

ImplicitSteps::ImplicitSteps(LinearSystem<double> system, std::vector<double> start,
                             std::vector<double> slopes, std::unique_ptr<CollocationSolver> solver)
    : problem_{std::move(system), std::move(start), {}, {}},
      slopes_(std::move(slopes)),
      solver_(std::move(solver)) {
  LinearSystem<double>& couplings = problem_.couplings;
  const Blocks& blocks = *couplings.blocks;
  problem_.own.resize(blocks.states());
  problem_.values.resize(blocks.states());
  diagonal_.resize(couplings.segments.size());
  for (int s = 0; s < blocks.states(); ++s) {
    double& constant = diagonal_[couplings.first_segment[s]];
    constant = -couplings.decay[blocks.block_of[s]].hi;
    blocks.for_each_partner(blocks.list[blocks.block_of[s]], s, [&](int partner, double count) {
      if (partner != s) constant -= couplings.theta.hi * count;
    });
    for (int i = couplings.first_segment[s]; i < couplings.first_segment[s + 1]; ++i) {
      for (int e = couplings.segments[i].first_entry; e < couplings.segments[i + 1].first_entry;
           ++e) {
        if (couplings.columns[e] == s) diagonal_[i] += std::exchange(couplings.weights[e], 0);
      }
    }
  }
}

ImplicitSteps::Trial ImplicitSteps::attempt(const StepRates& rates) {
  const LinearSystem<double>& couplings = problem_.couplings;
  for (std::size_t s = 0; s < problem_.own.size(); ++s) {
    Nodes own;
    for (int j = 0; j < kNodes; ++j) own[j] = slopes_[s] * rates.slope[j] - rates.growth[j];
    for (int i = couplings.first_segment[s]; i < couplings.first_segment[s + 1]; ++i) {
      const Nodes& rate = rates.by_rate[couplings.segments[i].rate];
      for (int j = 0; j < kNodes && diagonal_[i] != 0; ++j) own[j] += diagonal_[i] * rate[j];
    }
    problem_.own[s] = own;
  }
  const double effort = solver_->solve(problem_, rates);
  return {effort > 1 ? kInfinity : roughness(), effort};
}

// The worst over the blocks, and that of the function's own mean, in which small states may weigh
// much.
double ImplicitSteps::roughness() {
  const RadauRule& rule = radau_rule();
  const std::vector<double>& shares = problem_.couplings.shares;
  double worst = 0;
  double mean_rough = 0;
  double mean_size = 0;
  sizes_.clear();
  for (const Block& block : problem_.couplings.blocks->list) {
    double block_rough = 0;
    double block_size = 0;
    for (int s = block.begin; s < block.end; ++s) {
      const Nodes& values = problem_.values[s];
      const double rough = rule.roughness(values, problem_.start[s]);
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
      const std::int64_t* units = &problem_.couplings.exponents[sizes_.size()];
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
  const std::vector<Block>& blocks = problem_.couplings.blocks->list;
  const RadauRule& rule = radau_rule();
  Nodes growth{};
  const double share =
      (problem_.couplings.blocks->has_tangents() ? 2 : 1) / static_cast<double>(blocks.size());
  for (const Block& block : blocks) {
    if (block.is_tangent) continue;
    Nodes sums{};
    double start = 0;
    for (int s = block.begin; s < block.end; ++s) {
      start += problem_.start[s];
      for (int j = 0; j < kNodes; ++j) sums[j] += problem_.values[s][j];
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
  // The solvers take every block to be of size 1, to within this many bits.
  constexpr std::int64_t kDrift = 2;
  for (std::size_t s = 0; s < problem_.start.size(); ++s)
    problem_.start[s] = problem_.values[s].back();
  std::vector<std::int64_t> shifts(sizes_.size());
  std::transform(sizes_.begin(), sizes_.end(), shifts.begin(), binary_exponent);
  if (std::any_of(shifts.begin(), shifts.end(),
                  [](std::int64_t shift) { return std::abs(shift) > kDrift; })) {
    problem_.couplings.rescale(shifts, problem_.start);
  }
}

}  // namespace matpfq
