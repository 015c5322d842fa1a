// Solves the equations of one implicit step on a Lattice. The states that differ only in the first
// group form a line, which is block tridiagonal and is solved directly. Gauss and Seidel's sweeps
// join the lines, so a system of one group needs only one.
#ifndef MATPFQ_LAWS_STEPPED_LINE_SWEEPS_H
#define MATPFQ_LAWS_STEPPED_LINE_SWEEPS_H

#include <vector>

#include "laws/stepped/lattice.h"

namespace matpfq {

// The system over one step, as a function of v from 0 to 1, at the nodes. Each level's foreseen
// growth is divided out.
struct StepSystem {
  struct Level {
    Nodes own;  // without the part in u
    Nodes up;
    Nodes down;
  };
  std::vector<Level> levels;
  Nodes fall;  // the factor of a state's `near_fall` or `far_fall`
  Nodes w;
  bool is_far;
  // A known solution, if there is one, of which so much is taken away at each moment that the last
  // state stays zero.
  const Nodes* deflator;
  const Nodes* source;  // by state, if the system is not homogeneous
  // If the groups have factors: those of their couplings, and each state's own rate in place of
  // `fall`.
  const Nodes* group_up;
  const Nodes* group_down;
  const Nodes* state_rates;
};

class LineSweeps {
 public:
  LineSweeps(const LawSystem& system, const Lattice& lattice, Meter& meter);
  // Of one step, for a system that may be far too large to build.
  static Cost cost(const LawSystem& system);
  // Whether lines are longer than one state.
  static bool has_lines(const LawSystem& system);
  // The share of the weaker of a group's two pulls that goes into the matrices, from their ratio.
  static double lumped_share(double ratio);

  void factor(const StepSystem& step, const std::vector<double>& start);
  // Returns the share of its patience that it used; above 1 if it found no solution.
  double solve(const StepSystem& step, const std::vector<double>& start, double tolerance,
               Nodes* values);
  // The rate at which the deflator is taken away.
  template <int Lanes>
  MATPFQ_INLINE Nodes removal(const StepSystem& step, const Nodes* values) const {
    const int last = lattice_.size() - 1;
    Nodes rate;
    lattice_.sum<Lanes>(lattice_[last].first_down, lattice_[last].first_up, values, step.group_down)
        .store(rate);
    for (int j = 0; j < kNodes; ++j) rate[j] *= step.levels.back().down[j] / step.deflator[last][j];
    return rate;
  }

 private:
  struct Sides {
    double below = 0;
    double above = 0;
  };

  void order_lines(const StepSystem& step, const double* start);
  int line_end(const StepSystem& step, int first) const {
    return std::min(first + length_, lattice_.size() - (step.deflator != nullptr ? 1 : 0));
  }
  template <int Lanes>
  Packed<Lanes> own_rate(const StepSystem& step, int s) const;
  template <int Lanes>
  Packed<Lanes> lumped_rate(const StepSystem& step, int s, const double* start) const;
  template <int Lanes>
  void factor_line(const StepSystem& step, int first, const double* start);
  template <int Lanes>
  double relax_line(const StepSystem& step, int first, const double* start, const Nodes& removed,
                    Nodes* values);

  const LawSystem& system_;
  const Lattice& lattice_;
  Meter& meter_;
  int length_;              // of a line
  std::vector<int> lines_;  // their first states, in the order of a sweep
  NodeAlgebra algebra_;
  SharedInverses shared_;  // for lines of one state
  std::vector<int> shared_of_;
  LargeVector<NodeMatrix> inverses_;  // for longer ones, by state
  std::vector<Sides> lumped_;         // by group, the share of a neighbour's pull in the matrices
  std::vector<Nodes> changes_;        // along a line
};

}  // namespace matpfq

#endif
