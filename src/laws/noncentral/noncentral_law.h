// The largest eigenvalue or root under a noncentrality nu of rank one. It is a Poisson mixture of
// laws Q_k, in which the null law is weighted by the k-th power of the matrix's first entry. Their
// densities, and the drops D_k = Q_k - Q_(k + 1) between their lower tails, are the null density
// times positive sums of the RootMoments. So both tails are sums of positive terms,
//   lower = sum D_k P(Poisson <= k),    upper = null upper + sum D_k P(Poisson > k),
// and all the noncentralities at one point share the D_k. Where the moments are dear, the
// SpikeInversion goes first.
#ifndef MATPFQ_LAWS_NONCENTRAL_NONCENTRAL_LAW_H
#define MATPFQ_LAWS_NONCENTRAL_NONCENTRAL_LAW_H

#include <optional>
#include <vector>

#include "laws/noncentral/root_moments.h"
#include "laws/noncentral/spike_inversion.h"
#include "laws/stepped/stepped_law.h"

namespace matpfq {

class NoncentralLaw final : public Law {
 public:
  NoncentralLaw(const ExtremeProblem& null, Meter& meter);

  Estimate at(const Magnitude& w, Part part, double floor) override;
  const char* route() const override { return route_; }
  void expect(double points) override {
    has_many_points_ = points > 1;
    spikes_.expect(points);
  }
  void set_noncentrality(double ncp) override;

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
  SpikeInversion spikes_;
  double a_;
  double b_;  // of the error matrix, if there is one
  double nu_ = 0;
  bool has_many_points_ = false;
  bool is_refused_ = false;  // the mixture, after its forecast had allowed it
  std::optional<RootMoments> moments_;
  Components components_;
  const char* route_ = kBound;
};

}  // namespace matpfq

#endif
