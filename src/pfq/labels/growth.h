// How fast pFq(tX, Y) grows with t. An implicit step must have that divided out, to within a few
// units over its length.
#ifndef MATPFQ_PFQ_LABELS_GROWTH_H
#define MATPFQ_PFQ_LABELS_GROWTH_H

#include "ode/radau.h"
#include "pfq/labels/label_system.h"

namespace matpfq {

// Carries the growth that was measured over one step on to the next.
class GrowthForecast {
 public:
  // Rates are per unit of the variable.
  void record(const Nodes& rates, double length);
  Nodes rates_over(double length) const;

 private:
  static constexpr int kPoints = 6;

  // Newton's form, from the end of the recorded step backwards.
  std::array<double, kPoints> places_{};
  std::array<double, kPoints> differences_{};
};

// The fastest growth of any solution of the classical equation with these parameters, frozen at
// u = t z (or t z / (1 - t z) if p = q + 1). For p <= q and u > 0, the leading part, the
// (q + 1 - p)-th root of u, is left out.
double frozen_growth(const Parameters& parameters, double u);

}  // namespace matpfq

#endif
