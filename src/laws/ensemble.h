// A beta-Wishart matrix, in the terms of the formulas.
#ifndef MATPFQ_LAWS_ENSEMBLE_H
#define MATPFQ_LAWS_ENSEMBLE_H

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "laws/law.h"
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
    return "dimension " + std::to_string(dim()) + ", `df` " + text((a / theta).hi) +
           " and a `Sigma` with " + std::to_string(b.groups().size()) +
           " distinct eigenvalue(s) and condition number " + text(b.radius(), 3);
  }
};

// How far, in the logarithm, an extreme eigenvalue's centre lies inside the edge of the limiting
// spectrum. The factor is between Tracy and Widom's and that of a lone eigenvalue.
inline double edge_shift(double theta, double spread) {
  return std::min(1.0, 1.8 * std::sqrt(theta) * spread);
}
// Of the largest eigenvalue (direction 1) or the smallest (-1).
Outline edge_outline(const Ensemble& ensemble, int direction);

// The laws of statistics of W.
std::unique_ptr<Law> make_largest_law(const Ensemble& ensemble, Meter& meter);
std::unique_ptr<Law> make_smallest_law(const Ensemble& ensemble, Meter& meter);
std::unique_ptr<Law> make_trace_law(const Ensemble& ensemble, Meter& meter);
// The law of root / (1 - root), where the hypothesis matrix has `a` and the error matrix `b`.
std::unique_ptr<Law> make_roy_law(int dim, DoubleDouble theta, DoubleDouble a, DoubleDouble b,
                                  Meter& meter);

}  // namespace matpfq

#endif
