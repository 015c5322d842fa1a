// The largest eigenvalue or root under a noncentrality nu of rank one. It is a Poisson mixture of
// laws Q_k, in which the null law is weighted by the k-th power of the matrix's first entry. Their
// densities, and the drops D_k = Q_k - Q_(k + 1) between their lower tails, are the null density
// times positive sums of the RootMoments. So both tails are sums of positive terms,
//   lower = sum D_k P(Poisson <= k),    upper = null upper + sum D_k P(Poisson > k),
// and all the noncentralities at one point share the D_k.
// Methods for the laws, "A noncentrality of rank one".
#ifndef MATPFQ_LAWS_NONCENTRAL_POISSON_MIXTURE_H
#define MATPFQ_LAWS_NONCENTRAL_POISSON_MIXTURE_H

#include <optional>
#include <vector>

#include "laws/noncentral/root_moments.h"
#include "laws/stepped/stepped_law.h"

namespace matpfq {

class PoissonMixture {
 public:
  PoissonMixture(const ExtremeProblem& null, Meter& meter);

  SteppedLaw& null() { return null_; }
  // For the points that follow. Returns the law's rough shape.
  RoughShape set_nu(double nu);
  void expect(double points) { has_many_points_ = points > 1; }
  void discard();

  // A lower tail `as_difference` is the null's less what the noncentrality moves past w. It applies
  // where that sum is much the shorter.
  Cost cost(const Magnitude& w, Part part, bool as_difference);
  Estimate at(const Magnitude& w, Part part, bool as_difference, double floor);

 private:
  // Bounds on a sum: its last k, and its logarithm over the null density.
  struct Reach {
    double last;
    double log_size;
  };
  // At one point, over the null density: by k, the density of Q_k, and D_k / w.
  struct Components {
    Magnitude w = Magnitude::zero();
    std::vector<Magnitude> densities{};
    std::vector<Magnitude> drops{};
    double error = 0;
  };

  Magnitude root_at(const Magnitude& w) const;
  Reach reach_of(const Magnitude& w, Part part) const;
  double lasting_order(const Magnitude& w);
  double order_for(const Magnitude& w, double last);
  Cost cost_of(const Magnitude& w, double last);
  RootMoments::Values moments_at(const Magnitude& w, double last);
  void find_components(const Magnitude& w, double last);
  Magnitude mixture(Part part, std::size_t last) const;
  Estimate summed(const Magnitude& w, Part part, const Reach& reach, double floor);
  Estimate from_null(const Magnitude& w, Part tail, const Reach& reach, double floor);

  LawSystem system_;
  Meter& meter_;
  SteppedLaw null_;
  double a_;
  double b_;  // of the error matrix, if there is one
  double nu_ = 0;
  bool has_many_points_ = false;
  std::optional<RootMoments> moments_;
  Components components_;
};

}  // namespace matpfq

#endif
