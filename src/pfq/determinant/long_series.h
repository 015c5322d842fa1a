// A classical hypergeometric series in long floats, with its derivative in the parameters.
// Methods for pFq, "Determinants".
#ifndef MATPFQ_PFQ_DETERMINANT_LONG_SERIES_H
#define MATPFQ_PFQ_DETERMINANT_LONG_SERIES_H

#include <vector>

#include "pfq/series/parameters.h"
#include "run/meter.h"

namespace matpfq {

struct LongSeries {
  std::vector<WithSlope> upper;
  std::vector<WithSlope> lower;

  // Up to the degree `last`, or to a negligible term from the degree `falling` on.
  WithSlope sum(const LongComplex& z, double falling, double last, Meter& meter) const;
};

LongSeries long_series(const Parameters& parameters, const Direction& direction);

}  // namespace matpfq

#endif
