// The inversion of the null's generating function. The chain's own steps go up the vertical, from
// the table of the real line.
// Methods for the laws, "Pillai's trace".
#ifndef MATPFQ_LAWS_CHAIN_CHAIN_INVERSION_H
#define MATPFQ_LAWS_CHAIN_CHAIN_INVERSION_H

#include "laws/chain/tilts.h"
#include "laws/chain/vertical.h"

namespace matpfq {

class ChainInversion final : public VerticalInversion {
 public:
  // With f(t) = t^(shape - 1) e^(-(v + rate) t) M(t), the inverse at `rate` of t^-shape times the
  // integral of f from t to the apex.
  struct Deconvolution {
    Integral integral;
    double apex;
  };

  ChainInversion(Chain chain, Meter& meter);

  Deconvolution deconvolved(DoubleDouble v, double shape, double rate);

 private:
  std::optional<Integral> near_top(DoubleDouble v, Part part) override;
  std::optional<Contour> contour_for(DoubleDouble v, double floor) override;
  Contour contour_through(double t, double width, DoubleDouble v);
  void restart(const Contour& contour, int round, double tolerance) override;
  Piece advance(const Contour& contour, double u, double longest) override;

  Tilts tilts_;
  ChainSteps<Complex<double>> stepper_;
  Stepper<Complex<double>> deconvolution_;  // one more state, which the levels feed
  // Of the last contour.
  Tilt apex_{};
  std::vector<double> weights_;
  double shape_ = 0;
  double rate_ = 0;
};

}  // namespace matpfq

#endif
