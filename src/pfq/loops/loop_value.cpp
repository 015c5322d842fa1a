#include "pfq/loops/loop_value.h"

#include <algorithm>
#include <array>
#include <utility>

#include "pfq/loops/expansion.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// From this margin on, or with theta > 1 this times theta, two or three orders on coarse grids are
// enough.
constexpr double kWideMargin = 40;
// Where no margin is left, another engine should go first.
constexpr double kMostNarrowness = 100;
// With a tolerance looser than the promise, the high orders and fine grids are not reached.
constexpr double kLooseNarrowness = 5;
// Eigenvalues below this share of c count as small.
constexpr double kSmallShare = 0.25;
// Below this margin the path from infinity goes first, if there is one.
constexpr double kMarginForFar = 8;

// Near its pole, c lifts a term that no order shows by the inverse of its distance.
double pole_lift(const LoopProblem& problem) { return std::max(1.0, 0.5 / problem.above_pole); }

FactoredSum sum_of(const LoopProblem& problem, const LoopPath& path, const Expansion& expansion) {
  const auto& [total, error] = expansion;
  const double lift = path.measure.holds_zero() ? pole_lift(problem) : 1;
  FactoredSum found{{}, {ComplexDD(total.value.log)}};
  found.sum.truncation = Magnitude(lift * error.log);
  found.sum.is_approximation = true;
  if (problem.moves) found.sum.slopes = {{ComplexDD(total.value.slope), lift * lift * error.slope}};
  if (!problem.in_x) return found;
  const Doubles ratios = path.measure.values_of(total.shape);
  found.sum.slopes.reserve(problem.masses.size());
  for (const auto& [site, count] : problem.masses) {
    const double unit = problem.shifted.root(site) / site.rest;
    found.sum.slopes.push_back(
        {ComplexDD(unit * ratios[found.sum.slopes.size()]), std::fabs(unit) * lift * error.slope});
  }
  return found;
}

std::optional<FactoredSum> by_best_path(const LoopProblem& problem, double tolerance,
                                        Meter& meter) {
  constexpr double kNoNeedOfOther = 1e-11;
  std::array makers{path_from_zero, path_from_infinity};
  if (problem.margin() < kMarginForFar) std::swap(makers[0], makers[1]);
  std::optional<FactoredSum> best;
  for (const auto make : makers) {
    const std::unique_ptr<LoopPath> path = make(problem, meter);
    const auto expansion = path ? expand(problem, *path, tolerance, meter) : std::nullopt;
    if (!expansion) continue;
    FactoredSum found = sum_of(problem, *path, *expansion);
    if (!has_two_digits(found)) continue;
    if (!best || error_of_log(found) < error_of_log(*best)) best = std::move(found);
    if (error_of_log(*best) < std::max(kNoNeedOfOther, tolerance / 100)) break;
  }
  return best;
}

// With positive terms log F is smooth in c down to the pole. So where the expansion fails for want
// of a margin, a few digits come from the cubic through four larger values of c.
std::optional<FactoredSum> from_larger_margins(const LoopProblem& problem, Meter& meter) {
  constexpr double kNoMargin = 3;
  constexpr double kRoughTolerance = 1e-4;
  constexpr double kSimplePoleLift = 3;
  // At c + 1 to c + 4: the weights of the cubic at c, and of its error, from the third difference.
  constexpr std::array<double, 4> kOfValue{4, -6, 4, -1};
  constexpr std::array<double, 4> kOfError{4, -12, 12, -4};
  const LoopEquation& bare = problem.bare;
  const double least_upper = bare.uppers == 0  ? bare.c
                             : bare.is_gauss() ? std::min(bare.a, bare.b)
                                               : bare.a;
  if (problem.low.z < 0 || problem.above_pole > kNoMargin * std::max(1.0, bare.theta) ||
      least_upper <= bare.theta * (problem.dim - 1))
    return std::nullopt;
  const double stride = std::max(1.0, bare.theta);
  // The logarithm is entry 0, and the slopes follow.
  std::vector<Slope> sums;
  std::vector<double> differences;
  for (std::size_t k = 0; k < kOfValue.size(); ++k) {
    const double step = stride * static_cast<double>(k + 1);
    std::optional<FactoredSum> one = by_best_path(problem.raised(step), kRoughTolerance, meter);
    if (!one) return std::nullopt;
    std::vector<Slope>& entries = one->sum.slopes;
    entries.insert(entries.begin(), {one->factor.log, one->sum.truncation.value()});
    sums.resize(entries.size());
    differences.resize(entries.size());
    for (std::size_t i = 0; i < sums.size(); ++i) {
      sums[i] = {sums[i].value + entries[i].value * kOfValue[k],
                 sums[i].error + entries[i].error * std::fabs(kOfValue[k])};
      differences[i] += entries[i].value.re.hi * kOfError[k];
    }
  }
  // A small log F is about F - 1, whose pole the cubic misses by the step over its distance.
  const double lift =
      pole_lift(problem) * (modulus(sums[0].value) < 1 ? kSimplePoleLift * stride : 1);
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i].error += lift * std::fabs(differences[i]);
  FactoredSum found{{}, {sums[0].value}};
  found.sum.truncation = Magnitude(sums[0].error);
  found.sum.is_approximation = true;
  found.sum.slopes.assign(sums.begin() + 1, sums.end());
  return has_two_digits(found) ? std::optional(std::move(found)) : std::nullopt;
}

}  // namespace

std::optional<FactoredSum> loop_value(const LoopProblem& problem, double tolerance, Meter& meter) {
  if (problem.obstacle() != nullptr) return std::nullopt;
  std::optional<FactoredSum> found = by_best_path(problem, tolerance, meter);
  if (found) return found;
  return from_larger_margins(problem, meter);
}

double narrowness(const LoopProblem& problem) {
  // The shift can run away where a margin is overshot, which is no sign of a wide one.
  double least = problem.margin();
  for (const double one : problem.bare.margins()) least = std::min(least, std::fabs(one));
  // Small positive eigenvalues of 1F1 hardly feel a narrow c - a.
  const LoopEquation& bare = problem.bare;
  if (bare.uppers == 1 && problem.low.z > 0) {
    const double spare = std::min(bare.a, bare.c) - bare.theta * problem.dim;
    least = std::max(least, std::max(0.0, spare) * (1 - problem.high.z / (kSmallShare * bare.c)));
  }
  const double margin = std::max(least, 2 * kMarginForFar * (1 - far_coupling(problem)));
  return std::clamp(std::pow(kWideMargin * std::max(1.0, problem.bare.theta) / margin, 2), 1.0,
                    kMostNarrowness);
}

Cost loop_cost(const LoopProblem& problem, double tolerance) {
  constexpr double kMassBytes = 100;
  const auto masses = static_cast<double>(problem.masses.size());
  const double most = tolerance > kTrustedError ? kLooseNarrowness : kMostNarrowness;
  return {
      costs::kLoopsWide * std::min(most, narrowness(problem)) + 2 * costs::kLoopEigenvalue * masses,
      kMassBytes * masses};
}

}  // namespace matpfq
