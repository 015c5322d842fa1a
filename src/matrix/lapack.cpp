#include "matrix/lapack.h"

#define USE_FC_LEN_T
#include <R_ext/Lapack.h>

#include <cstddef>
#include <vector>

namespace matpfq {

namespace {

// For each row, which is enough for the blocked reduction.
constexpr int kWorkspace = 64;
constexpr int kNoVectors = 1;

}  // namespace

bool lapack_eigenvalues(double* matrix, int dim, std::complex<double>* values) {
  const int length = kWorkspace * dim;
  std::vector<double> work(length);
  std::vector<double> real(dim);
  std::vector<double> imaginary(dim);
  double unused = 0;
  int info = 0;
  F77_CALL(dgeev)
  ("N", "N", &dim, matrix, &dim, real.data(), imaginary.data(), &unused, &kNoVectors, &unused,
   &kNoVectors, work.data(), &length, &info FCONE FCONE);
  for (int i = 0; i < dim; ++i) values[i] = {real[i], imaginary[i]};
  return info == 0;
}

bool lapack_eigenvalues(std::complex<double>* matrix, int dim, std::complex<double>* values) {
  const int length = kWorkspace * dim;
  std::vector<Rcomplex> work(length);
  std::vector<double> real_work(2 * static_cast<std::size_t>(dim));
  Rcomplex unused{};
  int info = 0;
  F77_CALL(zgeev)
  ("N", "N", &dim, reinterpret_cast<Rcomplex*>(matrix), &dim, reinterpret_cast<Rcomplex*>(values),
   &unused, &kNoVectors, &unused, &kNoVectors, work.data(), &length, real_work.data(),
   &info FCONE FCONE);
  return info == 0;
}

}  // namespace matpfq
