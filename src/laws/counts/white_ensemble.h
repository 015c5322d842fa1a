// The eigenvalues of a central Wishart matrix with a spherical covariance, or the roots of two.
// Their joint density is a classical weight at each, times the power beta of their distances.
// Methods for the laws, "The counts of eigenvalues".
#ifndef MATPFQ_LAWS_COUNTS_WHITE_ENSEMBLE_H
#define MATPFQ_LAWS_COUNTS_WHITE_ENSEMBLE_H

#include "laws/core/law.h"
#include "laws/counts/classical_weight.h"
#include "matrix/model.h"

namespace matpfq {

struct WhiteEnsemble {
  // Raises the error for a beta other than 1, 2 and 4, which says that `what` needs those.
  WhiteEnsemble(const MatrixModel& model, const char* what);

  // The power at which so many eigenvalues gather at the end with this power of its own.
  double gathering_power(int count, DoubleDouble power) const {
    return count * (power.hi + beta / 2.0 * (count - 1));
  }
  // Of the k-th largest.
  RoughShape rough_shape(int k, Meter& meter) const;

  int dim;
  int beta;
  Powers powers;
};

}  // namespace matpfq

#endif
