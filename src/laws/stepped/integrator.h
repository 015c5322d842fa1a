// What takes the steps of a law in log w, from an arbitrary start.
#ifndef MATPFQ_LAWS_STEPPED_INTEGRATOR_H
#define MATPFQ_LAWS_STEPPED_INTEGRATOR_H

#include "laws/core/law.h"
#include "ode/perturbation.h"

namespace matpfq {

class Integrator {
 public:
  virtual ~Integrator() = default;

  const Magnitude& position() const { return position_; }
  // Whether the start is forgotten, so that solutions can be trusted.
  virtual bool is_settled() const = 0;
  // Whether it has passed the body without that.
  virtual bool has_overshot() const { return false; }

  // Asks for steps that forget the start within this way in log w.
  virtual void settle_within(double /*way*/) {}
  virtual StepSolution step() = 0;

 protected:
  // The roughness of the first state is the error between the nodes.
  static constexpr double kSolutionRoughness = 1e-12;

  explicit Integrator(const Magnitude& from) : position_(from) {}

  // Rates in proportion to w allow steps up to a fixed length. Where the system is nearly constant,
  // a step may go a share of the way to the centre.
  static double longest_step(double from_centre, bool is_constant) {
    constexpr double kLongestStep = 4;
    constexpr double kLongestShare = 0.4;
    return std::max(kLongestStep, is_constant ? kLongestShare * std::fabs(from_centre) : 0);
  }

  Magnitude position_;
};

}  // namespace matpfq

#endif
