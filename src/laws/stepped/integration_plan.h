// Where the steps of a LawSystem must start, and what they cost. A place is log(w / centre),
// counted in the direction of the steps.
#ifndef MATPFQ_LAWS_STEPPED_INTEGRATION_PLAN_H
#define MATPFQ_LAWS_STEPPED_INTEGRATION_PLAN_H

#include "laws/stepped/law_system.h"

namespace matpfq {

// The steps that accuracy asks for in the body.
constexpr double kBodySteps = 30;
// Sweeps converge over a step that has this many jumps against their order.
constexpr double kJumpsPerStep = 2;

// Those of one site whose two states have these rates towards each other, and own rates this far
// apart.
double jumps_between(double up, double down, double gap);

class IntegrationPlan {
 public:
  // It refers to `system`.
  IntegrationPlan(const LawSystem& system, const RoughShape& rough_shape);

  double place_of(const Magnitude& w) const;
  Magnitude point_at(double place) const;
  // Towards an exponential tail, a distance counts in w and not in its logarithm.
  double further_back(double place, double distance) const;

  // From there, a wrong start is likely to be forgotten before `place`.
  double start_for(double place) const;
  // It was not, so later starts are further back.
  void lengthen() { stretch_ *= 2; }

  // Of a table from this place to the end of the body, and of an extension.
  Cost table_cost(double from) const;
  Cost extension_cost(double from, double to) const;

 private:
  double swept_density(double place) const;

  const LawSystem& system_;
  RoughShape rough_shape_;
  double stretch_ = 1;
};

}  // namespace matpfq

#endif
