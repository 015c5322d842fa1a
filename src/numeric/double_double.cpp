#include "numeric/double_double.h"

#include <array>

namespace matpfq {

DoubleDouble exp_near_zero(DoubleDouble x) {
  DoubleDouble sum = 1;
  for (int k = 30; k >= 1; --k) sum = sum * x / k + 1.0;
  return sum;
}

// One Newton step from the double logarithm of the mantissa: log m = y + (m e^-y - 1) + O(1e-32).
DoubleDouble precise_log(DoubleDouble x) {
  int exponent = 0;
  const double high = std::frexp(x.hi, &exponent);
  const DoubleDouble mantissa{high, std::ldexp(x.lo, -exponent)};
  const double guess = std::log(high);
  return kLog2 * exponent + (mantissa * exp_near_zero(-guess) - 1.0 + guess);
}

// Stirling's series, after Gamma(x + 1) = x Gamma(x) has raised x to 40.
DoubleDouble precise_log_gamma(DoubleDouble x) {
  constexpr DoubleDouble kLogRootTwoPi{0.9189385332046728, -3.8782941580672414e-17};
  // B_2k / (2k (2k - 1)) as numerator and denominator.
  constexpr std::array<std::array<double, 2>, 11> kStirling{{{1, 12},
                                                             {-1, 360},
                                                             {1, 1260},
                                                             {-1, 1680},
                                                             {1, 1188},
                                                             {-691, 360360},
                                                             {1, 156},
                                                             {-3617, 122400},
                                                             {43867, 244188},
                                                             {-174611, 125400},
                                                             {77683, 5796}}};
  DoubleDouble skipped = 1;
  for (; x.hi < 40; x = x + 1.0) skipped *= x;
  const DoubleDouble inverse = DoubleDouble(1) / x;
  DoubleDouble series = 0;
  for (auto term = kStirling.rbegin(); term != kStirling.rend(); ++term) {
    series = series * inverse * inverse + DoubleDouble((*term)[0]) / (*term)[1];
  }
  return (x - 0.5) * precise_log(x) - x + kLogRootTwoPi + series * inverse - precise_log(skipped);
}

DoubleDouble log_multigamma(DoubleDouble x, int dim, DoubleDouble theta) {
  DoubleDouble sum = 0;
  for (int i = 0; i < dim; ++i) sum += precise_log_gamma(x - theta * i);
  return sum;
}

}  // namespace matpfq
