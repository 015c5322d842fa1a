#include "series/result.h"

#include "run/failure.h"

namespace matpfq {

namespace {

DoubleDouble log_modulus(const Scaled<ComplexDD>& z) {
  if (z.is_zero()) return -kInfinity;
  const ComplexDD excess = z.value() - ComplexDD(1);
  if (modulus(excess) < 0.5)
    return std::log1p((excess.re * (excess.re + 2.0) + excess.im * excess.im).hi) / 2;
  const std::int64_t size = binary_exponent(1.5 * modulus(z.mantissa));
  return kLog2 * static_cast<double>(z.exponent + size) +
         std::log(shifted(modulus(z.mantissa), -size));
}

}  // namespace

Result result_of(const Sum& sum, const Factor& factor) {
  const double error =
      sum.relative(sum.rounding + sum.truncation) + kEpsilon<double> + factor.error;
  Result result{sum.value.as<Complex<double>>(),
                log_modulus(sum.value),
                std::isnan(error) ? kInfinity : error,
                sum.degree,
                sum.finished,
                sum.bits};
  result.terms = sum.terms;
  if (is_zero(factor.log)) return result;
  if (!std::isfinite(modulus(factor.log))) {
    throw Failure(Fault::too_large,
                  "The job is too large: even the logarithm overflows for this `x`.");
  }
  const Term value = Term(unit_at(factor.log.im)) * scaled_exp<double>(factor.log.re);
  result.value = result.value * value;
  if (std::isfinite(result.log_modulus.hi)) {
    result.log_modulus = factor.log.re + result.log_modulus;
  }
  result.error += kEpsilon<DoubleDouble> * modulus(factor.log.im);
  for (Term& term : result.terms) term = term * value;
  return result;
}

}  // namespace matpfq
