// The generating function of Pillai's trace, 1F1(a; a + b; tI), is the sum of M_0, ..., M_n, where
//   t M_p' = t p M_p + up_(p-1) M_(p-1) + down_(p+1) M_(p+1) - (up_p + down_p) M_p,
//   up_p = (n - p)(a - p theta),    down_p = p (b - (n - p) theta).
// At t = 0 they are the stationary law of that chain of births and deaths.
#ifndef MATPFQ_LAWS_CHAIN_CHAIN_H
#define MATPFQ_LAWS_CHAIN_CHAIN_H

#include <vector>

#include "numeric/scaled.h"
#include "ode/node_block.h"
#include "run/meter.h"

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

// The M_p at a real t. They are the units of the steps that start there.
struct ChainLevels {
  ChainLevels(const Chain& chain, const std::vector<Magnitude>& values);

  int commonest = 0;
  std::vector<double> shares;  // of their sum
  // How much a relative error of each counts, now or once the chain has mixed.
  std::vector<double> weights;
  std::vector<double> ratios;  // of the next to each
};

// One implicit step in a variable x from 0 to 1, of the M_p over e^(pivot t) and a further growth.
template <class T>
class ChainStep {
 public:
  struct Path {
    NodeVector<T> t;
    NodeVector<T> pace;    // t / (dt / dx)
    NodeVector<T> growth;  // t times the rate that is divided out, beyond the pivot
    int pivot;
  };

  ChainStep(const Chain& chain, Meter& meter);

  const std::vector<NodeVector<T>>& solve(const Path& path, const ChainLevels& units,
                                          const std::vector<T>& start);
  // Of pace y' = growth y + source, for one more state.
  static NodeVector<T> solve_alone(const Path& path, const NodeVector<T>& growth, const T& start,
                                   NodeVector<T> source);

 private:
  // The matrix of pace y', and what a start of 1 takes from that.
  static std::pair<NodeBlock<T>, NodeVector<T>> paced_derivative(const Path& path);

  const Chain& chain_;
  Meter& meter_;
  std::vector<NodeBlock<T>> inverses_;
  std::vector<NodeVector<T>> values_;
};

extern template class ChainStep<double>;
extern template class ChainStep<Complex<double>>;

}  // namespace matpfq

#endif
