// A small relative change of the states, as the steps carry it along. It shows when a start from a
// guess is forgotten, and if it is fed with rounding errors, what those come to.
// Methods for the laws, "Implicit steps".
#ifndef MATPFQ_ODE_PERTURBATION_H
#define MATPFQ_ODE_PERTURBATION_H

#include <optional>
#include <vector>

#include "ode/stepper.h"

namespace matpfq {

class Perturbation {
 public:
  // Of each state, in proportion to its level.
  explicit Perturbation(const std::vector<int>& levels);

  // Whether the start is forgotten, so that solutions can be trusted.
  bool is_settled() const;
  // The steps that this will take however long they are, or 0 while longer ones would forget more.
  double fewest_steps() const;
  // Until then a step may add this error of its own.
  double allowed_error() const;
  // The roughness that goes with that, for a state that counts only at the step's end.
  double state_tolerance(double rounding) const;

  // Over an attempt that is about to be accepted, while the start is not forgotten. `spare` has
  // room for all states.
  template <class T>
  void follow(Stepper<T>& stepper, Nodes* spare);

  // Once it is: the relative noise of the first state, and of the worst, over an attempt whose
  // sweeps have left `unsolved`. None if they do not converge for it.
  struct Noise {
    double first;
    double worst;
  };
  template <class T>
  std::optional<Noise> try_noise(Stepper<T>& stepper, Nodes* spare, double unsolved);
  void accept_noise();

 private:
  template <class T>
  bool carry(Stepper<T>& stepper, const Nodes* source, Nodes* values) const;
  void set_by_level();
  double random_sign();

  const std::vector<int>& levels_;
  double start_error_;
  double damping_ = 1;  // of that, by the last step
  std::vector<double> changes_;
  std::vector<double> tried_;
  std::uint64_t seed_ = 0;
};

}  // namespace matpfq

#endif
