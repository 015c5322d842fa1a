// Likelihood ratios whose generating function is a ratio of gamma functions:
//   M(t) = c prod (Gamma(y - row theta) (e / y)^y)^power,    y = scale z,    z = origin - t.
// Each gamma function is divided by the growth of Stirling's formula, so M falls like a power.
// Methods for the laws, "Quadratic forms and likelihood ratios".
#ifndef MATPFQ_LAWS_INVERSION_GAMMA_RATIO_H
#define MATPFQ_LAWS_INVERSION_GAMMA_RATIO_H

#include <vector>

#include "laws/core/distribution.h"

namespace matpfq {

struct GammaFactor {
  DoubleDouble scale;
  int row;
  double power;  // a whole number
};

struct GammaRatio {
  DoubleDouble theta;
  DoubleDouble origin;
  std::vector<GammaFactor> factors{};

  // Multiplies by a power of the multivariate gamma function.
  void multiply(DoubleDouble scale, int dim, double power) {
    for (int row = 0; row < dim; ++row) factors.push_back({scale, row, power});
  }
};

std::unique_ptr<Law> gamma_ratio_law(const GammaRatio& ratio, Meter& meter);

}  // namespace matpfq

#endif
