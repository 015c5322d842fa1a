// Gauss's elimination in long floats.
#ifndef MATPFQ_NUMERIC_LONG_MATRIX_H
#define MATPFQ_NUMERIC_LONG_MATRIX_H

#include <functional>
#include <vector>

#include "numeric/long_float.h"

namespace matpfq {

using LongRow = std::vector<LongComplex>;

// With complete pivoting, since the entries may span many orders of magnitude. `spend` is told of
// the multiply-adds.
class LongFactors {
 public:
  LongFactors(std::vector<LongRow> rows, std::function<void(double)> spend);

  const LongComplex& determinant() const { return determinant_; }
  // The inverse times `side`.
  LongRow solve(const LongRow& side) const;

 private:
  std::vector<LongRow> rows_;  // the multipliers above the diagonal, and the pivots' inverses on it
  std::vector<std::size_t> row_order_;
  std::vector<std::size_t> column_order_;
  LongComplex determinant_{1};
  std::function<void(double)> spend_;
};

}  // namespace matpfq

#endif
