// The largest eigenvalue by its series, whose terms are positive:
//   P(W < w) = Gamma_n(r) / Gamma_n(a + r) det(wB)^a e^(-w tr B) 1F1(r; a + r; wB).
// It needs about w tr B - na terms, so it serves small jobs. The upper tail is a difference.
#ifndef MATPFQ_LAWS_SERIES_SERIES_LAW_H
#define MATPFQ_LAWS_SERIES_SERIES_LAW_H

#include <optional>
#include <vector>

#include "laws/core/ensemble.h"
#include "pfq/minors/minor_recurrence.h"

namespace matpfq {

class SeriesLaw final : public Law {
 public:
  // It refers to `ensemble`.
  SeriesLaw(RoughShape rough_shape, const Ensemble& ensemble, Meter& meter);

  Cost cost(double w) const;
  Estimate at(const Magnitude& w, Part part, double floor) override;
  const char* route() const override { return "series"; }
  void expect(double points) override { points_ = points; }

 private:
  void start();

  const Ensemble& ensemble_;
  Meter& meter_;
  GraphSize size_;
  DoubleDouble trace_;
  double points_ = 1;
  std::optional<MinorRecurrence<double>> recurrence_;
  DoubleDouble log_constant_ = 0;
  Magnitude last_term_ = Magnitude::one();
  std::vector<double> ratios_;  // of each term to the one before, at w = 1
};

}  // namespace matpfq

#endif
