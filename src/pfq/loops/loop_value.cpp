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
// Below this margin the path from infinity goes first, if there is one.
constexpr double kMarginForFar = 8;

FactoredSum sum_of(const LoopProblem& problem, const LoopPath& path, const Expansion& expansion) {
  const auto& [total, error] = expansion;
  // Near its pole, c lifts a term that no order shows by the inverse of its distance.
  const double lift = path.measure.holds_zero() ? std::max(1.0, 0.5 / problem.above_pole) : 1;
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

}  // namespace

std::optional<FactoredSum> loop_value(const LoopProblem& problem, double tolerance, Meter& meter) {
  constexpr double kNoNeedOfOther = 1e-11;
  if (problem.obstacle() != nullptr) return std::nullopt;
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

double narrowness(const LoopProblem& problem) {
  const double margin = std::max(problem.margin(), 2 * kMarginForFar * (1 - far_coupling(problem)));
  return std::clamp(std::pow(kWideMargin * std::max(1.0, problem.bare.theta) / margin, 2), 1.0,
                    kMostNarrowness);
}

Cost loop_cost(const LoopProblem& problem) {
  constexpr double kMassBytes = 100;
  const auto masses = static_cast<double>(problem.masses.size());
  return {costs::kLoopsWide * narrowness(problem) + 2 * costs::kLoopEigenvalue * masses,
          kMassBytes * masses};
}

}  // namespace matpfq
