// What one step leaves: a tail or a flow, as a function over the step. Values are logarithms, in
// double-double because they share a large unknown constant.
// Methods for the laws, "Implicit steps".
#ifndef MATPFQ_ODE_STEP_SOLUTION_H
#define MATPFQ_ODE_STEP_SOLUTION_H

#include <cstdint>

#include "numeric/scaled.h"
#include "ode/level_growth.h"
#include "ode/radau.h"

namespace matpfq {

using Log = DoubleDouble;

// Finite, so that sums with it are not NaN.
constexpr double kLogZero = -1e300;

inline double log_ratio(Log first, Log second) { return (first - second).hi; }
Log log_sum(Log first, Log second);
// kLogZero if the difference is not positive.
Log log_difference(Log first, Log second);

// The polynomial through the values at the nodes, and at 0 if one is given.
class Interpolant {
 public:
  Interpolant() = default;
  explicit Interpolant(const Nodes& values, const double* start = nullptr);

  double operator()(double v) const;
  Nodes operator()(const Nodes& v) const;
  double slope(double v) const;

 private:
  std::array<double, kNodes + 1> coefficients_{};  // Newton's, from the last node backwards
};

struct StepSolution {
  enum class Kind : std::uint8_t {
    density,  // `flow` is w times the density
    behind,   // `level` is the tail that the steps leave behind
    ahead     // the tail ahead is `level`, less the integral of `flow` ahead
  };

  // Each function is e^(scale + exponent(v) - decay w) times its polynomial, where
  // w = from e^(direction length v).
  Kind kind;
  Magnitude from;
  double length;
  int direction;
  Log scale;
  DoubleDouble decay;
  Exponent exponent;
  Interpolant level{};
  Interpolant flow{};
  double error = 0;  // what the step adds, relative

  struct Point {
    double v;
    double w;  // only the decay reads it
  };
  Point point_at(const Magnitude& w) const;
  Point start() const { return {0, from.value()}; }
  Point end() const { return {1, from.value() * std::exp(direction * length)}; }

  Log level_at(const Point& point) const { return with_factor(point, level(point.v)); }
  Log flow_at(const Point& point) const { return with_factor(point, flow(point.v)); }
  // In t, of the function that leads: `flow` for a density, and else `level`.
  double log_slope(const Point& point) const;
  // The integral of the flow over t, between the point and v = 0 or 1. It is found from the point
  // outwards, so a flow of any steepness may fall that way.
  Log mass(const Point& point, double to) const;

 private:
  Log with_factor(const Point& point, double value) const;
};

}  // namespace matpfq

#endif
