// Implicit steps of a real LinearSystem, by Radau collocation. They do not see how fast the
// unwanted solutions decay, so their length depends on the wanted one alone. The caller chooses the
// variable, and divides out the growth, through the coefficients that it gives for each step.
#ifndef MATPFQ_ODE_IMPLICIT_STEPS_H
#define MATPFQ_ODE_IMPLICIT_STEPS_H

#include <memory>
#include <vector>

#include "ode/linear_system.h"
#include "ode/radau.h"
#include "run/meter.h"

namespace matpfq {

// The system over one step, as a function of v from 0 to 1, at the nodes.
struct StepRates {
  std::vector<Nodes> by_rate;  // the factor of decay, L and `lower`, and then of each W_z
  Nodes slope;                 // the factor of each state's own slope
  Nodes growth;                // is divided out
};

// What a solver works on. The couplings have no diagonal; that is `own`, for a state.
struct Collocation {
  LinearSystem<double> couplings;
  std::vector<double> start;
  std::vector<Nodes> own;
  std::vector<Nodes> values;  // the solution
};

class CollocationSolver {
 public:
  virtual ~CollocationSolver() = default;
  // Returns the share of its patience that it used; above 1 if it found no solution.
  virtual double solve(Collocation& problem, const StepRates& rates) = 0;
};

// Elimination takes any system, but only a narrow one quickly.
std::unique_ptr<CollocationSolver> make_elimination(const LinearSystem<double>& system,
                                                    Meter& meter);
// Sweeps solve for one state at a time. They need the large rates to be on the diagonal, or to lead
// one way only.
std::unique_ptr<CollocationSolver> make_sweeps(const LinearSystem<double>& system, Meter& meter);

class ImplicitSteps {
 public:
  struct Trial {
    // The highest coefficients of the solution's polynomials, relative to its size; infinite if
    // there is none. The error at the end of the step is far smaller.
    double roughness;
    double effort;  // what the solver returned
  };

  // Each state has its own rate raised by slopes[state] times StepRates::slope.
  ImplicitSteps(LinearSystem<double> system, std::vector<double> start, std::vector<double> slopes,
                std::unique_ptr<CollocationSolver> solver);

  Trial attempt(const StepRates& rates);
  // Of the last attempt: the growth at the nodes beyond what was divided out, as a mean over the
  // blocks.
  Nodes further_growth() const;
  void accept();

  // The function is mean() 2^exponent(), times the growth that was divided out.
  double mean() const { return problem_.couplings.mean(problem_.start.data()); }
  std::int64_t exponent() const { return problem_.couplings.exponents[0]; }
  // Its weights lack the diagonal.
  const LinearSystem<double>& couplings() const { return problem_.couplings; }
  const std::vector<double>& values() const { return problem_.start; }

 private:
  double roughness();

  Collocation problem_;
  std::vector<double> diagonal_;  // by segment
  std::vector<double> slopes_;
  std::unique_ptr<CollocationSolver> solver_;
  std::vector<double> sizes_;  // of the blocks, over the last attempt
};

}  // namespace matpfq

#endif
