#include "laws/stepped/law_system.h"

#include <algorithm>

namespace matpfq {

namespace {

// The far tail starts at this multiple of the body's distance from 0. Nearer in, dividing out its
// decay would only add rounding.
constexpr double kFarMultiple = 8;
constexpr double kEdgeMerit = 4;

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

}  // namespace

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
