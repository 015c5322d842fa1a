// The classical pFq of one number, in long floats at the current precision.
#ifndef MATPFQ_PFQ_DETERMINANT_CLASSICAL_H
#define MATPFQ_PFQ_DETERMINANT_CLASSICAL_H

#include "pfq/series/parameters.h"
#include "run/meter.h"

namespace matpfq {

// Those of `parameters`, each raised by `shift`. The series must converge or end, or z lie off the
// cut. The derivative is in the direction.
WithSlope classical(const Parameters& parameters, const Direction& direction, int shift,
                    const LongComplex& z, Meter& meter);

// About what one value takes: multiply-adds, and the bits that cancel.
struct ClassicalCost {
  double operations;
  double lost_bits;
};
ClassicalCost classical_cost(const Parameters& parameters, const Direction& direction, int shift,
                             const ComplexDD& z);

}  // namespace matpfq

#endif
