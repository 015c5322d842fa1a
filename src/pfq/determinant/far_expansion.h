// The classical pFp far out to the left, where its exponential part is below rounding (DLMF 16.11):
//   F(z) = sum_j C_j (-z)^-a_j  F(a_j, 1 + a_j - b; 1 + a_j - a_i for i != j; -1 / z),
//   C_j = prod Gamma(b) / Gamma(b - a_j)  prod over i != j of Gamma(a_i - a_j) / Gamma(a_i).
// Those series diverge, but only after their terms have passed rounding.
// Methods for pFq, "Determinants".
#ifndef MATPFQ_PFQ_DETERMINANT_FAR_EXPANSION_H
#define MATPFQ_PFQ_DETERMINANT_FAR_EXPANSION_H

#include <vector>

#include "pfq/determinant/long_series.h"

namespace matpfq {

class FarExpansion {
 public:
  // Whether it gives this many bits at z.
  static bool reaches(const Parameters& parameters, const ComplexDD& z, int bits);

  // For the current precision.
  FarExpansion(const Parameters& parameters, const Direction& direction, Meter& meter);

  WithSlope at(const LongComplex& z, Meter& meter) const;

 private:
  struct Power {
    WithSlope exponent;
    WithSlope coefficient;
    LongSeries series;
  };

  int bits_;
  std::vector<Power> powers_;
};

}  // namespace matpfq

#endif
