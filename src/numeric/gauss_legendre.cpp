#include "numeric/gauss_legendre.h"

#include <cmath>

#include "numeric/double_double.h"

namespace matpfq {

// Newton's method, from Tricomi's approximation of the zeros.
std::vector<QuadratureNode> gauss_legendre(int count) {
  constexpr int kNewtonSteps = 4;
  std::vector<QuadratureNode> rule(count);
  for (int i = 0; 2 * i < count; ++i) {
    double x = (1 - (count - 1.0) / (8.0 * count * count * count)) *
               std::cos(kPi.hi * (i + 0.75) / (count + 0.5));
    double slope = 0;
    for (int step = 0; step < kNewtonSteps; ++step) {
      const auto [before, now] = legendre(x, count);
      slope = count * (before - x * now) / ((1 - x) * (1 + x));
      x -= now / slope;
    }
    const double weight = 1 / ((1 - x) * (1 + x) * slope * slope);
    rule[i] = {(1 - x) / 2, weight};
    rule[count - 1 - i] = {(1 + x) / 2, weight};
  }
  return rule;
}

}  // namespace matpfq
