#include "laws/stepped/law_system.h"

#include <algorithm>
#include <limits>

namespace matpfq {

namespace {

// The far tail starts at this multiple of the body's distance from 0. Nearer in, dividing out its
// decay would only add rounding.
constexpr double kFarMultiple = 8;
constexpr double kEdgeMerit = 4;

// A system of the ensemble's groups, without its levels. That of a density has one site less.
LawSystem system_on(const Ensemble& ensemble, int direction, bool is_cumulative) {
  LawSystem system{{}, {}, ensemble.theta.hi, direction, is_cumulative};
  for (const Group& group : ensemble.b.groups()) {
    system.groups.push_back({group.value.re.hi, group.count - (system.is_cumulative ? 0 : 1)});
  }
  // Of groups that are about as numerous, that at the edge gains most from a direct solve.
  const auto merit = [&](const LawSystem::Sites& sites) {
    const double edge = direction > 0 ? 1 : ensemble.b.radius();
    return sites.count * (sites.b == edge ? kEdgeMerit : 1);
  };
  std::stable_sort(
      system.groups.begin(), system.groups.end(),
      [&](const auto& first, const auto& second) { return merit(first) > merit(second); });
  return system;
}

// Upwards, Y[s] is the mean of the minor det(I - W / w)_s over the event that all eigenvalues are
// below w. Downwards it is that of det(W - w I)_s, over the event that all are above. For B = I
// the same means, over the other n - 1 eigenvalues given that one is w, give the density.
void add_wishart_levels(const Ensemble& ensemble, LawSystem& system) {
  const int n = ensemble.dim();
  const double theta = ensemble.theta.hi;
  const int direction = system.direction;
  const int fixed = system.is_cumulative ? 0 : 1;
  for (int p = 0; p <= n - fixed; ++p) {
    const double shape = (ensemble.a - ensemble.theta * p).hi;
    system.levels.push_back({shape * (n - p) - (direction > 0 ? p : 0), 1.0 * fixed * (n - p), 1,
                             1 + theta * (n - p + fixed), shape});
  }
  const double body = 1 + ensemble.a.hi + theta * n;
  system.decay = direction > 0 ? DoubleDouble(1) : ensemble.trace();
  system.far_from = kFarMultiple * body / (direction > 0 ? 1 : ensemble.b.radius());
  system.cancelling_rate = body * std::cbrt(n);
}

// For B = I, with the root x = w / (1 + w), Y[p] is the mean of prod (1 - x_i / x) over p of the
// other roots, times the density. Integration by parts in one more of them gives the system.
// Otherwise it is the system of 2F1(a, a + b; a + r; -wB) on minors, times w^(na).
void add_roy_levels(const Ensemble& hypothesis, DoubleDouble b, LawSystem& system) {
  const int n = hypothesis.dim();
  const double theta = hypothesis.theta.hi;
  system.is_bounded = true;
  for (int p = 0; p < (system.is_cumulative ? n + 1 : n); ++p) {
    const double shape = (hypothesis.a - hypothesis.theta * p).hi;
    const double fall = (b - hypothesis.theta * p).hi;
    const double up = hypothesis.a.hi + fall;
    system.levels.push_back(
        system.is_cumulative
            ? LawSystem::Level{hypothesis.a.hi, fall, up, 1 + theta * (n - p), shape}
            : LawSystem::Level{shape * (n - p) - p, fall * (n - p), up, 1 + theta * (n - p + 1),
                               shape});
  }
  system.cancelling_rate = (1 + std::min(hypothesis.a.hi, b.hi)) * std::cbrt(n);
}

Cost step_cost(const LawSystem& system) {
  // With factors, an edge has a run and an own rate too.
  const double edge_bytes = kEdgeBytes * (system.has_group_factors() ? 4 : 1);
  double states = 1;
  double edges = 0;
  for (const LawSystem::Sites& sites : system.groups) {
    states *= sites.count + 1;
    edges += 2.0 * sites.count / (sites.count + 1);
  }
  // Edges are numbered by an int.
  if (2 * states * edges > std::numeric_limits<int>::max()) return {kInfinity, 0};
  const bool lines = system.has_lines();
  const double sweeps = system.groups.size() == 1 ? 2 : kUsualSweeps;
  const double sweep =
      costs::swept_state(lines ? 1 : 0, (system.has_group_factors() ? 2 : 1) * edges);
  return {states * ((lines ? costs::line_state(1) : costs::kSharedInverse) + sweeps * sweep),
          states * (kStateBytes + edge_bytes * edges + (lines ? StepSolver<double>::bytes(1) : 0))};
}

LawSystem system_for(const ExtremeProblem& problem, bool is_cumulative) {
  LawSystem system = system_on(problem.ensemble, problem.direction, is_cumulative);
  problem.b ? add_roy_levels(problem.ensemble, *problem.b, system)
            : add_wishart_levels(problem.ensemble, system);
  system.step_cost = step_cost(system);
  system.description = problem.description();
  if (system.groups.size() > 1) {
    system.advice = "Rounding the eigenvalues down and up to a few values bounds the result.";
  }
  return system;
}

}  // namespace

bool LawSystem::has_lines() const {
  return groups[0].count >= (groups.size() == 1 ? 1 : kShortestLine);
}

Lattice LawSystem::lattice() const {
  std::vector<Lattice::Sites> all;
  all.reserve(groups.size());
  for (const Sites& sites : groups) all.push_back({sites.count, 2});
  return Lattice(all);
}

LawSystem system_of(const ExtremeProblem& problem) {
  return system_for(problem, !problem.ensemble.is_isotropic());
}

LawSystem tail_system_of(const ExtremeProblem& problem) { return system_for(problem, true); }

}  // namespace matpfq
