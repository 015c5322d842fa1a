#include "pfq/labels/step_plan.h"

#include <algorithm>
#include <utility>

#include "ode/radau.h"
#include "pfq/labels/growth.h"
#include "pfq/labels/taylor_continuation.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// For p < q and a negative product the solutions oscillate, once its root passes the lower
// parameters.
double half_waves(const LabelProblem& problem) {
  if (problem.p() >= problem.q()) return 0;
  const double frequency = std::pow(largest_product(problem.x, problem.y, -1).hi,
                                    1.0 / static_cast<double>(problem.q() + 1 - problem.p()));
  const auto& lower = problem.parameters.lower;
  const bool is_damped = std::all_of(lower.begin(), lower.end(),
                                     [&](const ComplexDD& b) { return b.re.hi > 2 * frequency; });
  return is_damped ? 0 : frequency * problem.y.rank();
}

}  // namespace

const char* implicit_obstacle(const Job& job) {
  if (const char* why = continuation_obstacle(job)) return why;
  const LabelProblem problem = label_problem(job.series);
  if (!job.series.is_real() || (problem.saturates() && !job.series.avoids_cut()))
    return "it needs a real function, short of its cut";
  if (has_vanishing_divisor(problem)) return kVanishingDivisor;
  // Below that, the states that stand for the lower parameters' poles grow too fast.
  const double lowest = problem.parameters.theta.hi * (problem.top_depth - 1) - 2;
  const auto& lower = problem.parameters.lower;
  const auto is_low = [&](const ComplexDD& b) { return b.re.hi < lowest; };
  return std::any_of(lower.begin(), lower.end(), is_low) ? "a lower parameter is too low" : nullptr;
}

// A series of positive terms cannot cancel, and is cheaper than steps a little further out.
double first_point(const LabelProblem& problem) {
  constexpr double kFurther = 5;
  const bool is_positive =
      problem.p() + problem.q() == 0 && problem.x.is_nonnegative() && problem.y.is_nonnegative();
  return std::min(1.0, starting_point(problem) * (is_positive ? kFurther : 1));
}

DoubleDouble edge_of(const LabelProblem& problem) {
  return problem.saturates() ? largest_product(problem.x, problem.y, 1) : 0;
}

// Sweeps lag the couplings that the parameters make, and so need steps that resolve those.
StepPlan plan_steps(const LabelProblem& problem) {
  constexpr double kUsualSweeps = 18;
  const LabelSize size = label_size(problem);
  const auto& [upper, lower, theta] = problem.parameters;
  const double range =
      1 - std::log(first_point(problem)) - std::log((DoubleDouble(1) - edge_of(problem)).hi);
  double spread = 0;
  for (const ComplexDD& a : upper) {
    for (const ComplexDD& b : lower) spread = std::max(spread, modulus(a - b));
  }
  const double steps = 5 +
                       range * ((problem.p() < problem.q() ? 0.5 : 2) +
                                problem.top_depth * static_cast<double>(problem.q()) / 8) +
                       half_waves(problem);
  const double band = size.reach * kNodes;
  const StepPlan elimination{steps, 5e3 + size.states * kNodes * (100 + band * (10 + band / 8)),
                             32 * size.states * kNodes * band, true};
  const double lagged = spread * problem.top_depth + theta.hi * size.partners / size.states / 2;
  StepPlan sweeps{std::max(steps, range * lagged / 4),
                  5e3 + size.states * (200 + kUsualSweeps * 30) +
                      kUsualSweeps * (size.entries + size.partners + size.segments),
                  size.states * (kNodes + 2) * sizeof(Nodes), false};
  sweeps.step_work *= costs::memory_factor(size.states);
  const bool eliminates = problem.p() < problem.q() || elimination.steps * elimination.step_work <
                                                           sweeps.steps * sweeps.step_work;
  StepPlan plan = eliminates ? elimination : sweeps;
  plan.bytes += size.bytes(sizeof(double)) * 0.6;
  return plan;
}

double fastest_growth(const LabelProblem& problem, const std::vector<Pairing>& paired, double w) {
  if (problem.q() == 0 || (problem.closing && problem.p() == problem.q())) return -kInfinity;
  const DoubleDouble edge = edge_of(problem);
  double fastest = 0;
  for (const Pairing& z : paired) {
    const double gap = problem.saturates() ? (edge - z.value.re).hi : 0;
    fastest += z.count * frozen_growth(problem.parameters, z.value.re.hi / (gap + w));
  }
  return fastest * w / (edge.hi + w);
}

}  // namespace matpfq
