// The chain along the positive real line, where M(t) tilts the law of the trace towards its upper
// end. It is tabulated by implicit steps from t = 0, as far as it is asked for.
// Methods for the laws, "Pillai's trace".
#ifndef MATPFQ_LAWS_CHAIN_TILTS_H
#define MATPFQ_LAWS_CHAIN_TILTS_H

#include "laws/chain/chain.h"

namespace matpfq {

struct Tilt {
  double t;
  std::vector<Magnitude> levels;  // their sum is 1
  // log M(t) = pivot t + rest, which keeps its digits at any t.
  int pivot;
  DoubleDouble rest;
  double error;
};

class Tilts {
 public:
  // Of M(t) e^(-tv) / t.
  struct Saddle {
    double t;
    double width;
  };

  // It refers to the chain.
  Tilts(const Chain& chain, Meter& meter);

  Saddle saddle(DoubleDouble v);
  Tilt at(double t);

 private:
  // A step goes from 0 in t, and from elsewhere in log t.
  struct Step {
    Tilt from;
    double length = 0;
    Interpolant pull{};  // t (M' / M - pivot)

    double t_at(double x) const { return from.t > 0 ? from.t * std::exp(length * x) : length * x; }
    double pace_at(double x) const { return from.t > 0 ? length : 1 / x; }  // of log t
  };
  struct Trial {
    Tilt end;
    Interpolant pull;
    double excess;  // of its roughness over the tolerance
  };

  double frozen_growth(double t, int pivot, double above) const;
  Trial attempt(const Step& step);
  void extend();

  const Chain& chain_;
  Meter& meter_;
  ChainSteps<double> stepper_;
  std::vector<Step> steps_;
  Tilt end_;  // of the last
  StepControl control_;
};

}  // namespace matpfq

#endif
