// One of several ways to a law, which can foresee its cost.
#ifndef MATPFQ_LAWS_CORE_METHOD_H
#define MATPFQ_LAWS_CORE_METHOD_H

#include <algorithm>

#include "laws/core/law.h"
#include "run/meter.h"

namespace matpfq {

constexpr Cost kOutOfReach{kInfinity, 0};
// What a method gives if it has no value after all.
constexpr Estimate kNoEstimate{kNaN, kInfinity};

class Method : public Law {
 public:
  using Law::Law;

  // Whether the value can be read off a table.
  virtual bool holds(const Magnitude& /*w*/, Part /*part*/) const { return false; }
  // It is out of reach where it does not apply. One that has no rival need not say.
  virtual Cost cost(const Magnitude& /*w*/, Part /*part*/) const { return {}; }
  // The share of that which falls on one point, if later points will use the work too.
  virtual double share_of_cost() const { return 1; }
  // After a Failure, forgets what may be half made.
  virtual void discard() {}
  void expect(double points) override { points_ = std::max(1.0, points); }

 protected:
  double points() const { return points_; }

 private:
  double points_ = 1;
};

}  // namespace matpfq

#endif
