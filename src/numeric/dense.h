// Products and elimination for dense real matrices. The reference BLAS, which R has by default, is
// ten times slower at these, and cannot be interrupted.
#ifndef MATPFQ_NUMERIC_DENSE_H
#define MATPFQ_NUMERIC_DENSE_H

#include <cstddef>
#include <vector>

#include "numeric/dispatch.h"

namespace matpfq {

// Lengths are multiples of this, except in `eliminate_column`.
constexpr int kDenseMultiple = 16;

struct Rows {
  const double* first;
  int count;
  std::ptrdiff_t stride;
};

// products[i stride + j] is the dot product of left's row i and right's row j.
void dot_rows(const Rows& left, const Rows& right, int length, double* products,
              std::ptrdiff_t stride, Simd simd);
// Takes from `vector` its parts along orthonormal rows, one after another. Returns the last part.
double orthogonalise(const Rows& rows, int length, double* vector, Simd simd);
// One column of Gauss's elimination, on `size` rows of `width` entries. Returns the pivot.
double eliminate_column(std::vector<double>& matrix, int size, int width, int column, Simd simd);

}  // namespace matpfq

#endif
