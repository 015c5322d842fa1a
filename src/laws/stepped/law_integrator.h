// Implicit steps of a LawSystem from an arbitrary start, through the body and on into the tail
// ahead.
//
// A cumulative system has a second solution in closed form: the same means over all matrices. The
// wanted one tends to a multiple of it, so their difference, which holds the tail ahead, would
// drown in rounding. Past the body the steps therefore follow that difference itself.
// Methods for the laws, "One system for the extreme eigenvalues".
#ifndef MATPFQ_LAWS_STEPPED_LAW_INTEGRATOR_H
#define MATPFQ_LAWS_STEPPED_LAW_INTEGRATOR_H

#include <memory>
#include <vector>

#include "laws/stepped/integrator.h"
#include "laws/stepped/law_equations.h"

namespace matpfq {

class LawIntegrator final : public Integrator {
 public:
  LawIntegrator(const LawSystem& system, std::unique_ptr<LawEquations> equations,
                const RoughShape& rough_shape, const Magnitude& from, Meter& meter);

  bool is_settled() const override { return !has_overshot_ && perturbation_.is_settled(); }
  bool has_overshot() const override { return has_overshot_; }
  void settle_within(double way) override;
  StepSolution step() override;

 private:
  bool is_ahead() const { return kind_ == StepSolution::Kind::ahead; }
  void find_whole_means(double length) {
    equations_->find_whole_means(stepper_, w_, length, spare_.data(), meter_);
  }
  double size_of(int s) const;
  double noise(double length) const;
  Magnitude position_after(double length) const;
  double snapped(double length) const;
  Verdict attempt(double length);
  bool has_passed_body() const;
  void accept(double length);

  const LawSystem& system_;
  RoughShape rough_shape_;
  Meter& meter_;
  std::unique_ptr<LawEquations> equations_;
  Stepper<double> stepper_;
  StepControl control_;
  Perturbation perturbation_;

  StepSolution::Kind kind_;
  bool is_far_;
  bool has_overshot_ = false;
  Log far_scale_ = 0;  // what dividing out the decay has added to the unit
  // Of the last attempt.
  Nodes w_{};
  double error_ = 0;
  double turn_error_ = 0;     // of the difference that starts the upper tail
  LargeVector<Nodes> spare_;  // the perturbation's values, or the means over all matrices
};

}  // namespace matpfq

#endif
