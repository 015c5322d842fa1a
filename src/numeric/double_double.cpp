#include "numeric/double_double.h"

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

DoubleDouble fraction_of(DoubleDouble x) {
  x = exact_sum(x.hi - std::nearbyint(x.hi), x.lo - std::nearbyint(x.lo));
  return x - std::nearbyint(x.hi);
}

}  // namespace matpfq
