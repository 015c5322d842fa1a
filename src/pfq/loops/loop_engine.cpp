// The loop equations as an engine. Of many eigenvalues they also take the numbers as they are
// given, since sorting those and planning a series would take far longer than the equations do.
// Methods for pFq, "The loop equations".
#include <set>
#include <utility>

#include "pfq/engine/engine.h"
#include "pfq/loops/loop_value.h"

namespace matpfq {

namespace {

constexpr std::size_t kLeastDirectRows = 256;
// With a narrower margin the result is unlikely to stand without a look at the other engines.
constexpr double kMostDirectNarrowness = 25;

const char* loop_obstacle(const Job& job) {
  const Series& series = job.series;
  if (series.y || series.restricted || series.rank() == 0 ||
      !has_loop_equation(series.parameters) || !series.x.is_real())
    return "it needs 0F1, 1F1 or 2F1 of one matrix, with real parameters and eigenvalues";
  return LoopProblem(series).obstacle();
}

FactoredSum value_by_loops(const Job& job, Meter& meter) {
  if (auto found = loop_value(LoopProblem(job.series), job.tolerance, meter))
    return std::move(*found);
  throw too_large(describe_spectrum(job) +
                  ", and the loop equations give no two digits for these parameters");
}

// Whether the first few eigenvalues alone are too many distinct ones for an exact engine.
bool is_beyond_exact(const std::vector<Mass>& masses) {
  constexpr std::size_t kMostExact = 30;
  std::set<double> distinct;
  for (std::size_t i = 0; i < kLeastDirectRows && distinct.size() <= kMostExact; ++i)
    distinct.insert(masses[i].site.z);
  return distinct.size() > kMostExact;
}

// A small logarithm is left to the series, which are quick there and keep its relative accuracy.
std::optional<Gradient> direct_element(const LoopProblem& problem, double tolerance, Meter& meter) {
  if (problem.obstacle() != nullptr || narrowness(problem) > kMostDirectNarrowness ||
      !meter.allows(loop_cost(problem)))
    return std::nullopt;
  const std::optional<FactoredSum> found = loop_value(problem, tolerance, meter);
  if (!found) return std::nullopt;
  Gradient gradient{result_of(found->sum, found->factor)};
  gradient.value.method = methods::kLoops;
  gradient.value.work = loop_cost(problem).work;
  gradient.error = relative_error(found->sum.slopes);
  const double log = std::fabs(gradient.value.log_modulus.hi);
  const double enough =
      std::max(is_beyond_exact(problem.masses) ? kTrustedError : kGoodEnough, tolerance);

  if (log < 1 || gradient.value.error > enough * sure_allowance(log) || gradient.error > enough)
    return std::nullopt;
  gradient.x.reserve(found->sum.slopes.size());
  for (const Slope& slope : found->sum.slopes) gradient.x.emplace_back(slope.value.re.hi);
  return gradient;
}

void direct_batch(const Call& call, bool with_gradient, const Settings& settings,
                  const Keeper& keep) {
  if (call.x.rows < kLeastDirectRows || call.x.repeats != 1 || call.y || call.within ||
      call.request.degree || call.request.keep_terms) {
    return;
  }
  Meter meter(settings);
  for (std::size_t i = 0; i < call.count(); ++i) {
    const Parameters parameters = call.parameters(i);
    const Numbers x = call.x.column(i);
    if (call.is_missing(i) || !has_loop_equation(parameters) ||
        (x.is_complex && !is_real_by_rounding(x, 0)))
      continue;
    const Meter::Budget budget(meter);
    meter.set_batch_position(static_cast<double>(i), static_cast<double>(call.count()));
    if (auto found = direct_element({parameters, x, with_gradient}, call.request.tolerance, meter))
      keep(i, std::move(*found));
  }
}

}  // namespace

extern const Engine kDirectLoops{
    routes::kDirectLoops, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, direct_batch};
extern const Engine kLoops{
    routes::kLoops,
    loop_obstacle,
    [](const Job& job) { return loop_cost(LoopProblem(job.series), job.tolerance); },
    describe_spectrum,
    nullptr,
    [](const Series& series) { return Form{series}; },
    value_by_loops};

}  // namespace matpfq
