// A small dense matrix of doubles or double-doubles.
#ifndef MATPFQ_NUMERIC_REAL_MATRIX_H
#define MATPFQ_NUMERIC_REAL_MATRIX_H

#include <vector>

#include "numeric/dense.h"

namespace matpfq {

template <class Real>
class RealMatrix {
 public:
  // Of zeros.
  RealMatrix(int rows, int columns)
      : rows_(rows),
        columns_(columns),
        stride_((columns + kDenseMultiple - 1) / kDenseMultiple * kDenseMultiple),
        entries_(static_cast<std::size_t>(rows) * stride_, Real(0)) {}

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  Real* operator[](int row) { return &entries_[static_cast<std::size_t>(row) * stride_]; }
  const Real* operator[](int row) const {
    return &entries_[static_cast<std::size_t>(row) * stride_];
  }

  RealMatrix transposed() const;
  // This times the transpose of `other`.
  RealMatrix dot_rows(const RealMatrix& other, Simd simd) const;
  // Adds 1 to the first `ones` entries of the diagonal, replaces this by the inverse of that sum,
  // and returns the logarithm of its |determinant|. It keeps its relative accuracy where this is
  // small.
  double invert_beside_identity(int ones, Simd simd);

 private:
  // By row k. The column then holds that of the inverse.
  void eliminate_column(int k, Simd simd);

  int rows_;
  int columns_;
  int stride_;
  std::vector<Real> entries_;
};

extern template class RealMatrix<double>;
extern template class RealMatrix<DoubleDouble>;

}  // namespace matpfq

#endif
