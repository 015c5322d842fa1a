#include "laws/stepped/lattice.h"

namespace matpfq {

Lattice::Lattice(const LawSystem& system, Meter& meter) {
  const auto groups = static_cast<int>(system.groups.size());
  for (const LawSystem::Sites& sites : system.groups) {
    strides_.push_back(strides_.back() * (sites.count + 1));
  }
  states_.reserve(strides_.back() + 1);
  edges_.reserve(static_cast<std::size_t>(system.edges_per_state() * strides_.back()) + 1);
  std::vector<int> digits(groups + 1);
  for (int s = 0; s < strides_.back(); ++s) {
    State state{0, static_cast<int>(edges_.size()), 0, 0, 0};
    double taken_trace = 0;
    double free_trace = 0;
    for (int g = 0; g < groups; ++g) {
      if (digits[g] > 0) edges_.push_back({s - strides_[g], g, 1.0 * digits[g]});
      state.level += digits[g];
      taken_trace += digits[g] * system.groups[g].b;
    }
    state.first_up = static_cast<int>(edges_.size());
    for (int g = 0; g < groups; ++g) {
      const double weight = (system.groups[g].count - digits[g]) * system.groups[g].b;
      if (weight > 0) edges_.push_back({s + strides_[g], g, weight});
      free_trace += weight;
    }
    state.near_fall = system.level_fall(state.level, false);
    state.far_fall = system.level_fall(state.level, true);
    if (system.is_cumulative) {
      state.near_fall += free_trace;
      state.far_fall += system.direction > 0 ? free_trace - system.decay.hi : -taken_trace;
    }
    states_.push_back(state);
    for (int g = 0; g < groups && ++digits[g] > system.groups[g].count; ++g) digits[g] = 0;
    meter.spend(10.0 * groups);
  }
  states_.push_back({0, static_cast<int>(edges_.size()), 0, 0, 0});
}

void Lattice::rescale(const std::vector<std::int64_t>& shifts) {
  for (int s = 0; s < size(); ++s) {
    for (int e = states_[s].first_down; e < states_[s + 1].first_down; ++e) {
      edges_[e].weight *= power_of_two(shifts[edges_[e].state] - shifts[s]);
    }
  }
}

}  // namespace matpfq
