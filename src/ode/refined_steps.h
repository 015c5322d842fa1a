// Implicit steps in double-double, for a system that does not saturate. The equations of a step are
// solved in doubles, again and again, for their residual in double-double. The variable is t
// itself, so every coefficient is exact: a step goes from t to t (1 + h), and divides out e^(slope
// t) t^power.
#ifndef MATPFQ_ODE_REFINED_STEPS_H
#define MATPFQ_ODE_REFINED_STEPS_H

#include <vector>

#include "ode/collocation.h"

namespace matpfq {

class RefinedSteps {
 public:
  // `rounded` is the system in doubles, with each state's own slope, less `slope`, in `slopes`.
  RefinedSteps(LinearSystem<DoubleDouble> system, DoubleDouble slope, LinearSystem<double> rounded,
               std::vector<double> slopes, double start, Solver solver, Meter& meter);

  // Returns the roughness, as ImplicitSteps does. It need not be found below `wanted`.
  double attempt(double t, DoubleDouble h, double power, double wanted);
  // The power of t that the last attempt has grown by, beyond what was divided out.
  double further_power() const;
  void accept();

  const LinearSystem<DoubleDouble>& system() const { return system_; }
  const std::vector<DoubleDouble>& values() const { return start_; }

 private:
  using Values = std::array<DoubleDouble, kNodes>;

  void match_units();
  void set_rates(double t, DoubleDouble h, double power);
  Nodes residual(int state) const;
  double correct();
  double roughness() const;
  double size_of(std::size_t block) const;

  LinearSystem<DoubleDouble> system_;
  DoubleDouble slope_;
  Meter& meter_;
  Collocation equations_;

  std::vector<DoubleDouble> start_;

  // Of the last attempt.
  StepRates rates_;
  Values pace_{};            // of log t
  DoubleDouble length_ = 0;  // in t
  double power_ = 0;

  std::array<std::vector<DoubleDouble>, kNodes> values_;
};

}  // namespace matpfq

#endif
