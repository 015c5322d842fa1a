// Implicit steps of a real LinearSystem. They do not see how fast the unwanted solutions decay, so
// their length depends on the wanted one alone. The caller chooses the variable, and divides out
// the growth, through the coefficients that it gives for each step.
#ifndef MATPFQ_ODE_IMPLICIT_STEPS_H
#define MATPFQ_ODE_IMPLICIT_STEPS_H

#include <vector>

#include "ode/collocation.h"

namespace matpfq {

class ImplicitSteps {
 public:
  struct Trial {
    // The highest coefficients of the solution's polynomials, relative to its size; infinite if
    // there is none. The error at the end of the step is far smaller.
    double roughness;
    double effort;  // what the solver returned
  };

  ImplicitSteps(LinearSystem<double> system, std::vector<double> start, std::vector<double> slopes,
                Solver solver, Meter& meter);

  // `tolerance` is that of the sweeps.
  Trial attempt(const StepRates& rates, double tolerance);
  // Of the last attempt: the growth at the nodes beyond what was divided out, as a mean over the
  // blocks.
  Nodes further_growth() const;

  void accept();

  // The function is mean() 2^exponent(), times the growth that was divided out.
  double mean() const { return couplings().mean(start_.data()); }
  std::int64_t exponent() const { return couplings().exponents[0]; }
  // Its weights lack the diagonal.
  const LinearSystem<double>& couplings() const { return equations_.couplings(); }
  const std::vector<double>& values() const { return start_; }

 private:
  double roughness();

  Collocation equations_;
  std::vector<double> start_;
  std::vector<Nodes> values_;
  std::vector<double> sizes_;  // of the blocks, over the last attempt
};

}  // namespace matpfq

#endif
