// The loop equations give derivatives of log F. Its value is their integral along a path, which
// starts where it is known. At t = 1 the path reaches the function that is wanted.
// Methods for pFq, "The loop equations".
#ifndef MATPFQ_PFQ_LOOPS_LOOP_PATH_H
#define MATPFQ_PFQ_LOOPS_LOOP_PATH_H

#include <memory>

#include "pfq/loops/leading_order.h"
#include "pfq/loops/problem.h"

namespace matpfq {

// A logarithm, and its derivative in the direction of the parameters.
struct LogAndSlope {
  double log = 0;
  double slope = 0;
};

// How far a path could go on past each end before the solution is singular.
struct Room {
  double before = kInfinity;
  double after = kInfinity;
};

// The integrand is factor(t) times the sum of weights times G, less `known` in the leading order.
class LoopPath {
 public:
  LoopPath(Measure measure, Room room, double log_unseen)
      : measure(std::move(measure)), room(room), log_unseen(log_unseen) {}
  virtual ~LoopPath() = default;

  virtual LoopStage stage(double t) const = 0;
  virtual Doubles weights(const Grid& grid) const = 0;
  virtual double factor(double /*t*/) const { return 1; }
  virtual LogAndSlope known(double /*t*/, const Grid& /*grid*/) const { return {}; }
  virtual LogAndSlope start(const Grid& /*grid*/) const { return {}; }

  Measure measure;
  Room room;
  double log_unseen;  // of the part of F that no order shows, relative to F
};

// From no eigenvalues: each counts t times, so log F = int dt sum_i int_0^{x_i} W(z) dz.
std::unique_ptr<LoopPath> path_from_zero(const LoopProblem& problem, Meter& meter);

// For 0F1 of large eigenvalues, from infinite ones: the argument is X / t^2. This serves where the
// lower parameter is close to n theta. It is null unless the coupling is below 1.
double far_coupling(const LoopProblem& problem);
std::unique_ptr<LoopPath> path_from_infinity(const LoopProblem& problem, Meter& meter);

}  // namespace matpfq

#endif
