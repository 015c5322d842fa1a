// The eigenvalues of matrix arguments, cleaned of what rounding alone has put into them.
#ifndef MATPFQ_MATRIX_EIGENVALUES_H
#define MATPFQ_MATRIX_EIGENVALUES_H

#include <complex>
#include <cstddef>
#include <string>

#include "run/meter.h"

namespace matpfq {

// Real or complex square matrices, one after another.
template <class T>
struct Matrices {
  T* entries;
  std::size_t dim;
  std::size_t count;
  std::string name;  // of the argument, for messages
};

// What holds for all the matrices.
struct Findings {
  bool hermitian = true;
  bool trusted = true;  // false if small eigenvalues may have been lost
};

// Writes `dim` eigenvalues for each matrix, NaN if it has a NaN.
template <class T>
Findings find_eigenvalues(const Matrices<T>& matrices, std::complex<double>* out, Meter& meter);

// A Hermitian matrix has these eigenvalues, from find_eigenvalues. Writes the matrix with its
// eigenvectors and the `images` for eigenvalues, which are equal where those are.
template <class T>
void with_same_axes(const T* entries, std::size_t dim, const double* values, const double* images,
                    T* out, Meter& meter);

}  // namespace matpfq

#endif
