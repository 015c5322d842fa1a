// What takes the steps of a law from an arbitrary start, and how it chooses their length.
#ifndef MATPFQ_LAWS_STEPPED_INTEGRATOR_H
#define MATPFQ_LAWS_STEPPED_INTEGRATOR_H

#include "laws/core/law.h"
#include "laws/stepped/step_solution.h"

namespace matpfq {

class Integrator {
 public:
  virtual ~Integrator() = default;

  const Magnitude& position() const { return position_; }
  // Whether the start is forgotten, so that solutions can be trusted.
  bool is_settled() const { return doubt_ <= kSettledDoubt; }
  // Whether it has passed the body without that.
  virtual bool is_lost() const { return false; }

  virtual StepSolution step() = 0;

 protected:
  // Roughness is the size of a polynomial's highest coefficients. That of the first state is the
  // error between the nodes. The others count only at the step's end, where the error is far less.
  static constexpr double kSolutionRoughness = 1e-12;
  static constexpr double kStateRoughness = 1e-8;
  static constexpr double kLoosestRoughness = 1e-3;
  // The doubt about the start, at first and once it is forgotten.
  static constexpr double kFirstDoubt = 100;
  static constexpr double kSettledDoubt = 1e-12;
  // Until then, a step may add this share of the doubt as an error of its own.
  static constexpr double kDoubtShare = 1e-4;
  // The factors between one step's length and the next.
  static constexpr double kSafety = 0.8;
  static constexpr double kLeastFactor = 0.25;
  static constexpr double kMostFactor = 2.5;

  Integrator(const Magnitude& from, double doubt) : position_(from), doubt_(doubt) {}

  double allowed_error() const { return is_settled() ? 0 : kDoubtShare * std::min(doubt_, 1.0); }
  // An error at the end of a step is about the roughness to the power 3/2.
  double state_tolerance(double rounding) const {
    return std::clamp(std::cbrt(allowed_error() * allowed_error()) + 100 * rounding,
                      kStateRoughness, kLoosestRoughness + rounding);
  }
  // Rates in proportion to w allow steps up to a fixed length. Where the system is nearly constant,
  // a step may go a share of the way to the centre.
  static double longest_step(double from_centre, bool is_constant) {
    constexpr double kLongestStep = 4;
    constexpr double kLongestShare = 0.4;
    return std::max(kLongestStep, is_constant ? kLongestShare * std::fabs(from_centre) : 0);
  }
  static void require_length(double length, const std::string& description) {
    if (length < kEpsilon<double>) {
      throw Failure(Fault::too_large, "The job is too large: " + description +
                                          " give a system that is lost in rounding.");
    }
  }

  Magnitude position_;
  // The size that a small change of the start has shrunk to.
  double doubt_;
};

}  // namespace matpfq

#endif
