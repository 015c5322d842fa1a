// The engines of implicit steps, whose error is the distance between runs.
// Methods for pFq, "Steps".
//
// Far out at negative eigenvalues, with p = q, the function falls faster than other solutions of
// its system, by a power of t that grows like the square of their number. The errors of steps in
// doubles grow by as much, so the refined steps are in double-double.
#include <algorithm>
#include <utility>

#include "ode/radau.h"
#include "pfq/labels/label_steps.h"
#include "pfq/labels/taylor_continuation.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// The distance between two runs may be small by chance.
constexpr double kDistanceMargin = 10;

Cost implicit_cost(const Job& job) {
  const LabelProblem problem = label_problem(job.series);
  const StepPlan plan = plan_steps(problem);
  return {(is_stable(problem) ? 1 : 2) *
              (label_size(problem).setup_work() + plan.steps * plan.step_work),
          plan.bytes};
}

// The first run's error is below rounding. A later one starts elsewhere, takes other steps and has
// its coefficients moved. It also ends its sweeps sooner: what they leave undone has one sign at
// every step, and would be the same in both runs.
constexpr std::array<LabelRunSetup, 3> kPlainRuns{
    {{0.9, 2e-10, 1e-14, false}, {0.7, 6e-10, 8e-14, true}, {0.5, 1e-9, 8e-14, true}}};

FactoredSum take_steps(const Job& job, Meter& meter) {
  // One error that has grown has a sign and a size by chance, so two runs may share it. Where it
  // could matter, a third is made.
  constexpr double kHarmlessDistance = 1e-11;
  const Series& series = job.series;
  const double work = implicit_cost({series}).work;
  meter.tighten(kPatience * work);
  FactoredSum result = run_label_steps<double>(series, kPlainRuns[0], meter);
  if (is_stable(label_problem(series))) return result;
  for (const int run : {1, 2}) {
    const FactoredSum other = run_label_steps<double>(series, kPlainRuns[run], meter);
    const Magnitude distance = distance_between(result, other);
    result.sum.rounding += distance * kDistanceMargin;
    add_distance(result.sum.slopes, other.sum.slopes, kDistanceMargin);
    if (result.sum.relative(distance) < kHarmlessDistance || !meter.allows({work, 0})) break;
  }
  return result;
}

const char* refined_obstacle(const Job& job) {
  if (const char* why = implicit_obstacle(job)) return why;
  if (job.series.order() != 1) return "it needs as many parameters in `a` as in `b`";
  return recessive_bits(job.series) > kDoubleDoubleBits ? kRecessive : nullptr;
}

Cost refined_cost(const Job& job) {
  const LabelProblem problem = label_problem(job.series);
  const LabelSize size = label_size(problem);
  const StepPlan plan = plan_steps(problem);
  const double residual =
      costs::kRefinedState * size.states + costs::kRefinedEntry * (size.entries + size.partners);
  return {costs::kRefinedRuns * (size.setup_work() + plan.steps * (plan.step_work + residual)),
          plan.bytes + size.bytes(sizeof(DoubleDouble)) + 4 * sizeof(Nodes) * size.states};
}

// Each further run has steps half as long, whose errors are smaller by 2^12 or more. The error of a
// step is far below its roughness, and that of its equations must be too.
FactoredSum refined_run(const Series& series, int number, Meter& meter) {
  constexpr double kFirstRoughness = 1e-13;
  constexpr double kFiner = 2e-4;
  constexpr double kShareOfRoughness = 1e-4;
  const double roughness = kFirstRoughness * std::pow(kFiner, number);
  return run_label_steps<DoubleDouble>(
      series, {1, roughness, kShareOfRoughness * roughness, number % 2 == 1}, meter);
}

FactoredSum take_refined_steps(const Job& job, Meter& meter) {
  constexpr int kMostRuns = 5;
  // A run takes about this many times the work of the one before.
  constexpr double kWorkRatio = 2.5;
  const Series& series = job.series;
  meter.tighten(kPatience * refined_cost({series}).work);
  FactoredSum last = refined_run(series, 0, meter);
  for (int number = 1;; ++number) {
    const double work_before = meter.job_work();
    FactoredSum next = refined_run(series, number, meter);
    FactoredSum result = next;
    Sum& sum = result.sum;
    sum.rounding = distance_between(next, last) * kDistanceMargin;
    add_distance(sum.slopes, last.sum.slopes, kDistanceMargin);
    const double error = std::max(sum.relative(sum.rounding), relative_error(sum.slopes));
    if (error < kGoodEnough || number + 1 == kMostRuns ||
        !meter.allows({kWorkRatio * (meter.job_work() - work_before), 0})) {
      return result;
    }
    last = std::move(next);
  }
}

}  // namespace

extern const Engine kImplicitSteps{
    routes::kImplicitSteps, implicit_obstacle, implicit_cost, describe_steps, nullptr,
    continued_form,         take_steps};
extern const Engine kRefinedSteps{routes::kRefinedSteps, refined_obstacle, refined_cost,
                                  describe_steps,        nullptr,          continued_form,
                                  take_refined_steps};

}  // namespace matpfq
