#include "laws/stepped/sites.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "laws/stepped/integration_plan.h"

namespace matpfq {

namespace {

double extent_of(const Tie& group) {
  return (group.count + 1.0) * (group.value > 0 ? group.count / 2.0 + 1 : 1);
}

// Sweeps take lines along the zeros. An elimination has the narrowest band if the most numerous
// group is the last.
std::vector<Tie> groups_of(const Noncentral& problem, bool is_direct) {
  std::vector<Tie> groups = problem.omega;
  if (const int zeros = problem.dim() - problem.rank(); zeros > 0)
    groups.insert(groups.begin(), {0, zeros});
  const auto merit = [](const Tie& group) { return (group.count + 1) * (group.value > 0 ? 1 : 2); };
  if (is_direct)
    std::stable_sort(groups.begin(), groups.end(), [&](const Tie& first, const Tie& second) {
      return merit(first) < merit(second);
    });
  return groups;
}

bool has_lines(const Tie& first) { return first.value == 0 && first.count >= kShortestLine; }

Lattice lattice_of(const std::vector<Tie>& groups) {
  std::vector<Lattice::Sites> all;
  all.reserve(groups.size());
  for (const auto& [value, count] : groups) all.push_back({count, value > 0 ? 3 : 2});
  return Lattice(all);
}

}  // namespace

double Sites::count_states(const Noncentral& problem) {
  double states = 1;
  for (const Tie& group : groups_of(problem, false)) states *= extent_of(group);
  return states;
}

Cost Sites::step_cost(const Noncentral& problem, const Traits& traits, bool is_direct) {
  const std::vector<Tie> groups = groups_of(problem, is_direct);
  const double states = count_states(problem);
  double kinds = 0;
  for (const Tie& group : groups)
    kinds += (group.value > 0 ? 3 / (group.count + 2.0) : 2 / (group.count + 1.0)) * group.count;
  const double edges = kinds * (traits.moves + traits.pair_moves * (kinds - 1));
  // Edges are numbered by an int.
  if (!(2 * states * edges < std::numeric_limits<int>::max())) return {kInfinity, 0};
  const Tie& last = groups.back();
  const double band = states / extent_of(last) * (last.value > 0 ? last.count + 1 : 1);
  const double reach = is_direct ? band : has_lines(groups[0]) ? 1 : 0;
  const bool has_inverses = reach > 0 || traits.has_left;
  const double sweep = costs::swept_state(reach, edges, traits.has_left);
  const double work =
      has_inverses ? costs::line_state(reach, traits.has_left) : costs::kSharedInverse;
  const double bytes = has_inverses ? StepSolver<double>::bytes(reach) : 0;
  return {states * (work + (is_direct ? 2 : kUsualSweeps) * sweep),
          states * (kStateBytes + kEdgeBytes * edges + bytes)};
}

double Sites::crowding(const Noncentral& problem) {
  constexpr double kCrowd = 10;
  int most = 0;
  for (const Tie& tie : problem.omega) most = std::max(most, tie.count);
  return 1 + most / kCrowd;
}

bool Sites::prefers_direct(const Noncentral& problem, const Traits& traits, double jumps) {
  return step_cost(problem, traits, true).work * kBodySteps <
         step_cost(problem, traits, false).work * (kBodySteps + jumps / kJumpsPerStep);
}

Sites::Sites(const Noncentral& problem, bool is_direct)
    : rank_(problem.rank()),
      is_direct_(is_direct),
      groups_(groups_of(problem, is_direct)),
      lattice_(lattice_of(groups_)),
      totals_(lattice_.size()) {
  for (int s = 0; s < size(); ++s) {
    for (int g = 0; g < groups(); ++g) {
      const Counts own = counts(s, g);
      for (const Class c : {kPlain, kExtra, kCommon}) totals_[s][c] += own[c];
    }
  }
}

StepLayout Sites::layout(int rates, bool has_levels) const {
  const int dim = totals_[0][kPlain];
  std::vector<int> firsts{0};  // by the number of common sites
  for (int p = 0; p < dim; ++p) firsts.push_back(firsts.back() + std::min(rank_, dim - p) + 1);
  std::vector<int> levels(size());
  for (int s = 0; s < size() && has_levels; ++s)
    levels[s] = firsts[totals_[s][kCommon]] + totals_[s][kExtra];
  const int line = is_direct_ ? size() : has_lines(groups_[0]) ? groups_[0].count + 1 : 1;
  return {std::move(levels), rates, line, lattice_.extents()};
}

}  // namespace matpfq
