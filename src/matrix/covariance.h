// What counts as a covariance or a noncentrality matrix, and which of its eigenvalues are zeros.
#ifndef MATPFQ_MATRIX_COVARIANCE_H
#define MATPFQ_MATRIX_COVARIANCE_H

#include <string>
#include <vector>

#include "run/failure.h"
#include "run/meter.h"
#include "run/numbers.h"

namespace matpfq {

// One argument of a call: a vector, or a matrix by columns.
struct Argument {
  const char* name;
  Numbers values;
  std::size_t rows = 0;  // of a matrix
  std::size_t columns = 0;
  bool is_matrix = false;
};

// Raises the error for a matrix that is not square, or has no entry.
void require_square(std::size_t rows, std::size_t columns, const std::string& name);
// For a matrix whose small eigenvalues may be rounding.
Notice inaccurate_eigenvalues(const std::string& name);

// The eigenvalues of a positive semi-definite matrix.
struct SemiDefinite {
  std::vector<double> positive;
  std::size_t dim = 0;  // of the matrix, or the length of the vector
  bool is_missing = false;
  bool is_matrix = false;  // as it was given
  // Eigenvalues up to this may be zeros, given the decimals to which the matrix was typed.
  double resolution = 0;

  bool is_singular() const { return positive.size() < dim; }
  // Of those above that.
  int least_rank() const;
  // The positive ones, less as many of the smaller ones as it takes.
  std::vector<double> at_most(double rank) const;
  // Raises the error unless it has this dimension.
  void require_dimension(const char* name, double wanted) const;
};

// Each takes a matrix or its eigenvalues. A covariance is Hermitian and not zero. The ratio of two
// need not be Hermitian, and a noncentrality may also be zero, or typed to a few decimals.
SemiDefinite read_covariance(const Argument& sigma, std::vector<Notice>& notices, Meter& meter);
SemiDefinite read_covariance_ratio(const Argument& sigma, std::vector<Notice>& notices,
                                   Meter& meter);
SemiDefinite read_noncentrality(const Argument& omega, Meter& meter);

}  // namespace matpfq

#endif
