#include "series/evaluate.h"

#include <string>
#include <utility>

#include "run/failure.h"
#include "series/choose.h"
#include "series/transform.h"

namespace matpfq {

namespace {

// Above this error another engine or another form is worth its time.
constexpr double kGoodEnough = 1e-10;
// A second attempt may cost this much, or a hundred times the first, whichever is more.
constexpr double kFreeWork = 2e9;

double log_modulus(const Scaled<Exact>& z) {
  const Exact excess = z.value() - Exact(1);
  if (!(modulus(excess) < 0.5)) return z.log_size();
  return std::log1p((excess.re * (excess.re + 2.0) + excess.im * excess.im).hi) / 2;
}

Result result_of(const Sum& sum, Method method, bool double_double) {
  const double error = sum.relative(sum.rounding + sum.truncation) + kEpsilon<double>;
  return {sum.value.as<Complex<double>>(), log_modulus(sum.value), std::isnan(error) ? kInfinity : error,
          sum.degree, sum.finished, double_double, method_name(method), "none", sum.terms};
}

// Whether cancellation, and not just a long sum, has cost more digits than the tolerance allows.
bool is_spoiled(const Sum& sum, double tolerance) {
  const double allowed = std::max({tolerance, 1e-12, 8 * term_error(sum.degree, false)});
  return sum.value.is_zero() || !(sum.relative(sum.rounding) <= std::min(allowed, 1e-9));
}

Result with_factor(Result result, const Form& form) {
  result.transformation = form.name;
  if (form.is_closed) result.method = form.name;
  if (is_zero(form.log_factor)) return result;
  if (!std::isfinite(modulus(form.log_factor))) {
    throw Failure(Fault::too_large, "The job is too large: even the logarithm overflows for this `x`.");
  }
  const DoubleDouble angle = form.log_factor.im;
  const Complex<double> turn = Complex<double>(std::cos(angle.hi), std::sin(angle.hi)) *
                               Complex<double>(std::cos(angle.lo), std::sin(angle.lo));
  const Term factor = Term(turn) * scaled_exp<double>(form.log_factor.re);
  result.value = result.value * factor;
  if (std::isfinite(result.log_modulus)) result.log_modulus = (form.log_factor.re + result.log_modulus).hi;
  result.error += form.factor_error;
  for (Term& term : result.terms) term = term * factor;
  return result;
}

class Evaluation {
 public:
  Evaluation(const Request& request, Workspace& workspace, Meter& meter)
      : request_(request), workspace_(workspace), meter_(meter) {}

  // Raises an error if the form's first engine cannot start and there is no result yet.
  void try_form(const Form& form) {
    const Series& series = form.series;
    std::optional<Forecast> forecast;
    if (!request_.degree) forecast = make_forecast(series, request_.tolerance);
    const double last = std::min<double>(request_.degree.value_or(0), series.shape.size());
    const Shape& significant = forecast ? forecast->significant : series.shape;
    const Extent likely{forecast ? forecast->likely : last, !forecast, significant};
    const Extent least{forecast ? forecast->least : last, !forecast, significant};
    const Goal goal{forecast ? &*forecast : nullptr, request_.tolerance, request_.keep_terms};

    const bool automatic = request_.method == Method::automatic;
    const Method method = automatic ? choose_engine(series, likely, meter_.settings()) : request_.method;
    if (const char* why = automatic ? nullptr : obstacle(method, series, likely)) {
      throw Failure(Fault::input, std::string("`method = \"") + method_name(method) +
                                      "\"` cannot do this job: " + why + ".");
    }
    try_engine(method, form, least, goal);
    // Partitions have no subtraction of their own, so they may succeed where a recurrence did not.
    if (automatic && method == Method::recurrence && !is_done()) {
      try_engine(choose_engine(series, likely, meter_.settings(), method), form, likely, goal);
    }
  }

  bool is_done() const { return best_ && best_->error <= std::max(kGoodEnough, request_.tolerance); }
  std::optional<Result>& best() { return best_; }

 private:
  void try_engine(Method method, const Form& form, const Extent& extent, const Goal& goal) {
    Cost cost = estimate_cost(method, form.series, extent, false);
    cost.work += 40 * extent.degree;
    if (goal.keep_terms) cost.memory += 100 * extent.degree;
    if (best_ && cost.work > std::max(kFreeWork, 100 * first_work_)) return;
    if (!meter_.allows(cost) || extent.degree > 2e9) {
      if (best_) return;
      meter_.refuse(cost, describe_size(method, form.series, extent));
    }
    if (!best_) first_work_ = cost.work;

    const int last_degree = extent.is_given ? static_cast<int>(extent.degree) : 0;
    for (const bool double_double : {false, true}) {
      const Sum sum = sum_series(method, {form.series, last_degree, double_double, workspace_, meter_}, goal);
      keep_if_better(with_factor(result_of(sum, method, double_double), form));
      if (double_double || !is_spoiled(sum, request_.tolerance)) return;
      const Extent reached{1.0 * sum.degree, extent.is_given, extent.significant};
      if (!meter_.allows(estimate_cost(method, form.series, reached, true))) return;
    }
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
  double first_work_ = 0;
};

}  // namespace

Result evaluate(const Request& request, Series series, Workspace& workspace, Meter& meter) {
  meter.begin_job();
  check_poles(series, request.parameters, request.degree ? *request.degree : kInfinity);
  Evaluation evaluation(request, workspace, meter);
  std::vector<Form> forms;
  if (request.degree) {
    forms.push_back({std::move(series)});
  } else {
    forms = convergent_forms(std::move(series), request.method == Method::automatic);
  }
  std::optional<Failure> first_failure;
  for (const Form& form : forms) {
    try {
      evaluation.try_form(form);
    } catch (const Failure& failure) {
      if (!first_failure) first_failure = failure;
    }
    if (evaluation.is_done()) break;
  }
  std::optional<Result>& best = evaluation.best();
  if (!best) throw Failure(*first_failure);
  return std::move(*best);
}

}  // namespace matpfq
