#include "pfq/plan/attempts.h"

#include <utility>

#include "pfq/engine/rising_precision.h"
#include "pfq/plan/forecast.h"
#include "pfq/series/tail_bound.h"
#include "run/costs.h"

namespace matpfq {

namespace {

constexpr double kTermBytes = 100;
constexpr double kMostDegrees = 2e9;

// Whether cancellation, and not just a long sum, has cost more digits than the tolerance allows.
bool is_spoiled(const Sum& sum, double tolerance) {
  const double allowed =
      std::max({tolerance, 1e-12, 8 * term_error(sum.degree, kDoubleBits).value()});
  return sum.value.is_zero() || !(sum.relative(sum.rounding) <= std::min(allowed, 1e-9));
}

// Relative errors cannot tell two meaningless results apart, so absolute ones are compared. But
// steps that have followed another solution can be wrong by any factor, so a result with right
// digits always wins.
bool is_better(const Result& result, const Result& best) {
  constexpr double kSomeDigits = 0.01;
  const auto log_error = [](const Result& r) {
    return std::log(r.error) + (r.value.is_zero() ? 0 : r.log_modulus.hi);
  };
  const auto has_digits = [](const Result& r) {
    return r.error < kSomeDigits && !r.value.is_zero();
  };
  if (has_digits(result) && has_digits(best)) return result.worst_error() < best.worst_error();
  if (has_digits(result) || has_digits(best)) return result.error < best.error;
  return !(log_error(best) <= log_error(result)) && !std::isnan(log_error(result));
}

}  // namespace

// How far a series goes.
struct Attempts::SeriesPlan {
  const Request& request;
  const Series& series;
  std::optional<Forecast> forecast;
  double last = 0;  // without a forecast
  double work = 0;  // foreseen

  Extent extent(double Degrees::*degree) const {
    return forecast ? Extent{*forecast.*degree, false, forecast->significant}
                    : Extent{last, true, series.shape};
  }
  Goal goal() const {
    return {forecast ? &*forecast : nullptr, static_cast<int>(last), request.tolerance,
            request.keep_terms};
  }

  Cost cost(const Engine& engine, const Job& job) const {
    Cost cost = engine.cost(job);
    cost.work += degree_work(job.series) * job.extent.degree;
    if (request.keep_terms) cost.memory += kTermBytes * job.extent.degree;
    return cost;
  }

  void require(const Engine& engine, const Job& job, const Meter& meter) const {
    const Cost needed = cost(engine, job);
    if (!meter.allows(needed) || job.extent.degree > kMostDegrees)
      meter.refuse(needed, engine.describe(job));
  }
};

// The tables that a batch shares are whole after a refusal, but not after a stop.
Offer Attempts::offer_of(const Engine& engine, const Cost& cost, std::function<void()> run) {
  Offer offer{&engine.route, cost, std::move(run)};
  offer.discard = [this] {
    if (meter_.is_exhausted()) workspace_ = Workspace(workspace_.serves_batch());
  };
  return offer;
}

Attempts::SeriesPlan Attempts::plan_series(const Form& form) const {
  const Series& series = form.series;
  if (!request_.degree) return {request_, series, make_forecast(series, request_.tolerance)};
  const double last = std::min<double>(*request_.degree, series.shape.size());
  // One who names a method, or wants the terms, gets them all.
  if (request_.method != nullptr || request_.keep_terms)
    return {request_, series, std::nullopt, last};
  return {request_, series, std::nullopt, bound_tail(series, last, kEpsilon<double> / 2).degree};
}

std::optional<Offer> Attempts::by_terms(const Form& form, bool may_subtract) {
  const Series& series = form.series;
  if (series.shape.rows() == 0 || request_.degree == 0) {
    return Offer{&routes::kClosedForm, {}, [this, &form] {
                   keep({degree_zero(form.series, request_.keep_terms)}, form, nullptr, 0);
                 }};
  }
  SeriesPlan plan = plan_series(form);
  const Job job{series, plan.extent(&Degrees::likely)};
  const Engine* const engine = engines_.cheapest(job, may_subtract);
  if (engine == nullptr) return std::nullopt;
  const Cost cost = plan.cost(*engine, job);
  plan.work = cost.work;
  return offer_of(*engine, cost, [this, &form, engine, plan = std::move(plan)] {
    run_series(*engine, form, plan);
  });
}

void Attempts::run_series(const Engine& engine, Form form, const SeriesPlan& plan) {
  Series& series = form.series;
  if (plan.forecast && engine.route.has(Route::kPrunes) && !narrowed_) {
    if (const auto shape = narrowed_shape(series.shape, *plan.forecast)) {
      series.full_shape = std::exchange(series.shape, *shape);
      narrowed_ = true;
    }
  }
  // A first attempt is worth making if it can give some digits, a later one if it can give all.
  const Extent extent = plan.extent(best ? &Degrees::likely : &Degrees::least);
  plan.require(engine, {series, extent, best ? kDoubleDoubleBits : kDoubleBits}, meter_);

  const Sum sum = sum_once(engine, form, plan, kDoubleBits);
  if (!is_spoiled(sum, request_.tolerance) && best->slope_error < kGoodEnough) return;
  const Job job{series, {1.0 * sum.degree, extent.is_given, extent.needed}, kDoubleDoubleBits};
  const Engine* const wider = engines_.of_method(engine.route.method).cheapest(job);
  if (wider == nullptr) return;
  const Cost cost = plan.cost(*wider, job);
  const auto again = [this, wider, cost](const Form& form, SeriesPlan plan) {
    plan.work += cost.work;
    if (meter_.allows(cost)) sum_once(*wider, form, plan, kDoubleDoubleBits);
  };
  if (cost.work < costs::kQuick || best->worst_error() < kGoodEnough) return again(form, plan);
  // It is too long to start without a look at the other ways.
  Offer later =
      offer_of(*wider, cost, [again, form = std::move(form), plan] { again(form, plan); });
  later.chance = chance_of_series();
  planner_.add(std::move(later));
}

Sum Attempts::sum_once(const Engine& engine, const Form& form, const SeriesPlan& plan, int bits) {
  FactoredSum found{sum_terms(engine, form.series, bits, plan.goal())};
  keep(found, form, &engine, plan.work);
  const Sum& sum = found.sum;
  recurrence_cancelled_ = recurrence_cancelled_ || sum.rounding * 0.9 < sum.noise;
  if (sum.relative(sum.rounding) > 1)
    cancelled_bits_ = std::max(cancelled_bits_, bits + sum.rounding.log_size() / kLog2.hi);
  return std::move(found.sum);
}

Sum Attempts::sum_terms(const Engine& engine, const Series& series, int bits, const Goal& goal) {
  const double likely =
      goal.forecast != nullptr ? std::min(goal.forecast->likely, kMostDegrees) : 0;
  const TermSetup setup{series,     goal.last_degree, bits,
                        workspace_, meter_,           static_cast<int>(likely)};
  return sum_series(series, *engine.terms(setup), bits, goal, meter_);
}

std::optional<Offer> Attempts::by_long_terms(const Engine& engine, const Form& form) {
  if (form.series.shape.rows() == 0) return std::nullopt;
  SeriesPlan plan = plan_series(form);
  // The length overshoots by up to a factor of two, and the shorter runs cost as much as the last.
  const auto bits = static_cast<int>(std::min(kUsualBits + 2 * cancelled_bits_, 2.0 * kMostBits));
  const Job job{form.series, plan.extent(&Degrees::likely), bits};
  if (engine.obstacle(job) != nullptr) return std::nullopt;
  const Cost cost = plan.cost(engine, job);
  plan.work = cost.work;
  return offer_of(engine, cost, [this, &engine, &form, plan = std::move(plan)] {
    plan.require(engine, {form.series, plan.extent(&Degrees::likely), kUsualBits}, meter_);
    const auto run = [&] { return sum_terms(engine, form.series, Precision::bits(), plan.goal()); };
    keep({in_long_floats(run, meter_)}, form, &engine, plan.work);
  });
}

std::optional<Offer> Attempts::by_value(const Engine& engine, const Form& form) {
  Job job{form.series};
  job.tolerance = request_.tolerance;
  job.workspace = &workspace_;
  if (form.series.shape.rows() == 0 || engine.obstacle(job) != nullptr) return std::nullopt;
  const Cost cost = engine.cost(job);
  return offer_of(engine, cost, [this, &engine, &form, job, cost] {
    if (!meter_.allows(cost)) meter_.refuse(cost, engine.describe(job));
    keep(engine.value(job, meter_), form, &engine, cost.work);
  });
}

void Attempts::keep(const FactoredSum& found, const Form& form, const Engine* engine, double work) {
  Result result = result_of(found.sum, form.factor * found.factor);
  result.method = request_.method != nullptr ? request_.method : methods::kRecurrence;
  if (engine != nullptr) {
    result.method = engine->route.method;
    result.route = &engine->route;
    if (engine->value != nullptr && request_.keep_terms) result.terms = {result.value};
  }
  if (form.is_closed) result.method = form.name;
  result.transformation = form.name;
  result.work = work;
  result.error = infinite_if_nan(result.error);
  if (given_.wanted.any()) {
    result.slopes = slopes_of(found.sum, form, given_);
    result.slope_error = infinite_if_nan(relative_error(result.slopes, request_.known_slope));
  }
  if (!best || is_better(result, *best)) best = std::move(result);
}

}  // namespace matpfq
