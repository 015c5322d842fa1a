// The largest eigenvalue by the dual integral. Its quadrature can fail without a sign, so every
// value is found on two contours. The upper tail is a difference.
#ifndef MATPFQ_LAWS_DUAL_DUAL_LAW_H
#define MATPFQ_LAWS_DUAL_DUAL_LAW_H

#include <map>
#include <optional>
#include <vector>

#include "laws/dual/dual_integral.h"

namespace matpfq {

class DualLaw final : public Law {
 public:
  // It refers to `ensemble`.
  DualLaw(RoughShape rough_shape, const Ensemble& ensemble, Meter& meter);

  // Of the points that it expects. Infinite unless beta is 1 or 2 and df is whole.
  const Cost& cost() const { return cost_; }
  Estimate at(const Magnitude& w, Part part, double floor) override;
  const char* route() const override { return "dual integral"; }
  void expect(double points) override;

 private:
  // log P and its slope in log w, with their absolute errors.
  struct Value {
    DualValue value;
    DualValue error;
  };
  // Points in one span of log w share their contour and, if they are many, a polynomial.
  struct Span {
    double middle;
    double radius;
    ContourShape shape;
    int nodes;
    int visits = 0;
    std::vector<double> places{};  // Newton's form, in (log w - middle) / radius
    std::vector<double> coefficients{};
    DualValue error{};
  };

  DualProblem problem_at(const Magnitude& w) const {
    return {ensemble_.b.groups(), ensemble_.theta.hi, static_cast<int>(df_), w};
  }
  int first_nodes() const;
  Span& span_at(const Magnitude& w);
  Value integrate(const Magnitude& w, Span& span);
  void fit(Span& span);
  Value value_at(const Magnitude& w);

  const Ensemble& ensemble_;
  Meter& meter_;
  double df_;
  double points_ = 1;
  Cost cost_{kInfinity, 0};
  std::map<int, Span> spans_;
  std::optional<std::pair<Magnitude, Value>> last_;  // a quantile asks twice at each point
};

}  // namespace matpfq

#endif
