// The length of an implicit step, from how the last attempt went.
// Hairer and Wanner (1996), section IV.8, with the roughness in place of an embedded estimate.
#ifndef MATPFQ_ODE_STEP_CONTROL_H
#define MATPFQ_ODE_STEP_CONTROL_H

#include <algorithm>
#include <optional>

#include "numeric/scalar.h"
#include "ode/radau.h"
#include "run/failure.h"

namespace matpfq {

struct Verdict {
  double excess;      // the worst ratio of a roughness to its tolerance
  double effort = 0;  // what the solver returned
  // By how many powers of e another solution may gain on the wanted one, unseen, over the step.
  double hidden_growth = 0;
};

struct StepControl {
  // The rule follows e^z to 1e-11 up to this z, and would suppress a faster solution.
  static constexpr double kMostHiddenGrowth = 6;
  // The factors between one length and the next.
  static constexpr double kSafety = 0.75;
  static constexpr double kLeastFactor = 0.25;
  static constexpr double kMostFactor = 2.5;
  // Below this effort of the sweeps, the length that they are trusted with grows by this factor.
  static constexpr double kEasyEffort = 0.7;
  static constexpr double kRecovery = 1.15;

  double length;                // of the next attempt
  double solvable = kInfinity;  // the longest that the sweeps are expected to manage

  // For a caller that cannot go on without a step.
  static Failure too_short(const std::string& cause) {
    return too_large(cause + " give a system whose steps are all rounding");
  }

  // Calls attempt(length) until its verdict is good, and returns that length. None if it would have
  // to be below `shortest`.
  template <class Attempt>
  std::optional<double> find(double shortest, double longest, const Attempt& attempt) {
    for (double most = kMostFactor; length >= shortest; most = 1) {
      const double tried = std::min(length, longest);
      const auto [excess, effort, hidden_growth] = attempt(tried);
      double factor = std::min(kSafety * std::pow(excess, -1.0 / kNodes), most);
      solvable = effort > 1 ? tried / 2 : effort > kEasyEffort ? tried : solvable * kRecovery;
      factor = std::min(factor, solvable / tried);
      if (hidden_growth > 0) factor = std::min(factor, kSafety * kMostHiddenGrowth / hidden_growth);
      length = tried * (factor > kLeastFactor ? factor : kLeastFactor);
      if (excess <= 1 && !(hidden_growth > kMostHiddenGrowth)) return tried;
    }
    return std::nullopt;
  }
};

}  // namespace matpfq

#endif
