// 0F1, 1F1 and 2F1 by the loop equations, at a cost that does not grow with the dimension. The
// result is an asymptotic expansion in the margins, such as c - n theta, with an estimated error.
#include <algorithm>
#include <utility>

#include "pfq/engine/engine.h"
#include "pfq/loops/expansion.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// From this margin on, two or three orders on coarse grids are enough.
constexpr double kWideMargin = 40;
// The factor on the work where no margin is left, and another engine should go first.
constexpr double kNarrowFactor = 100;
// Below this margin the path from infinity goes first, if there is one.
constexpr double kMarginForFar = 8;

// A lower parameter near its pole lifts a term, which no order shows, by the inverse of its
// distance.
double pole_factor(const Series& series) {
  const Parameters& parameters = series.parameters;
  return std::max(1.0, 0.5 / (parameters.lower[0].re - parameters.theta * (series.dim() - 1)).hi);
}

FactoredSum sum_of(const LoopProblem& problem, const LoopPath& path, const Expansion& expansion) {
  const auto& [total, error] = expansion;
  const double near_pole = path.measure.holds_zero() ? pole_factor(problem.series) : 1;
  FactoredSum found{{}, {ComplexDD(total.value.log)}};
  found.sum.truncation = Magnitude(near_pole * error.log);
  found.sum.is_approximation = true;
  if (problem.series.wanted.direction.moves())
    found.sum.slopes = {{ComplexDD(total.value.slope), near_pole * near_pole * error.slope}};
  if (!problem.series.wanted.in_x) return found;
  const Doubles ratios = path.measure.values_of(total.shape);
  found.sum.slopes.reserve(ratios.size());
  for (const auto& [site, count] : problem.masses()) {
    const double unit = problem.shifted.root(site) / site.rest;
    found.sum.slopes.push_back({ComplexDD(unit * ratios[found.sum.slopes.size()]),
                                std::fabs(unit) * near_pole * error.slope});
  }
  return found;
}

FactoredSum loop_value(const Job& job, Meter& meter) {
  constexpr double kNoNeedOfOther = 1e-11;
  const LoopProblem problem(job.series);
  std::array makers{path_from_zero, path_from_infinity};
  if (problem.margin() < kMarginForFar) std::swap(makers[0], makers[1]);
  std::optional<FactoredSum> best;
  for (const auto make : makers) {
    const std::unique_ptr<LoopPath> path = make(problem, meter);
    const auto expansion = path ? expand(problem, *path, job.tolerance, meter) : std::nullopt;
    if (!expansion) continue;
    FactoredSum found = sum_of(problem, *path, *expansion);
    if (!best || error_of_log(found) < error_of_log(*best)) best = std::move(found);
    if (error_of_log(*best) < std::max(kNoNeedOfOther, job.tolerance / 100)) break;
  }
  if (best && has_two_digits(*best)) return std::move(*best);
  throw too_large(describe_spectrum(job) +
                  ", and the loop equations give no two digits for these parameters");
}

Cost loop_cost(const Job& job) {
  const LoopProblem problem(job.series);
  const double margin = std::max(problem.margin(), kMarginForFar * (1 - far_coupling(problem)));
  const double narrowness = std::clamp(std::pow(kWideMargin / margin, 2), 1.0, kNarrowFactor);
  const auto groups = static_cast<double>(job.series.x.groups().size());
  return {costs::kLoopsWide * narrowness + 2 * costs::kLoopEigenvalue * groups,
          8 * sizeof(double) * groups};
}

}  // namespace

extern const Engine kLoops{"loops",     "loops",
                           Turn::rival, [](const Job& job) { return loop_obstacle(job.series); },
                           loop_cost,   describe_spectrum,
                           nullptr,     [](const Series& series) { return Form{series}; },
                           loop_value};

}  // namespace matpfq
