// Taylor steps towards w = 0 for a linear system on the states of a StateGraph:
//   w (1 + c w) G'[s] = (own + w (own_slope + trace_slope (sum s_i b_i - tr B))) G[s]
//                       - up sum (n_i - s_i) b_i G[s + e_i] - (down + w down_slope) sum s_i G[s -
//                       e_i],
// with coefficients that depend on the level alone. In this direction the couplings are positive
// and the wanted solution dominates, so any positive start converges to it.
#ifndef MATPFQ_LAWS_TAYLOR_STEPPER_H
#define MATPFQ_LAWS_TAYLOR_STEPPER_H

#include <memory>
#include <vector>

#include "states/state_graph.h"

namespace matpfq {

struct LinearSystem {
  struct Level {
    DoubleDouble own;
    DoubleDouble own_slope;
    DoubleDouble up;
    DoubleDouble down;
    DoubleDouble down_slope;
  };

  Spectrum b;
  std::vector<Level> levels;
  double c;
  double trace_slope;
  bool gives_survival;  // G[0] is P(W > w), and not the density, up to a constant
};

// One step's density, as a polynomial in t from 0 at the old point to 1 at the new.
struct Piece {
  std::vector<double> coefficients;  // of the mass per unit of t
  std::int64_t exponent;
};

class Stepper {
 public:
  virtual ~Stepper() = default;

  virtual double position() const = 0;
  // G[0].
  virtual Magnitude value() const = 0;
  // The lowest point that one step may reach.
  virtual double plan() = 0;
  // Follows plan(), to that point or a nearer one.
  virtual const Piece& advance(double to) = 0;
  // The rounding noise in w times the density.
  virtual Magnitude noise() const = 0;
  // The logarithms of G[s] / G[0].
  virtual std::vector<double> direction() const = 0;
  virtual double step_work() const = 0;
};

// Starts at `from` with the solution's direction at infinity, level p divided by 2^(tilt p).
std::unique_ptr<Stepper> make_stepper(const LinearSystem& system, const StateGraph& graph,
                                      double from, int tilt, bool double_double, Meter& meter);

}  // namespace matpfq

#endif
