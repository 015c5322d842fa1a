#include "plan/evaluate.h"

#include <string>
#include <utility>

#include "engines/continuation.h"
#include "plan/choose.h"
#include "plan/forecast.h"
#include "run/failure.h"
#include "series/transform.h"

namespace matpfq {

namespace {

// Above this error another attempt is worth its time.
constexpr double kGoodEnough = 1e-10;
// What further attempts may cost, however quick the first was. Continuation nearly always succeeds.
constexpr double kFreeWork = 2e9;
constexpr double kFreeWorkToContinue = 1e10;

// Whether cancellation, and not just a long sum, has cost more digits than the tolerance allows.
bool is_spoiled(const Sum& sum, double tolerance) {
  const double allowed = std::max({tolerance, 1e-12, 8 * term_error(sum.degree, false)});
  return sum.value.is_zero() || !(sum.relative(sum.rounding) <= std::min(allowed, 1e-9));
}

// Each attempt raises an error if it cannot start.
class Evaluation {
 public:
  Evaluation(const Request& request, Workspace& workspace, Meter& meter)
      : request_(request), workspace_(workspace), meter_(meter) {}

  void try_form(const Form& form, Method excluded = Method::automatic) {
    const Series& series = form.series;
    std::optional<Forecast> forecast;
    if (!request_.degree) forecast = make_forecast(series, request_.tolerance);
    const double last = std::min<double>(request_.degree.value_or(0), series.shape.size());
    const Shape& needed = forecast ? forecast->significant : series.shape;
    const Extent likely{forecast ? forecast->likely : last, !forecast, needed};
    const Extent least{forecast ? forecast->least : last, !forecast, needed};

    const bool automatic = request_.method == Method::automatic;
    const Method method =
        automatic ? choose_engine(series, likely, meter_.settings(), excluded) : request_.method;
    if (const char* why = automatic ? nullptr : obstacle(method, series, likely)) {
      throw Failure(Fault::input, std::string("`method = \"") + method_name(method) +
                                      "\"` cannot do this job: " + why + ".");
    }
    const bool may_narrow = forecast && method == Method::jack && !narrowed_;
    std::optional<Form> narrow;
    if (const auto shape = may_narrow ? narrowed_shape(series.shape, *forecast) : std::nullopt) {
      narrow = form;
      narrow->series.full_shape = std::exchange(narrow->series.shape, *shape);
      narrowed_ = true;
    }
    // A first attempt is worth making if it can give some digits, a later one if it can give all.
    try_engine(method, narrow ? *narrow : form, best_ ? likely : least,
               {forecast ? &*forecast : nullptr, static_cast<int>(last), request_.tolerance,
                request_.keep_terms});
  }

  void try_continuation(const Series& series) {
    const Cost cost = continuation_cost(series);
    if (!meter_.allows(cost)) {
      meter_.refuse(cost, "`x` calls for many steps, with " +
                              std::to_string(series.x.groups().size()) +
                              " distinct eigenvalue(s) among " + std::to_string(series.x.rank()));
    }
    Result result =
        result_of(continue_analytically(series, meter_), method_name(Method::recurrence), true);
    result.transformation = "continuation";
    if (request_.keep_terms) result.terms = {result.value};
    keep_if_better(std::move(result));
  }

  // Partitions have no subtraction of their own, so they may succeed where a recurrence did not;
  // and all of them, where the significant ones did not.
  void try_partitions(const Form& form) {
    const bool for_recurrence = request_.method == Method::automatic && recurrence_lost_digits_;
    if (for_recurrence || (narrowed_ && best_)) try_form(form, Method::recurrence);
  }

  // Makes one attempt, unless the result is good already. Once there is a result, further attempts
  // together get a few seconds, or a multiple of the work so far.
  template <class Attempt>
  void improve(const Attempt& attempt, double free_work = kFreeWork) {
    // A long sum's own rounding is not worth a second attempt.
    const double unavoidable = best_ ? std::min(2 * term_error(best_->degree, false), 3e-9) : 0;
    if (best_ && best_->error <= std::max({kGoodEnough, request_.tolerance, unavoidable})) return;
    if (best_) meter_.tighten(std::max(free_work, 20 * meter_.job_work()));
    try {
      attempt();
    } catch (const Failure& failure) {
      if (!failure_) failure_ = failure;
    }
  }

  Result result() && {
    if (!best_) throw Failure(*failure_);
    return std::move(*best_);
  }

 private:
  void try_engine(Method method, const Form& form, const Extent& extent, const Goal& goal) {
    Cost cost = estimate_cost(method, form.series, extent, best_.has_value());
    cost.work += 40 * extent.degree;
    if (goal.keep_terms) cost.memory += 100 * extent.degree;
    if (!meter_.allows(cost) || extent.degree > 2e9) {
      meter_.refuse(cost, describe_size(method, form.series, extent));
    }

    for (const bool double_double : {false, true}) {
      const Sum sum = run_engine(method, form.series, double_double, goal);
      keep_if_better(with_factor(result_of(sum, method_name(method), double_double), form));
      recurrence_lost_digits_ = recurrence_lost_digits_ || sum.rounding * 0.9 < sum.noise;
      if (double_double || !is_spoiled(sum, request_.tolerance)) return;
      const Extent reached{1.0 * sum.degree, extent.is_given, extent.needed};
      if (!meter_.allows(estimate_cost(method, form.series, reached, true))) return;
    }
  }

  Sum run_engine(Method method, const Series& series, bool double_double, const Goal& goal) {
    if (series.shape.rows() == 0 || (goal.forecast == nullptr && goal.last_degree == 0)) {
      return degree_zero(series, goal);
    }
    const EngineSetup setup{series, goal.last_degree, double_double, workspace_, meter_};
    return sum_series(series, *make_engine(method, setup), double_double, goal, meter_);
  }

  // Relative errors cannot tell two meaningless results apart, so absolute ones are compared.
  void keep_if_better(Result result) {
    const auto log_error = [](const Result& r) {
      return std::log(r.error) + (r.value.is_zero() ? 0 : r.log_modulus);
    };
    if (!best_ || log_error(result) < log_error(*best_) || std::isnan(log_error(*best_))) {
      best_ = std::move(result);
    }
  }

  const Request& request_;
  Workspace& workspace_;
  Meter& meter_;
  std::optional<Result> best_;
  std::optional<Failure> failure_;  // the first
  bool recurrence_lost_digits_ = false;
  bool narrowed_ = false;
};

}  // namespace

Result evaluate(const Request& request, Series series, Workspace& workspace, Meter& meter) {
  meter.begin_job();
  check_poles(series, request.parameters, request.degree ? *request.degree : kInfinity);
  Evaluation evaluation(request, workspace, meter);
  if (request.degree) {
    const Form form{std::move(series)};
    evaluation.improve([&] { evaluation.try_form(form); });
    evaluation.improve([&] { evaluation.try_partitions(form); });
    return std::move(evaluation).result();
  }

  const bool automatic = request.method == Method::automatic;
  const auto continues = [&] {
    return (automatic || request.method == Method::recurrence) && can_continue(series);
  };
  const auto continuation = [&] {
    if (continues()) evaluation.try_continuation(series);
  };
  const std::vector<Form> forms = convergent_forms(series, automatic);
  if (forms.empty() && !continues()) {
    throw Failure(Fault::divergent,
                  "The series diverges: " + divergence(series) + ". Give `m` to truncate it.");
  }
  const bool is_long = forms.empty() || outlasts_continuation(forms[0].series, series);
  if (is_long) evaluation.improve(continuation);
  for (const Form& form : forms) {
    evaluation.improve([&] { evaluation.try_form(form); });
    if (!is_long && &form == forms.data()) evaluation.improve(continuation, kFreeWorkToContinue);
  }
  if (!forms.empty()) evaluation.improve([&] { evaluation.try_partitions(forms[0]); });
  return std::move(evaluation).result();
}

}  // namespace matpfq
