// One order of log F, at a given resolution.
// Methods for pFq, "The loop equations".
#ifndef MATPFQ_PFQ_LOOPS_ORDER_TERMS_H
#define MATPFQ_PFQ_LOOPS_ORDER_TERMS_H

#include <map>

#include "pfq/loops/higher_orders.h"
#include "pfq/loops/loop_path.h"

namespace matpfq {

// A size or an error: of the logarithm, and of the derivatives that are wanted. That of the
// derivatives in the eigenvalues is relative to each.
struct Sizes {
  double log = 0;
  double slope = 0;

  Sizes operator+(const Sizes& other) const { return {log + other.log, slope + other.slope}; }
  Sizes operator*(double factor) const { return {log * factor, slope * factor}; }
  Sizes operator*(const Sizes& other) const { return {log * other.log, slope * other.slope}; }
  // The larger of the two quotients; infinite for a NaN.
  double over(const Sizes& bounds) const;
};

struct OrderTerm {
  LogAndSlope value;
  // Of G over the root of the shifted equation, which is near 1 however G grows or falls: its
  // Chebyshev coefficients. Only if the derivatives in the eigenvalues are wanted.
  Doubles shape;
  Sizes size;  // with every part counted by its modulus
  // At the end of the path: the share of the highest Chebyshev coefficients in the integrand.
  double roughness = 0;

  void add(const OrderTerm& other, double factor = 1);
  Sizes distance(const OrderTerm& other) const;
};

inline double crowding_of(const Room& room) {
  return std::log1p(1 / room.before) + std::log1p(1 / room.after);
}

// A term is NaN where Newton's method fails.
class OrderTerms {
 public:
  OrderTerms(const LoopProblem& problem, LoopPath& path, Meter& meter)
      : problem_(problem), path_(path), meter_(meter) {}

  // Of the integrand at one t.
  Cost cost(int order, int points) const;
  // The integrand at t = 1, times the length over which it counts; and the shape.
  OrderTerm at_end(int order, int points);
  // By Gauss's rule, in a variable that crowds its nodes towards an end with little room.
  OrderTerm integral(int order, int points, int nodes);

 private:
  class Integrand;

  const Grid& grid(int points);

  const LoopProblem& problem_;
  LoopPath& path_;
  Meter& meter_;
  std::map<int, Grid> grids_;
};

}  // namespace matpfq

#endif
