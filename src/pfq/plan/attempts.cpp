#include "pfq/plan/attempts.h"

#include <string>
#include <utility>

#include "pfq/determinant/determinant.h"
#include "pfq/engine/rising_precision.h"
#include "pfq/labels/implicit_continuation.h"
#include "pfq/labels/taylor_continuation.h"
#include "pfq/minors/minor_series.h"
#include "pfq/plan/choose.h"
#include "pfq/plan/forecast.h"
#include "run/failure.h"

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

// An attempt that does not fit in memory comes after any that does.
double work_of(const Cost& cost, const Meter& meter) {
  return std::isnan(cost.work)                       ? kInfinity
         : cost.memory > meter.settings().max_memory ? 1e30 * cost.work
                                                     : cost.work;
}

}  // namespace

// How far a series goes.
struct Attempts::SeriesPlan {
  const Request& request;
  const Series& series;
  std::optional<Forecast> forecast;

  double last() const { return std::min<double>(request.degree.value_or(0), series.shape.size()); }
  Extent extent(double Degrees::*degree) const {
    return forecast ? Extent{*forecast.*degree, false, forecast->significant}
                    : Extent{last(), true, series.shape};
  }
  Goal goal() const {
    return {forecast ? &*forecast : nullptr, static_cast<int>(last()), request.tolerance,
            request.keep_terms};
  }

  Cost cost(Method method, const Series& summed, const Extent& extent, int bits) const {
    Cost cost = estimate_cost(method, summed, extent, bits);
    cost.work += degree_work(summed) * extent.degree;
    if (request.keep_terms) cost.memory += kTermBytes * extent.degree;
    return cost;
  }

  void require(Method method, const Series& summed, const Extent& extent, int bits,
               const Meter& meter) const {
    const Cost needed = cost(method, summed, extent, bits);
    if (!meter.allows(needed) || extent.degree > kMostDegrees)
      meter.refuse(needed, describe_size(method, summed, extent));
  }
};

Attempts::SeriesPlan Attempts::plan_series(const Form& form) const {
  if (request_.degree) return {request_, form.series, std::nullopt};
  return {request_, form.series, make_forecast(form.series, request_.tolerance)};
}

Attempts::Attempt Attempts::by_series(const Form& form, Method excluded) {
  const Series& series = form.series;
  const bool automatic = request_.method == Method::automatic;
  if (series.shape.rows() == 0 || request_.degree == 0) {
    return {0, [this, &form, method = automatic ? Method::recurrence : request_.method] {
              keep_sum(degree_zero(form.series, request_.keep_terms), form, method);
            }};
  }
  SeriesPlan plan = plan_series(form);
  const Extent likely = plan.extent(&Degrees::likely);
  const Method method =
      automatic ? choose_engine(series, likely, meter_.settings(), excluded) : request_.method;
  if (const char* why = automatic ? nullptr : obstacle(method, series, likely)) {
    throw Failure(Fault::input, std::string("`method = \"") + method_name(method) +
                                    "\"` cannot do this job: " + why + ".");
  }
  if (method == Method::determinant) return by_determinant(form);
  if (!automatic && method == Method::recurrence && divides_by_zero(series, likely.last(series)))
    return by_long_series(form);
  const double work = work_of(plan.cost(method, series, likely, kDoubleBits), meter_);
  return {work, [this, &form, method, plan = std::move(plan)] { run_series(method, form, plan); }};
}

void Attempts::run_series(Method method, Form form, const SeriesPlan& plan) {
  Series& series = form.series;
  if (plan.forecast && method == Method::jack && !narrowed_ && !series.wanted.any()) {
    if (const auto shape = narrowed_shape(series.shape, *plan.forecast)) {
      series.full_shape = std::exchange(series.shape, *shape);
      narrowed_ = true;
    }
  }
  // A first attempt is worth making if it can give some digits, a later one if it can give all.
  const Extent extent = plan.extent(best_ ? &Degrees::likely : &Degrees::least);
  plan.require(method, series, extent, best_ ? kDoubleDoubleBits : kDoubleBits, meter_);
  const Sum sum = sum_once(method, form, plan, kDoubleBits);
  if (!is_spoiled(sum, request_.tolerance) && best_->slope_error < kGoodEnough) return;
  const Cost cost = plan.cost(method, series, {1.0 * sum.degree, extent.is_given, extent.needed},
                              kDoubleDoubleBits);
  const auto again = [this, method, cost](const Form& form, const SeriesPlan& plan) {
    if (meter_.allows(cost)) sum_once(method, form, plan, kDoubleDoubleBits);
  };
  if (cost.work < costs::kQuickSum || best_->worst_error() < kGoodEnough) return again(form, plan);
  postponed_ = {series_penalty() * work_of(cost, meter_),
                [again, form = std::move(form), plan] { again(form, plan); }};
}

Sum Attempts::sum_once(Method method, const Form& form, const SeriesPlan& plan, int bits) {
  Sum sum = run_engine(method, form.series, bits, plan.goal());
  keep_sum(sum, form, method);
  recurrence_lost_digits_ = recurrence_lost_digits_ || sum.rounding * 0.9 < sum.noise;
  if (sum.relative(sum.rounding) > 1)
    cancelled_bits_ = std::max(cancelled_bits_, bits + sum.rounding.log_size() / kLog2.hi);
  return sum;
}

Sum Attempts::run_engine(Method method, const Series& series, int bits, const Goal& goal) {
  const TermSetup setup{series, goal.last_degree, bits, workspace_, meter_};
  return sum_series(series, *make_engine(method, setup), bits, goal, meter_);
}

Attempts::Attempt Attempts::by_long_series(const Form& form, Method method) {
  SeriesPlan plan = plan_series(form);
  // The length overshoots by up to a factor of two, and the shorter runs cost as much as the last.
  const auto bits = static_cast<int>(std::min(kUsualBits + 2 * cancelled_bits_, 2.0 * kMostBits));
  const double work =
      work_of(plan.cost(method, form.series, plan.extent(&Degrees::likely), bits), meter_);
  return {work, [this, &form, method, plan = std::move(plan)] {
            plan.require(method, form.series, plan.extent(&Degrees::likely), kUsualBits, meter_);
            const auto run = [&] {
              return run_engine(method, form.series, Precision::bits(), plan.goal());
            };
            const Extent extent = plan.extent(&Degrees::likely);
            const double last = extent.is_given ? extent.degree : kInfinity;
            const bool is_linear = method != Method::recurrence ||
                                   !has_vanishing_divisor(label_problem(form.series, last), last);
            keep_sum(in_long_floats(run, is_linear, meter_), form, method);
          }};
}

Attempts::Attempt Attempts::by_steps(const Form& form) {
  // Steps that stay short have met something that they do not suit.
  constexpr double kPatience = 20;
  const Cost cost = steps_cost(form.series);
  return without_terms(form, Method::recurrence, cost, [this, &form, cost] {
    meter_.tighten(kPatience * cost.work);
    return take_steps(form.series, meter_);
  });
}

Attempts::Attempt Attempts::by_continuation(const Form& form, int bits) {
  const bool applies =
      bits > kDoubleDoubleBits || !has_vanishing_divisor(label_problem(form.series));
  const Cost cost = applies ? continuation_cost(form.series, bits) : Cost{kInfinity, 0};
  return without_terms(form, Method::recurrence, cost, [this, &form, bits] {
    return FactoredSum{continue_analytically(form.series, bits, meter_)};
  });
}

Attempts::Attempt Attempts::by_determinant(const Form& form) {
  return without_terms(form, Method::determinant, determinant_cost(form.series), [this, &form] {
    return FactoredSum{matpfq::by_determinant(form.series, meter_)};
  });
}

Attempts::Attempt Attempts::without_terms(const Form& form, Method method, Cost cost,
                                          std::function<FactoredSum()> compute) {
  return {work_of(cost, meter_), [this, &form, method, cost, compute = std::move(compute)] {
            const bool steps = method == Method::recurrence;
            if (!meter_.allows(cost)) {
              meter_.refuse(cost, std::string("`x` calls for ") +
                                      (steps ? "many steps" : "a large determinant") + ", with " +
                                      describe_eigenvalues(form.series));
            }
            const FactoredSum found = compute();
            Result result = result_of(found.sum, form.factor * found.factor);
            result.method = method_name(method);
            result.transformation = steps ? "continuation" : form.name;
            if (request_.keep_terms) result.terms = {result.value};
            keep_if_better(std::move(result), found.sum, form);
          }};
}

void Attempts::keep_sum(const Sum& sum, const Form& form, Method method) {
  Result result = result_of(sum, form.factor);
  result.method = form.is_closed ? form.name : method_name(method);
  result.transformation = form.name;
  keep_if_better(std::move(result), sum, form);
}

// Relative errors cannot tell two meaningless results apart, so absolute ones are compared. But
// steps that have gone astray can be wrong by any factor, so a result with right digits always
// wins.
void Attempts::keep_if_better(Result result, const Sum& sum, const Form& form) {
  constexpr double kSomeDigits = 0.01;
  if (given_.wanted.any()) {
    result.slopes = slopes_of(sum, form, given_);
    result.slope_error = relative_error(result.slopes, request_.known_slope);
  }
  const auto log_error = [](const Result& r) {
    return std::log(r.error) + (r.value.is_zero() ? 0 : r.log_modulus.hi);
  };
  const auto has_digits = [](const Result& r) {
    return r.error < kSomeDigits && !r.value.is_zero();
  };
  const bool is_better =
      !best_ ||
      (has_digits(result) && has_digits(*best_) ? result.worst_error() < best_->worst_error()
       : has_digits(result) || has_digits(*best_)
           ? result.error < best_->error
           : !(log_error(*best_) <= log_error(result)) && !std::isnan(log_error(result)));
  if (is_better) best_ = std::move(result);
}

}  // namespace matpfq
