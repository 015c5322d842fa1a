// The system of the Hotelling-Lawley trace T. A state is its density times the mean of a product
// over p sites, over u^(p - 1), where u = T / (1 + T) and v = 1 - u. A common site has its root for
// a factor. The first state is T times the density, over n if there is no noncentrality.
// Methods for the laws, "The Hotelling-Lawley trace".
#ifndef MATPFQ_LAWS_STEPPED_TRACE_SYSTEM_H
#define MATPFQ_LAWS_STEPPED_TRACE_SYSTEM_H

#include <cstdint>
#include <vector>

#include "laws/stepped/sites.h"
#include "ode/stepper.h"

namespace matpfq {

class TraceSystem {
 public:
  static constexpr Sites::Traits kTraits{1.7, 0.1, true};

  TraceSystem(const Noncentral& problem, bool is_direct)
      : problem_(problem), sites_(problem, is_direct), first_(problem.omega.empty() ? 1 : 0) {}

  template <class Real>
  StepSystem<Real> step_system(Meter& meter) const;
  // From a guess at the wanted solution.
  template <class Real>
  void start(double t, Stepper<Real>& stepper) const;
  template <class Real>
  static void set_rates(const Scaled<DoubleDouble>& from, double length, Stepper<Real>& stepper);
  // At the end of an attempt. With a noncentrality, a state may be the difference of far larger
  // terms.
  template <class Real>
  static void find_sizes(const Stepper<Real>& stepper, std::vector<double>& sizes);

 private:
  template <class Real>
  void add_sum_row(StepSystem<Real>& system) const;
  template <class Real>
  void add_row(int s, StepSystem<Real>& system) const;
  DoubleDouble fall_of(int p) const;
  double felt_share(double t, double growth) const;
  bool freeze(double t, double growth, std::vector<double>& shares) const;

  const Noncentral& problem_;
  Sites sites_;
  int first_;  // without a noncentrality, the state of one root stands for their sum
};

}  // namespace matpfq

#endif
