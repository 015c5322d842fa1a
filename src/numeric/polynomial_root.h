// Towards the largest root of a polynomial whose roots are all real.
// Wilkinson, The Algebraic Eigenvalue Problem (1965), chapter 7.
#ifndef MATPFQ_NUMERIC_POLYNOMIAL_ROOT_H
#define MATPFQ_NUMERIC_POLYNOMIAL_ROOT_H

#include <algorithm>
#include <cmath>

namespace matpfq {

// Laguerre's step down from a point above all roots, given the sums over them of 1 / distance and
// of its square.
inline double laguerre_step(double order, double first, double second) {
  const double spread = std::max(0.0, (order - 1) * (order * second - first * first));
  return order / (first + std::sqrt(spread));
}

}  // namespace matpfq

#endif
