#include "laws/plan/tail_bounds.h"

#include <algorithm>

#include "numeric/log_gamma.h"
#include "run/host.h"

namespace matpfq {

namespace {

// In the logarithm, for comparisons with a floor.
constexpr double kBoundMargin = 2;
// No bound reaches a floor within this many widths of the centre.
constexpr double kNearestBound = 3;
// The diagonal entries that are looked at.
constexpr std::size_t kBoundedEntries = 64;

// For the upper tail and the density of the largest eigenvalue. A larger B only lowers the tail,
// and for B = I the density is at most a multiple of a gamma density. For real and complex
// matrices, Gordon's inequality and Gaussian concentration also bound the root of w.
bool is_far_above(const Ensemble& ensemble, double w, double floor) {
  const double theta = ensemble.theta.hi;
  const double a = ensemble.a.hi;
  double inverse_trace = 0;
  for (const Group& group : ensemble.b.groups()) inverse_trace += group.count / group.value.re.hi;
  const double excess = std::sqrt(w) - std::sqrt(a) - std::sqrt(theta * inverse_trace);
  if ((theta == 0.5 || theta == 1) && excess > kBoundMargin + std::sqrt(-floor)) return true;
  const double shape = a + theta * (ensemble.dim() - 1);
  const double log_multiple = real_log_gamma(theta) + real_log_gamma(shape) - real_log_gamma(a) -
                              real_log_gamma(theta * ensemble.dim());
  return w > shape && log_multiple + host::gamma_log_tail(w, shape, true) + kBoundMargin < floor;
}

// The diagonal entries lie between the extremes, and are independent gamma variables.
double log_inner_bound(const ExtremeProblem& problem, const Magnitude& w) {
  const std::vector<Group>& groups = problem.ensemble.b.groups();
  const bool is_largest = problem.direction > 0;
  double log = 0;
  for (std::size_t i = 0; i < std::min(groups.size(), kBoundedEntries); ++i) {
    const Group& group = groups[is_largest ? groups.size() - 1 - i : i];
    const double point =
        std::max((w * group.value.re.hi).value(), std::numeric_limits<double>::min());
    log += group.count * host::gamma_log_tail(point, problem.ensemble.a.hi, !is_largest);
  }
  return log;
}

}  // namespace

bool is_below_floor(const ExtremeProblem& problem, const RoughShape& rough_shape,
                    const Magnitude& w, Part part, double floor) {
  if (problem.b || floor == -kInfinity) return false;
  const double widths = problem.direction * rough_shape.place_of(w) / rough_shape.spread;
  if (widths > 0 && problem.direction > 0)
    return part != Part::lower && is_far_above(problem.ensemble, w.value(), floor);
  if (widths > -kNearestBound || part == problem.outer_tail()) return false;
  return log_inner_bound(problem, w) + (part == Part::density ? log_flow_margin(w) : 0) < floor;
}

}  // namespace matpfq
