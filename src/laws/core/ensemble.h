// A beta-Wishart matrix, in the terms of the formulas.
#ifndef MATPFQ_LAWS_CORE_ENSEMBLE_H
#define MATPFQ_LAWS_CORE_ENSEMBLE_H

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "laws/core/law.h"
#include "matrix/spectrum.h"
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

  DoubleDouble log_determinant() const {
    DoubleDouble sum = 0;
    for (const Group& group : b.groups()) sum += precise_log(group.value.re) * group.count;
    return sum;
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
RoughShape edge_rough_shape(const Ensemble& ensemble, int direction, double room = kInfinity);

// The laws of statistics of W. A noncentral one is isotropic.
std::unique_ptr<Law> make_largest_law(const Ensemble& ensemble, bool noncentral, Meter& meter);
std::unique_ptr<Law> make_smallest_law(const Ensemble& ensemble, Meter& meter);
// Those of W and an error matrix E, which has the identity for its B, and b for its a: the largest
// eigenvalue of W E^-1, and log det(I + W E^-1).
std::unique_ptr<Law> make_roy_law(const Ensemble& hypothesis, DoubleDouble b, bool noncentral,
                                  Meter& meter);
std::unique_ptr<Law> make_wilks_law(const Ensemble& hypothesis, DoubleDouble b,
                                    const Spectrum& omega, Meter& meter);

}  // namespace matpfq

#endif
