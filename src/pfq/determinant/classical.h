// The classical pFq of one number, in long floats at the current precision.
// Methods for pFq, "Determinants".
#ifndef MATPFQ_PFQ_DETERMINANT_CLASSICAL_H
#define MATPFQ_PFQ_DETERMINANT_CLASSICAL_H

#include <map>

#include "pfq/determinant/far_expansion.h"

namespace matpfq {

// For one precision. The derivatives are in the direction.
class ClassicalFunctions {
 public:
  // It refers to all three.
  ClassicalFunctions(const Parameters& parameters, const Direction& direction, Meter& meter)
      : parameters_(parameters), direction_(direction), meter_(meter) {}

  // With each parameter raised by `shift`. The series must converge or end, or z lie off the cut.
  WithSlope at(int shift, const LongComplex& z);

 private:
  const Parameters& parameters_;
  const Direction& direction_;
  Meter& meter_;
  std::map<int, FarExpansion> expansions_;  // by shift
};

// About what one value takes: multiply-adds, and the bits that cancel.
struct ClassicalCost {
  double operations;
  double cancelled_bits;
  bool is_far = false;  // if so, a nearer argument can cost more
};
ClassicalCost classical_cost(const Parameters& parameters, const Direction& direction, int shift,
                             const ComplexDD& z);

}  // namespace matpfq

#endif
