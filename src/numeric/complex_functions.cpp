#include "numeric/complex_functions.h"

#include "numeric/complex_log.h"
#include "numeric/scaled.h"

namespace matpfq {

namespace {

// Within this of 0 an exponential is near 1, and within it of 1 a logarithm is near 0.
constexpr double kNearUnit = 0.5;

Complex<double> plain(std::complex<double> z) { return {z.real(), z.imag()}; }

// Halves z until a short Taylor series is enough, and doubles it again by e(2z) = e(z) (e(z) + 2).
ComplexDD small_expm1(const ComplexDD& z) {
  constexpr int kTaylorExponent = -8;
  constexpr int kTaylorTerms = 11;
  constexpr double kTaylorFactorial = 39916800;
  const std::int64_t halvings = std::max<std::int64_t>(0, size_exponent(z) + 2 - kTaylorExponent);
  const ComplexDD small = shifted(z, -halvings);
  ComplexDD sum = small;
  double coefficient = 1;
  for (int k = kTaylorTerms; k > 1; --k) {
    coefficient *= k;
    sum = (sum + ComplexDD(coefficient)) * small;
  }
  sum = sum * (DoubleDouble(1) / kTaylorFactorial);
  for (std::int64_t i = 0; i < halvings; ++i) sum = sum * (sum + ComplexDD(2));
  return sum;
}

}  // namespace

Complex<double> complex_exp(const Complex<double>& z) { return unit_at(z.im) * std::exp(z.re); }

ComplexDD complex_exp(const ComplexDD& z) {
  const DoubleDouble turn = kPi * 2;
  const ComplexDD unit = small_expm1({0, fraction_of(z.im / turn) * turn}) + ComplexDD(1);
  return unit * scaled_exp<DoubleDouble>(z.re).value();
}

Complex<double> complex_expm1(const Complex<double>& z) {
  return plain(exp_minus_one({z.re, z.im}));
}

ComplexDD complex_expm1(const ComplexDD& z) {
  return modulus(z) < kNearUnit ? small_expm1(z) : complex_exp(z) - ComplexDD(1);
}

Complex<double> complex_log(const Complex<double>& z, const Complex<double>& excess) {
  return plain(modulus(excess) < kNearUnit ? log_one_plus({excess.re, excess.im})
                                           : std::log(std::complex<double>(z.re, z.im)));
}

// One step of Newton's method, with its second order.
ComplexDD complex_log(const ComplexDD& z, const ComplexDD& excess) {
  const auto rough = convert<ComplexDD>(
      complex_log(convert<Complex<double>>(z), convert<Complex<double>>(excess)));
  const ComplexDD change = modulus(excess) < kNearUnit ? excess + z * complex_expm1(-rough)
                                                       : z * complex_exp(-rough) - ComplexDD(1);
  return rough + change - change * change * 0.5;
}

}  // namespace matpfq
