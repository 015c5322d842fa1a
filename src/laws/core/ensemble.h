// A beta-Wishart matrix, in the terms of the formulas.
// Methods for the laws, "One system for the extreme eigenvalues".
#ifndef MATPFQ_LAWS_CORE_ENSEMBLE_H
#define MATPFQ_LAWS_CORE_ENSEMBLE_H

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "laws/core/law.h"
#include "matrix/model.h"
#include "numeric/log_gamma.h"
#include "run/failure.h"
#include "run/meter.h"

namespace matpfq {

// Its density is proportional to det(W)^(a - r) e^(-tr BW), and B has the least eigenvalue 1.
struct Ensemble {
  DoubleDouble theta;  // beta / 2
  DoubleDouble a;      // theta df
  Spectrum b;

  int dim() const { return b.rank(); }
  bool is_isotropic() const { return b.groups().size() == 1; }
  DoubleDouble r() const { return theta * (dim() - 1) + 1.0; }
  DoubleDouble trace() const { return b.trace().re; }

  // The logarithm of Gamma_n(top) / Gamma_n(bottom).
  DoubleDouble log_gamma_ratio(DoubleDouble top, DoubleDouble bottom) const {
    return log_multigamma(top, dim(), theta) - log_multigamma(bottom, dim(), theta);
  }

  // Of the limit of P(largest < w) / w^(na) at 0.
  DoubleDouble log_leading_constant() const {
    return log_gamma_ratio(r(), a + r()) + a * b.log_determinant();
  }

  // The things that make a job large, for a refusal.
  std::string description() const {
    std::string size = "dimension " + std::to_string(dim()) + (is_isotropic() ? " and " : ", ") +
                       text((a / theta).hi) + " degrees of freedom";
    if (is_isotropic()) return size;
    return size + " and a `Sigma` with " + std::to_string(b.groups().size()) +
           " distinct eigenvalues and condition number " + text(b.radius(), 3);
  }
};

// Of the largest eigenvalue (direction 1) or the smallest (-1). With a finite `room`, of that times
// the largest eigenvalue of W E^-1, where E has about room + theta n for its own a.
RoughShape edge_shape(const Ensemble& ensemble, int direction, double room = kInfinity);

// Raises the error for a model beyond the range in which the systems' coefficients and the counts
// of their terms can be held.
Ensemble ensemble_of(const MatrixModel& model);
// The same for a tail at a singular matrix with these degrees of freedom. One with too small a
// power reaches beyond a 64-bit exponent.
void require_excess(double df, const MatrixModel& model);

}  // namespace matpfq

#endif
