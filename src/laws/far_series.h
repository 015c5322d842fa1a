// The expansion of a far tail in 1 / w, used only where its terms fall below rounding.
#ifndef MATPFQ_LAWS_FAR_SERIES_H
#define MATPFQ_LAWS_FAR_SERIES_H

#include <vector>

#include "matrix/spectrum.h"
#include "run/meter.h"

namespace matpfq {

// 2F0(u, g; -(wB)^-1), for B with eigenvalues of one sign and of modulus 1 or more.
class FarSeries {
 public:
  FarSeries(DoubleDouble u, DoubleDouble g, DoubleDouble theta, Spectrum b);

  // From here on the series is good to 1e-10 and better.
  double start() const { return start_; }
  // The terms at w = start(), computed on first use.
  const std::vector<DoubleDouble>& terms(Meter& meter);
  // The sum at w of a series with these terms at start().
  double sum(const std::vector<DoubleDouble>& terms, double w) const;

 private:
  DoubleDouble u_;
  DoubleDouble g_;
  DoubleDouble theta_;
  Spectrum b_;
  double start_;
  std::vector<DoubleDouble> terms_;
};

}  // namespace matpfq

#endif
