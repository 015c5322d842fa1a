// Products and elimination for dense real matrices. The reference BLAS, which R has by default, is
// ten times slower at these, and cannot be interrupted.
#ifndef MATPFQ_NUMERIC_DENSE_H
#define MATPFQ_NUMERIC_DENSE_H

#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

#include "numeric/dispatch.h"

namespace matpfq {

inline double norm_of(const std::vector<double>& vector) {
  return std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0));
}

// For `dot_rows` and `orthogonalise`, lengths are multiples of this.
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

// target += a u, and a u + b v.
void add_row(double* target, double a, const double* u, int length, Simd simd);
void add_two_rows(double* target, double a, const double* u, double b, const double* v, int length,
                  Simd simd);
// Adds to `product` what a skew matrix's first row and column give, times `vector`. It skips
// row[0].
void add_skew_row(const double* row, const double* vector, double* product, int length, Simd simd);

// In these two, sizes and widths are multiples of 4.
// Takes [A | B], of `size` rows, and leaves A^-1 B in the place of B.
void solve_in_place(std::vector<double>& matrix, int size, int width, Simd simd);
inline double solving_work(int size, int columns) {
  return size * size * (10 + size / 20.0 + columns / 5.0);
}
// Rows of `size` entries, times a square matrix.
void multiply_rows(const std::vector<double>& rows, const std::vector<double>& matrix, int size,
                   std::vector<double>& products, Simd simd);

}  // namespace matpfq

#endif
