// The differential system behind an extreme eigenvalue's law. A state s takes s_i of the n_i
// eigenvalues b_i in each group, and its level is p = sum s_i. With t = direction log w,
//   dY[s]/dt = direction (rise v - (fall + sum (n_i - s_i) b_i) u) Y[s]
//              + up U sum (n_i - s_i) b_i Y[s + e_i] + down V sum s_i Y[s - e_i].
// Here (u, v) is (w, 1), or (w, 1) / (1 + w) if the system is bounded, and (U, V) is (u, v) upwards
// and (v, u) downwards. The couplings are positive, so the wanted solution outgrows all others.
//
// A bounded system of several groups has its own (u_i, v_i) for each, with w b_i in place of w:
//   dY[s]/dt = sum (n_i - s_i) ((rise v_i - fall u_i) Y[s] + up u_i Y[s + e_i])
//              + down sum s_i v_i (Y[s - e_i] - Y[s]).
// Methods for the laws, "One system for the extreme eigenvalues".
#ifndef MATPFQ_LAWS_STEPPED_LAW_SYSTEM_H
#define MATPFQ_LAWS_STEPPED_LAW_SYSTEM_H

#include <functional>
#include <string>
#include <vector>

#include "laws/core/extreme.h"
#include "ode/lattice.h"
#include "ode/stepper.h"

namespace matpfq {

// Below this many eigenvalues in the first group, a line's own inverses cost more than they save.
constexpr int kShortestLine = 5;
constexpr double kUsualSweeps = 14;
// A state's values, its own rate, the deflator's values, and some numbers.
constexpr double kStateBytes = 3 * sizeof(Nodes) + 160;
constexpr double kEdgeBytes = 16;

struct LawSystem {
  struct Level {
    double rise;
    double fall;
    double up;
    double down;
    double shape;  // a - p theta
  };
  struct Sites {
    double b;
    int count;
  };

  std::vector<Level> levels;
  std::vector<Sites> groups;  // the one that is solved directly first
  double theta;
  int direction;
  // If so, Y[0] is the tail that the steps leave behind. If not, it is w times the density, there
  // is one group, and the sum of the b_i in the state's own rate is part of `fall`.
  bool is_cumulative;
  bool is_bounded = false;
  // The upper tail falls like e^(-decay w). From `far_from` on, the steps divide that out.
  DoubleDouble decay = 0;
  double far_from = kInfinity;
  // A tail that flattens again ends as this power.
  double far_power = kInfinity;
  // The size of the rates that cancel in the body.
  double cancelling_rate = 0;
  Cost step_cost{};  // it may be far too large to build
  // With a noncentrality these are the null's coefficients, and serve for the plan alone. Then this
  // is its largest eigenvalue, and the jumps against the sweeps' order for each unit of log w.
  double spike = 0;
  std::function<double(double w)> jumps{};
  std::string description{};  // says what makes the job large
  std::string advice{};       // and what would work

  int dim() const { return static_cast<int>(levels.size()) - 1; }
  bool has_group_factors() const { return is_bounded && is_cumulative; }
  // Whether the states that differ in the first group are solved together.
  bool has_lines() const;
  // Class 1 holds the eigenvalues that are taken.
  Lattice lattice() const;
  // The part of the factor of u that is the same for a whole level.
  double level_fall(int p, bool far) const {
    return levels[p].fall - (far && !is_cumulative ? decay.hi : 0);
  }
};

struct Factors {
  double u;
  double v;
  double up;    // U
  double down;  // V
};

inline Factors factors_at(const LawSystem& system, double w) {
  const double u = system.is_bounded ? 1 / (1 + 1 / w) : w;
  const double v = system.is_bounded ? 1 / (1 + w) : 1;
  return system.direction > 0 ? Factors{u, v, u, v} : Factors{u, v, v, u};
}

// Upwards for the largest eigenvalue or root, and downwards for the smallest.
LawSystem system_of(const ExtremeProblem& problem);

// For B = I too, the system of the tail and not of the density.
LawSystem tail_system_of(const ExtremeProblem& problem);

}  // namespace matpfq

#endif
