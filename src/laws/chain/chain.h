// The generating function of Pillai's trace, 1F1(a; a + b; tI), is the sum of M_0, ..., M_n, where
//   t M_p' = t p M_p + up_(p-1) M_(p-1) + down_(p+1) M_(p+1) - (up_p + down_p) M_p,
//   up_p = (n - p)(a - p theta),    down_p = p (b - (n - p) theta).
// At t = 0 they are the stationary law of that chain of births and deaths.
// Methods for the laws, "Pillai's trace".
#ifndef MATPFQ_LAWS_CHAIN_CHAIN_H
#define MATPFQ_LAWS_CHAIN_CHAIN_H

#include <vector>

#include "ode/stepper.h"

namespace matpfq {

struct Chain {
  Chain(int dimension, DoubleDouble own_a, DoubleDouble own_b, DoubleDouble own_theta);

  // The trace's density has the power leaving(k) - 1 at v = k.
  double leaving(int p) const { return up[p] + down[p]; }
  double mean() const { return dim * (a / (a + b)).hi; }
  double deviation() const;

  int dim;
  DoubleDouble a;
  DoubleDouble b;
  DoubleDouble theta;
  std::vector<double> up;
  std::vector<double> down;
  std::vector<Magnitude> stationary;
  double fastest = 0;  // of the rates of leaving
};

// The M_p at a real t.
struct ChainLevels {
  ChainLevels(const Chain& chain, const std::vector<Magnitude>& values);

  int commonest = 0;
  std::vector<double> shares;  // of their sum
  // How much a relative error of each counts, now or once the chain has mixed.
  std::vector<double> weights;
};

// Implicit steps of the M_p over e^(pivot t), in any variable x from 0 to 1.
template <class T>
class ChainSteps : public Stepper<T> {
 public:
  ChainSteps(const Chain& chain, Meter& meter);

  void restart(const std::vector<Magnitude>& levels, int pivot);
  // `pace` is that of log t, and `growth` is a further rate in x that is divided out.
  void solve_along(const NodeVector<T>& t, const NodeVector<T>& pace, const NodeVector<T>& growth);
  // What a state's value counts in the sum of the levels.
  double share(int p) const { return shares_[p]; }

 private:
  std::vector<double> shares_;
};

extern template class ChainSteps<double>;
extern template class ChainSteps<Complex<double>>;

}  // namespace matpfq

#endif
