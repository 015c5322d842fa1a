// Implicit steps in double-double, for p = q. Far out at negative eigenvalues the function falls
// faster than other solutions of its system, by a power of t that grows like the square of their
// number, and the errors of steps in doubles grow by as much.
#include <algorithm>
#include <utility>

#include "ode/refined_steps.h"
#include "pfq/labels/label_slopes.h"
#include "pfq/labels/step_plan.h"
#include "pfq/labels/taylor_continuation.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// The roughness of the first run. Each further run has that much less, and so steps half as long,
// whose errors are smaller by 2^12 or more.
constexpr double kFirstRoughness = 1e-13;
constexpr double kFiner = 2e-4;
constexpr int kMostRuns = 5;
// The distance between two runs may be small by chance, once both are down to their rounding.
constexpr double kMargin = 10;
constexpr double kFirstRefinedStep = 0.05;

FactoredSum run(const Series& series, const LabelProblem& problem, Solver solver, int number,
                Meter& meter) {
  const double roughness = kFirstRoughness * std::pow(kFiner, number);
  LinearSystem<DoubleDouble> system = label_system<DoubleDouble>(problem, meter);
  if (number % 2 == 1) system.jitter();
  const std::vector<Pairing> paired = paired_products(problem, true);
  LinearSystem<double> rounded = label_system<double>(problem, meter);
  OwnSlopes slopes = take_slopes(problem, rounded);
  const double start = first_point(problem);
  RefinedSteps steps(std::move(system), slopes.top, std::move(rounded), std::move(slopes.below_top),
                     start, solver, meter);
  DoubleDouble divided = slopes.top * exact_sum(1, -start);
  double power = 0;
  for (double t = start, share = kFirstRefinedStep; t < 1;) {
    meter.require({share < kShortestStep ? kInfinity : 0, 0}, "`x` calls for many steps");
    const double next = std::min(1.0, t * (1 + share));
    const DoubleDouble h = exact_sum(next, -t) / t;
    const double found = steps.attempt(t, h, power, roughness);
    share = h.hi * std::clamp(0.8 * std::pow(roughness / found, 1.0 / kNodes), 0.3, 1.5);
    if (!(found <= roughness)) continue;
    const double measured = power + steps.further_power();
    const double hidden = fastest_growth(problem, paired, 1 / next) - measured;
    if (hidden > 0) share = std::min(share, 0.5 * kResolved / hidden);
    if (hidden * h.hi > kResolved) continue;
    steps.accept();
    divided += precise_log(h + 1.0) * power;
    power = measured;
    t = next;
  }
  FactoredSum result{{}, {ComplexDD(divided), 0}};
  Sum& sum = result.sum;
  sum.value = scaled_of(steps.system().mean(steps.values().data()), steps.system().exponents[0]);

  sum.bits = kDoubleDoubleBits;
  sum.slopes = slopes_at_end(series, steps.system(), steps.values());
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

FactoredSum value_of(const Job& job, Meter& meter) {
  const Series& series = job.series;
  // A run takes about this many times the work of the one before.
  constexpr double kDearer = 2.5;
  meter.tighten(kPatience * refined_cost({series}).work);
  const LabelProblem problem = label_problem(series);
  const Solver solver = plan_steps(problem).solver;
  FactoredSum last = run(series, problem, solver, 0, meter);
  for (int number = 1;; ++number) {
    const double work_before = meter.job_work();
    FactoredSum next = run(series, problem, solver, number, meter);
    FactoredSum result = next;
    Sum& sum = result.sum;
    sum.rounding = distance_between(next, last) * kMargin;
    add_distance(sum.slopes, last.sum.slopes, kMargin);
    const double error = std::max(sum.relative(sum.rounding), relative_error(sum.slopes));
    if (error < kGoodEnough || number + 1 == kMostRuns ||
        !meter.allows({kDearer * (meter.job_work() - work_before), 0})) {
      return result;
    }
    last = std::move(next);
  }
}

}  // namespace

extern const Engine kRefinedSteps{"refined steps",  "recurrence",   Turn::repair,
                                  refined_obstacle, refined_cost,   describe_steps,
                                  nullptr,          continued_form, value_of};

}  // namespace matpfq
