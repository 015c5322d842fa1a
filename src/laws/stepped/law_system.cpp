#include "laws/stepped/law_system.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace matpfq {

namespace {

// The far tail starts at this multiple of the body's distance from 0. Nearer in, dividing out its
// decay would only add rounding.
constexpr double kFarMultiple = 8;
constexpr double kEdgeMerit = 4;
// Below this many eigenvalues in the first group, a line's own inverses cost more than they save.
constexpr int kShortestLine = 5;
constexpr double kUsualSweeps = 14;

// The rates: u before the far tail and in it, v, U and V. If the groups have factors, they are u_i
// and v_i for one group after another.
constexpr int kNearRate = 0;
constexpr int kFarRate = 1;
constexpr int kRiseRate = 2;
constexpr int kUpRate = 3;
constexpr int kDownRate = 4;

// A system of the ensemble's groups, without its levels. That of a density has one site less.
LawSystem system_on(const Ensemble& ensemble, int direction) {
  LawSystem system{{}, {}, ensemble.theta.hi, direction, !ensemble.is_isotropic()};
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
LawSystem wishart_system(const Ensemble& ensemble, int direction) {
  const int n = ensemble.dim();
  const double theta = ensemble.theta.hi;
  LawSystem system = system_on(ensemble, direction);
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
  return system;
}

// For B = I, with the root x = w / (1 + w), Y[p] is the mean of prod (1 - x_i / x) over p of the
// other roots, times the density. Integration by parts in one more of them gives the system.
// Otherwise it is the system of 2F1(a, a + b; a + r; -wB) on minors, times w^(na).
LawSystem roy_system(const Ensemble& hypothesis, DoubleDouble b) {
  const int n = hypothesis.dim();
  const double theta = hypothesis.theta.hi;
  LawSystem system = system_on(hypothesis, 1);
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
  return system;
}

void add_own_rates(const LawSystem& system, const Lattice& lattice, int s,
                   StepSystem<double>& steps) {
  const int p = steps.levels[s];
  const LawSystem::Level& level = system.levels[p];
  std::array<double, 2> traces{};  // of the b_i that are free, and taken
  for (int g = 0; g < static_cast<int>(system.groups.size()) && system.is_cumulative; ++g) {
    const int* const counts = lattice.counts(s, g);
    for (const int c : {0, 1}) traces[c] += counts[c] * system.groups[g].b;
    if (!system.has_group_factors()) continue;
    steps.add_own(2 * g, -counts[0] * level.fall);
    steps.add_own(2 * g + 1, counts[0] * level.rise - counts[1] * level.down);
  }
  if (system.has_group_factors()) return;
  const double far_trace = system.direction > 0 ? traces[0] - system.decay.hi : -traces[1];
  steps.add_own(kNearRate, -system.direction * (system.level_fall(p, false) + traces[0]));
  steps.add_own(kFarRate, -system.direction * (system.level_fall(p, true) +
                                               (system.is_cumulative ? far_trace : 0)));
  steps.add_own(kRiseRate, system.direction * level.rise);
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

StepSystem<double> step_system(const LawSystem& system, const Lattice& lattice, Meter& meter) {
  const auto groups = static_cast<int>(system.groups.size());
  const bool has_factors = system.has_group_factors();
  std::vector<int> levels(lattice.size());
  for (int s = 0; s < lattice.size(); ++s) {
    for (int g = 0; g < groups; ++g) levels[s] += lattice.counts(s, g)[1];
  }
  StepSystem<double> steps({std::move(levels), has_factors ? 2 * groups : kDownRate + 1,
                            system.has_lines() ? system.groups[0].count + 1 : 1,
                            lattice.extents()});
  for (int s = 0; s < lattice.size(); ++s) {
    const LawSystem::Level& level = system.levels[steps.levels[s]];
    add_own_rates(system, lattice, s, steps);
    for (const int from : {1, 0}) {
      for (int g = 0; g < groups; ++g) {
        const int count = lattice.counts(s, g)[from];
        if (count == 0) continue;
        const double up = level.up * (has_factors ? 1 : system.groups[g].b);
        steps.add_coupling(has_factors ? 2 * g + from : kUpRate + from,
                           lattice.moved(s, g, from, 1 - from),
                           count * (from == 0 ? up : level.down), g);
      }
    }
    steps.end_row();
    meter.spend(10.0 * groups);
  }
  return steps;
}

void set_rates(const LawSystem& system, const Nodes& w, double length, bool is_far,
               Stepper<double>& stepper) {
  for (int j = 0; j < kNodes; ++j) {
    for (int g = 0; g < static_cast<int>(system.groups.size()) && system.has_group_factors(); ++g) {
      const Factors at = factors_at(system, w[j] * system.groups[g].b);
      stepper.rate(2 * g)[j] = length * at.u;
      stepper.rate(2 * g + 1)[j] = length * at.v;
    }
    if (system.has_group_factors()) continue;
    const Factors at = factors_at(system, w[j]);
    stepper.rate(kNearRate)[j] = is_far ? 0 : length * at.u;
    stepper.rate(kFarRate)[j] = is_far ? length * at.u : 0;
    stepper.rate(kRiseRate)[j] = length * at.v;
    stepper.rate(kUpRate)[j] = length * at.up;
    stepper.rate(kDownRate)[j] = length * at.down;
  }
}

Cost step_cost(const LawSystem& system) {
  // Its values, its own rate, the deflator's values, and some numbers. An edge has a weight, and
  // with factors a run and an own rate too.
  constexpr double kStateBytes = 3 * sizeof(Nodes) + 160;
  const double edge_bytes = system.has_group_factors() ? 60 : 16;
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

LawSystem system_of(const ExtremeProblem& problem) {
  LawSystem system = problem.b ? roy_system(problem.ensemble, *problem.b)
                               : wishart_system(problem.ensemble, problem.direction);
  system.description = problem.description();
  if (system.is_cumulative) {
    system.advice = "Rounding the eigenvalues down and up to a few values bounds the result.";
  }
  return system;
}

}  // namespace matpfq
