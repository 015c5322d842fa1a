// LAPACK's eigenvalues of a general matrix. Armadillo's eig_gen also links zgeevx, which R's own
// LAPACK lacks before R 4.2.2, and R's header for LAPACK clashes with Armadillo's declarations.
#ifndef MATPFQ_MATRIX_LAPACK_H
#define MATPFQ_MATRIX_LAPACK_H

#include <complex>

namespace matpfq {

// Each overwrites the matrix, and returns whether it found the values.
bool lapack_eigenvalues(double* matrix, int dim, std::complex<double>* values);
bool lapack_eigenvalues(std::complex<double>* matrix, int dim, std::complex<double>* values);

}  // namespace matpfq

#endif
