// A noncentral law from the central ones with a spike, at a cost that does not grow with nu.
//
// If the first variable has the variance 1 + tau, the law is that of the noncentrality tau S, where
// S is gamma with the shape a. So each power tau^k of a tail or a density stands for
// nu^k Gamma(a) / Gamma(a + k). This interpolates in log tau, around nu / a, and undoes the mixture
// on the interpolant. It converges if S adds only a small share of the law's variance: for nu below
// about a, and for any nu that leaves the root near the null's edge.
#ifndef MATPFQ_LAWS_NONCENTRAL_SPIKE_INVERSION_H
#define MATPFQ_LAWS_NONCENTRAL_SPIKE_INVERSION_H

#include <functional>
#include <map>
#include <memory>

#include "laws/core/extreme.h"

namespace matpfq {

class SpikeInversion {
 public:
  SpikeInversion(const ExtremeProblem& null, Meter& meter);

  bool applies() const;
  void expect(double points) { points_ = points; }
  Estimate at(double nu, const Magnitude& w, Part part, double floor);

 private:
  // The nodes have log tau = index * spacing, so that points and noncentralities share them.
  Estimate at_node(double index, const Magnitude& w, Part part, double floor);
  Estimate unmix(double place, double shape, const std::function<Estimate(double)>& tilted) const;

  Ensemble null_;
  std::optional<DoubleDouble> b_;  // of the error matrix, if there is one
  Meter& meter_;
  double spacing_;
  double points_ = 1;
  std::map<double, std::unique_ptr<Law>> laws_;
};

}  // namespace matpfq

#endif
