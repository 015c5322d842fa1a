#include "laws/law_system.h"

#include <algorithm>

namespace matpfq {

namespace {

// The far tail starts at this multiple of the body's distance from 0. Nearer in, dividing out its
// decay would only add rounding.
constexpr double kFarMultiple = 8;
constexpr double kEdgeMerit = 4;

}  // namespace

// Upwards, Y[s] is the mean of the minor det(I - W / w)_s over the event that all eigenvalues are
// below w. Downwards it is that of det(W - w I)_s, over the event that all are above. For B = I
// the same means, over the other n - 1 eigenvalues given that one is w, give the density.
LawSystem wishart_system(const Ensemble& ensemble, int direction) {
  const int n = ensemble.dim();
  const double theta = ensemble.theta.hi;
  LawSystem system{{}, {}, theta, direction, !ensemble.is_isotropic()};
  const int fixed = system.is_cumulative ? 0 : 1;
  for (int p = 0; p <= n - fixed; ++p) {
    const double shape = (ensemble.a - ensemble.theta * p).hi;
    system.levels.push_back({shape * (n - p) - (direction > 0 ? p : 0), 1.0 * fixed * (n - p), 1,
                             1 + theta * (n - p + fixed), shape});
  }
  for (const Group& group : ensemble.b.groups()) {
    system.groups.push_back({group.value.re.hi, group.count - fixed});
  }
  // Of groups that are about as numerous, that at the edge gains most from a direct solve.
  const auto merit = [&](const LawSystem::Sites& sites) {
    const double edge = direction > 0 ? 1 : ensemble.b.radius();
    return sites.count * (sites.b == edge ? kEdgeMerit : 1);
  };
  std::stable_sort(
      system.groups.begin(), system.groups.end(),
      [&](const auto& first, const auto& second) { return merit(first) > merit(second); });
  const double body = 1 + ensemble.a.hi + theta * n;
  system.decay = direction > 0 ? DoubleDouble(1) : ensemble.trace();
  system.far_from = kFarMultiple * body / (direction > 0 ? 1 : ensemble.b.radius());
  system.cancelling_rate = body * std::cbrt(n);
  system.description = ensemble.description();
  if (system.is_cumulative) {
    system.advice = "About 16 distinct eigenvalues are in reach, and more if some are equal";
    if (direction > 0) {
      system.advice += ", or any number with `beta` 1 or 2 and a whole `df` up to 500";
    }
    system.advice += ". Rounding the eigenvalues down and up to a few values bounds the result.";
  }
  return system;
}

// With the root x = w / (1 + w), Y[p] is the mean of prod (1 - x_i / x) over p of the other roots,
// times the density. Integration by parts in one more of them gives the system.
LawSystem roy_system(int dim, DoubleDouble theta, DoubleDouble a, DoubleDouble b) {
  LawSystem system{{}, {{1, dim - 1}}, theta.hi, 1, false, true};
  for (int p = 0; p < dim; ++p) {
    const double shape = (a - theta * p).hi;
    system.levels.push_back({shape * (dim - p) - p, (b - theta * p).hi * (dim - p), shape + b.hi,
                             1 + theta.hi * (dim - p + 1), shape});
  }
  system.cancelling_rate = (1 + std::min(a.hi, b.hi)) * std::cbrt(dim);
  system.description = "`dim` " + std::to_string(dim) + ", `df1` " + text((a / theta).hi) +
                       " and `df2` " + text((b / theta).hi);
  return system;
}

}  // namespace matpfq
