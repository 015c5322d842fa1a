#include "api/pfq_call.h"

#include <algorithm>
#include <utility>

#include "pfq/plan/engine_table.h"
#include "pfq/plan/evaluate.h"
#include "pfq/plan/gradient.h"
#include "run/batch.h"

namespace matpfq {

namespace {

const Result kMissing{Term::zero(), kNaN, kNaN};

// Calls the job for the elements that are neither done nor missing.
void run_rest(const Call& call, const std::vector<char>& is_done, const Settings& settings,
              const Batch<Workspace>::BatchJob& job) {
  std::vector<std::size_t> rest;
  for (std::size_t i = 0; i < is_done.size(); ++i) {
    if (is_done[i] == 0 && !call.is_missing(i)) rest.push_back(i);
  }
  if (!rest.empty()) Batch<Workspace>(rest, is_done.size(), job, settings).run();
}

}  // namespace

DoubleDouble checked_theta(double alpha) {
  return DoubleDouble(1) / checked_within(alpha, "alpha", 1e-100, 1e100);
}

Request checked_request(std::optional<double> degree, double tolerance, const char* method) {
  return {degree ? std::optional(checked_count(*degree, "m", 0)) : std::nullopt,
          checked_within(tolerance, "tol", 1e-300, 0.5), method_named(method)};
}

void check_call(const Call& call) {
  for (const Numbers& set : call.upper) require_finite(set, "a");
  for (const Numbers& set : call.lower) require_finite(set, "b");
  require_finite(call.x.values, "x");
  if (!call.y) return;
  require_finite(call.y->values, "y");
  if (call.count() > 0 && call.x.rows != call.y->rows) {
    throw bad_input("`x` and `y` must have the same size, but have " + std::to_string(call.x.rows) +
                    " and " + std::to_string(call.y->rows) + " eigenvalues");
  }
}

std::vector<Result> values_of(const Call& call, const Settings& settings) {
  check_call(call);
  std::vector<Result> results(call.count(), kMissing);
  const std::vector<char> is_done =
      sum_in_batches(call, false, settings,
                     [&](std::size_t i, Gradient&& found) { results[i] = std::move(found.value); });
  run_rest(call, is_done, settings, [&](std::size_t i, Workspace& workspace, Meter& meter) {
    const Parameters parameters = call.parameters(i);
    Series series(parameters, call.x[i], call.y ? std::optional((*call.y)[i]) : std::nullopt,
                  call.within);
    results[i] = evaluate(call.request, std::move(series), parameters.lower, workspace, meter);
  });
  return results;
}

std::vector<Gradient> gradients_of(const Call& call, Variables variables,
                                   const Settings& settings) {
  check_call(call);
  std::vector<Gradient> gradients(call.count(), {kMissing});
  const auto keep = [&](std::size_t i, Gradient&& found) { gradients[i] = std::move(found); };
  const std::vector<char> is_done = variables.a || variables.b
                                        ? std::vector<char>(call.count())
                                        : sum_in_batches(call, true, settings, keep);
  run_rest(call, is_done, settings, [&](std::size_t i, Workspace& workspace, Meter& meter) {
    gradients[i] = find_gradient(call, i, variables, workspace, meter);
  });
  return gradients;
}

double allowed_error(bool is_truncated, double tolerance) {
  return std::max(kTrustedError, is_truncated ? 0 : tolerance);
}

double error_of_logarithm(double error, double log, bool is_approximation) {
  const bool has_digits = (error < kFewDigits || is_approximation) && std::isfinite(log);
  return has_digits ? error / log_allowance(log) : error;
}

const char* cause_of_error(bool is_approximation, bool finished) {
  if (is_approximation) {
    return "this `x` has too many distinct eigenvalues for an exact method, and the approximation "
           "is poor for these parameters (see \"Many eigenvalues\" in `?pfq`)";
  }
  return finished ? "the terms of the series for this `x` cancel"
                  : "the series for this `x` had not converged when a limit was reached (see "
                    "options `matpfq.max_work` and `matpfq.max_memory`)";
}

}  // namespace matpfq
