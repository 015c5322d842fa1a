// Implicit steps of M(t) Y' = K(t) Y, by Radau's collocation. They do not see how fast the unwanted
// solutions decay, and each level's growth is foreseen and divided out, so their length depends on
// neither. The caller chooses the variable, through the rates that it gives for each step.
// Methods for the laws, "Implicit steps".
#ifndef MATPFQ_ODE_STEPPER_H
#define MATPFQ_ODE_STEPPER_H

#include <optional>
#include <vector>

#include "ode/level_growth.h"
#include "ode/step_control.h"
#include "ode/step_solution.h"
#include "ode/step_solver.h"

namespace matpfq {

// T is double, Complex<double> or DoubleDouble. For the last, the equations are solved in doubles,
// again and again, for their residual in double-double.
template <class T>
class Stepper {
 public:
  using Real = RealOf<T>;
  using Vector = NodeVector<T>;
  using Plain = std::conditional_t<kIsDoubleDouble<T>, double, T>;

  Stepper(StepSystem<Real> system, Meter& meter);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  // The values from which the next step starts. Each is held in a power of two near its size, which
  // is its own unless `sizes` are given.
  void start_from(const std::vector<Scaled<T>>& values, const std::vector<Magnitude>& sizes = {});

  // An attempt: fill in the rates at the nodes, `set_up`, and `solve`, which returns the effort.
  static Real place(int j);
  Vector& rate(int number) { return equations_.rates[number]; }
  // For a rate of couplings that is beyond a double: the logarithm of a further factor.
  std::optional<NodeVector<Real>>& log_factor(int rate) { return log_factors_[rate]; }
  void set_up(double length);
  double solve(double tolerance, const NodeVector<Plain>* deflator = nullptr,
               const NodeVector<Plain>* source = nullptr);

  // Of the last attempt, in the states' units and without their levels' growth.
  const std::vector<T>& start() const { return start_; }
  Vector* values() { return values_.data(); }
  const Vector* values() const { return values_.data(); }
  T end(int s) const { return values_[s][kNodes - 1]; }
  // The size of a state's highest coefficients. The error at the end of the step is far smaller.
  double roughness(int s) const;
  // What was divided out of a level, and the ratio of its unit to that of the level below.
  const Exponent& exponent(int level) const { return exponents_[level]; }
  const NodeVector<Real>& unit_ratio(int level) const { return levels_[level].ratio; }
  // The rate at which the first level grows at its end, in units of the step.
  double final_growth() const;
  // Lets `growth` learn from it.
  void record_growth();

  // Moves to the end of the attempt. `sizes` are as above, in the present units.
  void accept(const std::vector<double>& sizes = {});

  // A state is start()[s] 2^binary_unit(s) e^divided().
  std::int64_t binary_unit(int s) const { return units_[s]; }
  const Log& divided() const { return divided_; }
  Log log_unit(int s) const { return divided_ + kLog2 * static_cast<double>(units_[s]); }

  int states() const { return equations_.system.states(); }
  int levels() const { return static_cast<int>(levels_.size()); }
  StepSystem<Real>& system() { return equations_.system; }
  // In doubles, for further solves of the same step.
  const StepEquations<Plain>& equations() const;
  StepSolver<Plain>& solver() { return solver_; }

  LevelGrowth growth;

 private:
  struct Level {
    std::int64_t unit = 0;  // that of its first state. The weights hold only the rest of a state's
    int first = -1;
    // Over the step: what is divided out beyond that of the level below, and e^that.
    NodeVector<Real> gap{};
    NodeVector<Real> ratio{};
  };

  Vector channel(const StepLayout::Channel& channel) const;
  std::vector<Nodes> norm_ratios() const;
  void set_levels();
  double refine(double tolerance);

  Meter& meter_;
  StepEquations<T> equations_;
  std::optional<StepEquations<double>> rounded_;
  StepSolver<Plain> solver_;
  std::vector<T> start_;
  std::vector<std::int64_t> units_;
  std::vector<Level> levels_;
  Log divided_ = 0;

  double length_ = 0;
  std::vector<Exponent> exponents_;
  std::vector<std::optional<NodeVector<Real>>> log_factors_;
  LargeVector<Vector> values_;
  double stalled_change_ = 0;  // the rounding of a refined solution, which is not roughness
};

extern template class Stepper<double>;
extern template class Stepper<Complex<double>>;
extern template class Stepper<DoubleDouble>;

}  // namespace matpfq

#endif
