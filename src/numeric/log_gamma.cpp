#include "numeric/log_gamma.h"

#include <array>

#include "numeric/complex_log.h"

namespace matpfq {

namespace {

using Number = std::complex<double>;

constexpr DoubleDouble kLogRootTwoPi{0.9189385332046728, -3.8782941580672414e-17};
// From these arguments on, Stirling's series has the digits of double-double, and of a double.
constexpr double kPreciseStart = 40;
constexpr double kRoughStart = 8;

// log Gamma(x) - (x - 1/2) log x + x - log sqrt(2 pi).
template <class T>
T stirling_rest(const T& x) {
  // B_2k / (2k (2k - 1)) as numerator and denominator.
  constexpr std::array<double, 11> kAbove{1, -1, 1, -1, 1, -691, 1, -3617, 43867, -174611, 77683};
  constexpr std::array<double, 11> kBelow{12,  360,    1260,   1680,   1188, 360360,
                                          156, 122400, 244188, 125400, 5796};
  const T inverse = T(1) / x;
  T series(0);
  for (std::size_t k = kAbove.size(); k-- > 0;) {
    series = series * inverse * inverse + T(kAbove[k]) / kBelow[k];
  }
  return series * inverse;
}

// For Re z > 0.
Number right_log_gamma(Number z) {
  if (z.imag() == 0) return real_log_gamma(z.real());
  Number skipped = 1;
  for (; std::abs(z) < kRoughStart; z += 1) skipped *= z;
  return (z - 0.5) * std::log(z) - z + kLogRootTwoPi.hi + stirling_rest(z) - std::log(skipped);
}

// log sin(pi z), without overflow far from the real line.
Number log_sin_pi(const ComplexDD& z) {
  const DoubleDouble fraction = fraction_of(z.re);
  const double sign = modulus(fraction_of((z.re - fraction) * 0.5)) > 0.25 ? -1 : 1;
  const double angle = kPi.hi * fraction.hi;
  const double height = kPi.hi * modulus(z.im);
  const double rest = std::expm1(-2 * height);
  const Number scaled(std::sin(angle) * (2 + rest), std::cos(angle) * std::copysign(rest, z.im.hi));
  return height + std::log(scaled * (sign / 2));
}

}  // namespace

// Elsewhere lgamma may write the sign to a global, which nothing here reads.
double real_log_gamma(double x) {
#ifdef __GLIBC__
  int sign = 0;
  return lgamma_r(x, &sign);
#else
  return std::lgamma(x);
#endif
}

DoubleDouble precise_log_gamma(DoubleDouble x) {
  DoubleDouble skipped = 1;
  for (; x.hi < kPreciseStart; x = x + 1.0) skipped *= x;
  return (x - 0.5) * precise_log(x) - x + kLogRootTwoPi + stirling_rest(x) - precise_log(skipped);
}

// The derivative is the imaginary part after a tiny imaginary step.
std::pair<double, double> log_gamma_with_slope(double x) {
  const double step = 1e-20 * x;
  const Number log = right_log_gamma({x, step});
  return {log.real(), log.imag() / step};
}

DoubleDouble log_multigamma(DoubleDouble x, int dim, DoubleDouble theta) {
  DoubleDouble sum = 0;
  for (int i = 0; i < dim; ++i) sum += precise_log_gamma(x - theta * i);
  return sum;
}

// Gamma(z) Gamma(1 - z) = pi / sin(pi z).
Complex<double> log_gamma(const ComplexDD& z) {
  const Number rounded(z.re.hi, z.im.hi);
  const Number value = z.re.hi >= 0.5
                           ? right_log_gamma(rounded)
                           : std::log(kPi.hi) - log_sin_pi(z) - right_log_gamma(1.0 - rounded);
  return {value.real(), value.imag()};
}

// The four terms of Stirling's formula are gathered into logarithms of ratios.
Number log_beta_ratio(double z, double a, Number step) {
  // A step to the left can bring the argument nearer to 0, by a factor of up to the root of 2.
  constexpr double kStart = 1.5 * kRoughStart;
  const auto log_cross_ratio = [&] {
    const Number share = step / (z + a + step);
    return a < z * 1e300 ? log_one_plus(share * (a / z)) : std::log(share * a) - std::log(z);
  };
  Number sum = 0;
  while (z < kStart) {
    sum -= log_cross_ratio();
    ++z;
  }
  return sum + (z - 0.5) * log_cross_ratio() - step * log_one_plus(a / (z + step)) -
         a * log_one_plus(step / (z + a)) + (stirling_rest(z + step) - stirling_rest(z)) -
         (stirling_rest(z + a + step) - stirling_rest(z + a));
}

Number log_gamma_rest(Number w, Number y, double shift) {
  constexpr double kHugeSquare = 1e200;
  if (std::norm(w) > kHugeSquare) return 0;
  const auto log_of = [](Number z) { return Number(std::log(std::abs(z)), std::arg(z)); };
  Number skipped = 1;
  double skips = 0;
  for (; std::norm(w) < kRoughStart * kRoughStart; w += 1, ++skips) skipped *= w;
  shift += skips;
  const bool is_near = shift * shift < std::norm(y) / 4;
  const Number rest =
      (w - 0.5) * (is_near ? log_one_plus(shift / y) : log_of(w / y)) - shift + stirling_rest(w);
  return skips > 0 ? rest + skips * log_of(y) - log_of(skipped) : rest;
}

// With d = x / shape - 1, a large shape has shape (log(1 + d) - d) + log(shape / (2 pi x^2)) / 2.
double gamma_log_density(double x, double shape) {
  constexpr double kNear = 1e-5;  // below it, four terms give log(1 + d) - d
  const DoubleDouble log_x = precise_log(x);
  if (shape < kPreciseStart)
    return (log_x * exact_sum(shape, -1) - x - precise_log_gamma(shape)).hi;
  const DoubleDouble log_shape = precise_log(shape);
  const DoubleDouble excess = exact_sum(x, -shape);
  const double d = excess.hi / shape;
  const DoubleDouble fall =
      std::fabs(d) < kNear
          ? DoubleDouble(excess.hi * d * (((d / 5 - 0.25) * d + 1.0 / 3) * d - 0.5))
          : (log_x - log_shape) * shape - excess;
  return (fall + log_shape * 0.5 - log_x - kLogRootTwoPi - stirling_rest(shape)).hi;
}

}  // namespace matpfq
