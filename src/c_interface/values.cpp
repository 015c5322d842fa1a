#include "c_interface/values.h"

#include <algorithm>

#include "api/law_call.h"
#include "api/law_table.h"
#include "api/pfq_call.h"
#include "c_interface/handle.h"

namespace matpfq::c_interface {

namespace {

void require_given(const void* pointer, const char* name) {
  if (pointer == nullptr) throw bad_input(std::string("`") + name + "` is NULL");
}

Numbers numbers_at(const double* values, std::size_t size, const char* name) {
  if (size > 0) require_given(values, name);
  return {values, size};
}

void fill_with_nan(double* values, int size) {
  if (values != nullptr && size > 0) std::fill_n(values, size, kNaN);
}

// An element with a NaN has no entries.
void write_entries(const std::vector<Complex<double>>& entries, double* values, int size) {
  if (values == nullptr) return;
  fill_with_nan(values, size);
  std::transform(entries.begin(), entries.end(), values,
                 [](const Complex<double>& entry) { return entry.re; });
}

void report_error(Handle& handle, double error, const std::string& cause) {
  const std::string message =
      "The estimated relative error is " + text(error, 2) + ": " + cause + ".";
  handle.report(MATPFQ_INACCURATE, message.c_str());
}

// Reports what R would warn of with `log = TRUE`, but for a negative value.
matpfq_result judged(const Gradient& found, Handle& handle) {
  const Result& value = found.value;
  if (std::isnan(value.error)) return {kNaN, kNaN, kNaN, kNaN};
  const Request& request = handle.request();
  const double allowed = allowed_error(request.degree.has_value(), request.tolerance);
  const double log = value.log_modulus.hi;
  if (error_of_logarithm(value.error, log, value.is_approximation) > allowed)
    report_error(handle, value.error, cause_of_error(value.is_approximation, value.finished));
  if (log == kInfinity) handle.report(MATPFQ_INACCURATE, kLogarithmOverflows);
  if (found.error > allowed) report_error(handle, found.error, kCauseInGradient);
  const double real = value.value.mantissa.re;
  return {log, real == 0 ? 0 : std::copysign(1.0, real), value.error, found.error};
}

std::vector<Argument> arguments_of(const matpfq_argument* given, int count) {
  if (checked_count(count, "count", 0) > 0) require_given(given, "arguments");
  std::vector<Argument> arguments;
  for (int i = 0; i < count; ++i) {
    const auto& [name, values, rows, columns] = given[i];
    require_given(name, "name");
    std::size_t size = checked_count(rows, "rows", 0);
    size *= checked_count(columns, "columns", 1);
    Argument& argument = arguments.emplace_back(Argument{name, numbers_at(values, size, name)});
    if (columns == 1) continue;
    argument.is_matrix = true;
    argument.rows = rows;
    argument.columns = columns;
  }
  return arguments;
}

void judge(const LawCall& call, Function function, const std::vector<Answer>& answers,
           Handle& handle) {
  for (const Notice& notice : call.notices()) {
    handle.report(notice.fault == Fault::accuracy ? MATPFQ_INACCURATE : MATPFQ_OUT_OF_RANGE,
                  notice.message.c_str());
  }
  double worst = 0;
  for (const Answer& answer : answers) worst = std::max(worst, answer.error);
  if (worst > kTrustedError) report_error(handle, worst, call.cause(function, answers));
}

}  // namespace

int pfq(matpfq_handle* handle, const double* a, int p, const double* b, int q, const double* x,
        const double* y, int dim, double alpha, matpfq_result* result, double* dx, double* dy,
        double* da, double* db) noexcept {
  Handle& own = *static_cast<Handle*>(handle);
  Gradient found{};
  const int status = own.run([&] {
    require_given(result, "result");
    if (dy != nullptr) require_given(y, "y");
    const std::size_t rows = checked_count(dim, "dim", 1);
    const Call call{{numbers_at(a, checked_count(p, "p", 0), "a")},
                    {numbers_at(b, checked_count(q, "q", 0), "b")},
                    checked_theta(alpha),
                    {numbers_at(x, rows, "x"), rows},
                    y != nullptr ? std::optional(Spectra{{y, rows}, rows}) : std::nullopt,
                    std::nullopt,
                    own.request()};
    const Variables wanted{dx != nullptr, dy != nullptr, da != nullptr, db != nullptr};
    found = wanted.x || wanted.y || wanted.a || wanted.b
                ? std::move(gradients_of(call, wanted, own.settings())[0])
                : Gradient{std::move(values_of(call, own.settings())[0])};
    *result = judged(found, own);
  });
  if (!own.has_values()) {
    found = {};
    if (result != nullptr) *result = {kNaN, kNaN, kNaN, kNaN};
  }
  write_entries(found.x, dx, dim);
  write_entries(found.y, dy, dim);
  write_entries(found.a, da, p);
  write_entries(found.b, db, q);
  return status;
}

int law(matpfq_handle* handle, const char* name, const char* what, const matpfq_argument* arguments,
        int count, const double* points, int n, int lower_tail, int log, double* values,
        double* errors) noexcept {
  Handle& own = *static_cast<Handle*>(handle);
  const int status = own.run([&] {
    require_given(name, "law");
    const Function function = function_named(what);
    if (n > 0) require_given(values, "values");
    LawCall call(name, with_defaults(name, arguments_of(arguments, count)), own.settings());
    const Numbers inputs = numbers_at(points, checked_count(n, "n", 0), call.input_name(function));
    if (call.size_for(inputs) != inputs.size)
      throw bad_input("An argument that is recycled must have from 1 to `n` values");
    const std::vector<Answer> answers = call.answer({function, lower_tail != 0, log != 0}, inputs);
    judge(call, function, answers, own);
    for (int i = 0; i < n; ++i) {
      values[i] = answers[i].value;
      if (errors != nullptr) errors[i] = std::isnan(values[i]) ? kNaN : answers[i].error;
    }
  });
  if (own.has_values()) return status;
  fill_with_nan(values, n);
  fill_with_nan(errors, n);
  return status;
}

}  // namespace matpfq::c_interface
