// The eigenvalues of matrix arguments, cleaned of what rounding alone has put into them.
#ifndef MATPFQ_MATRIX_EIGENVALUES_H
#define MATPFQ_MATRIX_EIGENVALUES_H

#include <complex>
#include <cstddef>
#include <string>

#include "run/meter.h"
#include "run/numbers.h"

namespace matpfq {

// The relative rounding error of an eigenvalue, or of a pivot.
inline double rounding_level(std::size_t dim) {
  return 4 * static_cast<double>(dim) * kEpsilon<double>;
}

// What holds for all the matrices.
struct Findings {
  bool hermitian = true;
  bool trusted = true;  // false if small eigenvalues may be rounding
};

// `entries` holds square matrices, one after another. Writes `dim` eigenvalues for each, with real
// and imaginary parts in turn; NaN if it has a NaN.
Findings find_eigenvalues(const Numbers& entries, std::size_t dim, const std::string& name,
                          double* out, Meter& meter);

// A Hermitian matrix has these eigenvalues, from find_eigenvalues. Writes the matrix with its
// eigenvectors and the `images` for eigenvalues, which are equal where those are.
template <class T>
void with_same_axes(const T* entries, std::size_t dim, const double* values, const double* images,
                    T* out, Meter& meter);

}  // namespace matpfq

#endif
