// What the steps of an extreme eigenvalue's law need of its system.
#ifndef MATPFQ_LAWS_STEPPED_LAW_EQUATIONS_H
#define MATPFQ_LAWS_STEPPED_LAW_EQUATIONS_H

#include <memory>

#include "laws/stepped/frozen_start.h"

namespace matpfq {

class LawEquations {
 public:
  virtual ~LawEquations() = default;

  virtual StepSystem<double> step_system(Meter& meter) const = 0;
  virtual FrozenStart start(double w, bool is_far) const = 0;
  // Over a step of this length, at these w.
  virtual void set_rates(const Nodes& w, double length, bool is_far,
                         Stepper<double>& stepper) const = 0;
  // The solution with no condition on the eigenvalues, over its first state, in the step's units.
  virtual void find_whole_means(const Stepper<double>& stepper, const Nodes& w, double length,
                                Nodes* means, Meter& meter) const = 0;
};

// It refers to the system.
std::unique_ptr<LawEquations> minor_equations(const LawSystem& system);

}  // namespace matpfq

#endif
