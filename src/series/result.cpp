#include "series/result.h"

#include "run/failure.h"

namespace matpfq {

namespace {

double log_modulus(const Scaled<ComplexDD>& z) {
  const ComplexDD excess = z.value() - ComplexDD(1);
  if (!(modulus(excess) < 0.5)) return z.log_size();
  return std::log1p((excess.re * (excess.re + 2.0) + excess.im * excess.im).hi) / 2;
}

}  // namespace

Result result_of(const Sum& sum, const char* method, bool double_double) {
  const double error = sum.relative(sum.rounding + sum.truncation) + kEpsilon<double>;
  return {sum.value.as<Complex<double>>(),
          log_modulus(sum.value),
          std::isnan(error) ? kInfinity : error,
          sum.degree,
          sum.finished,
          double_double,
          method,
          "none",
          sum.terms};
}

Result with_factor(Result result, const Form& form) {
  result.transformation = form.name;
  if (form.is_closed) result.method = form.name;
  if (is_zero(form.log_factor)) return result;
  if (!std::isfinite(modulus(form.log_factor))) {
    throw Failure(Fault::too_large,
                  "The job is too large: even the logarithm overflows for this `x`.");
  }
  const Term factor = Term(unit_at(form.log_factor.im)) * scaled_exp<double>(form.log_factor.re);
  result.value = result.value * factor;
  if (std::isfinite(result.log_modulus)) {
    result.log_modulus = (form.log_factor.re + result.log_modulus).hi;
  }
  result.error += form.factor_error + kEpsilon<DoubleDouble> * modulus(form.log_factor.im);
  for (Term& term : result.terms) term = term * factor;
  return result;
}

}  // namespace matpfq
