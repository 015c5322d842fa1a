// The upper part of the law of Pillai's trace, from integrals of M(t) e^(-tv) up the vertical
// through the saddle point.
//
// The density has a kink at each whole number k, so M has parts like e^(kt) t^-leaving(k), which
// oscillate and may fall slowly. The steps do not resolve them. A long implicit step damps such a
// part, and adds just its integral to infinity. That integral is smooth in log t, so the steps
// grow geometrically, and are longer the less is left.
// Methods for the laws, "Pillai's trace".
#ifndef MATPFQ_LAWS_CHAIN_CHAIN_INVERSION_H
#define MATPFQ_LAWS_CHAIN_CHAIN_INVERSION_H

#include <optional>

#include "laws/chain/tilts.h"
#include "laws/core/law.h"

namespace matpfq {

class ChainInversion {
 public:
  // Its value is e^log_unit times `factor`, which may be negative.
  struct Integral {
    DoubleDouble log_unit;
    double factor;
    double error;  // in the units of the factor

    // The logarithm is raised by `log_more` before it is rounded.
    Estimate estimate(DoubleDouble log_more = 0) const;
  };
  // With f(t) = t^(shape - 1) e^(-(v + rate) t) M(t), the inverse at `rate` of t^-shape times the
  // integral of f from t to the apex.
  struct Deconvolution {
    Integral integral;
    double apex;
  };

  ChainInversion(Chain chain, Meter& meter);
  ChainInversion(const ChainInversion&) = delete;
  ChainInversion& operator=(const ChainInversion&) = delete;

  // For v up to the dimension. The part is the upper tail or the density.
  Integral at(DoubleDouble v, Part part, double floor);
  Deconvolution deconvolved(DoubleDouble v, double shape, double rate);

 private:
  struct Contour {
    DoubleDouble v;
    Tilt apex;
    double width;
    double shape = 0;  // of a deconvolution, if it is one
    double rate = 0;
  };
  // The integrals for the tail and for the density.
  using Integrals = std::array<Integral, 2>;

  std::optional<Integral> near_top(DoubleDouble v, bool is_tail) const;
  Integrals integrate(const Contour& contour, bool is_tail);
  Integrals run(const Contour& contour, bool is_tail, double tolerance);

  Chain chain_;
  Tilts tilts_;
  ChainSteps<Complex<double>> stepper_;
  Stepper<Complex<double>> deconvolution_;  // one more state, which the levels feed
  // A search for a quantile asks twice at each point.
  std::optional<Contour> last_contour_;
  std::array<std::optional<Integral>, 2> last_;
};

}  // namespace matpfq

#endif
