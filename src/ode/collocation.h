// The equations of one implicit step of a real LinearSystem, by Radau collocation. With D the
// rule's derivative and Z = values - start, each state has (D - own) Z = own start + couplings +
// source.
#ifndef MATPFQ_ODE_COLLOCATION_H
#define MATPFQ_ODE_COLLOCATION_H

#include <algorithm>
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

// Whether blocks of these binary exponents are too far from the size 1 that the solvers take.
inline bool has_drifted(const std::vector<std::int64_t>& exponents) {
  constexpr std::int64_t kDrift = 2;
  return std::any_of(exponents.begin(), exponents.end(),
                     [](std::int64_t exponent) { return std::abs(exponent) > kDrift; });
}

// Elimination takes any system, but only a narrow one quickly. Sweeps solve for one state at a
// time, and need the large rates to be on the diagonal, or to lead one way only.
enum class Solver : std::uint8_t { elimination, sweeps };

class Collocation {
 public:
  // What is solved for.
  struct Problem {
    const std::vector<double>& start;
    const std::vector<Nodes>* source;  // by state, if there is one
    double tolerance;                  // of sweeps; relative to the solution if there is a source
  };
  class Method;

  // Each state has its own rate raised by slopes[state] times StepRates::slope.
  Collocation(LinearSystem<double> system, std::vector<double> slopes, Solver solver, Meter& meter);
  Collocation(const Collocation&) = delete;
  Collocation& operator=(const Collocation&) = delete;
  ~Collocation();

  // The solves that follow refer to `rates`.
  void set_up(const StepRates& rates);
  // Returns the share of its patience that it used; above 1 if it found no solution.
  double solve(const Problem& problem, std::vector<Nodes>& values);

  // Its weights lack the diagonal.
  LinearSystem<double>& couplings() { return couplings_; }
  const LinearSystem<double>& couplings() const { return couplings_; }

 private:
  LinearSystem<double> couplings_;
  std::vector<double> diagonal_;  // by segment
  std::vector<double> slopes_;
  std::vector<Nodes> own_;  // by state
  const StepRates* rates_ = nullptr;
  std::unique_ptr<Method> method_;
};

}  // namespace matpfq

#endif
