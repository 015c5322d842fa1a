// Solves the equations of one implicit step: each line by block elimination, and the lines together
// by Gauss and Seidel's sweeps. So a system of one line needs only one.
// Methods for the laws, "Implicit steps".
#ifndef MATPFQ_ODE_STEP_SOLVER_H
#define MATPFQ_ODE_STEP_SOLVER_H

#include <algorithm>
#include <vector>

#include "numeric/key_index.h"
#include "ode/step_system.h"

namespace matpfq {

// The share of the weaker of an axis's two pulls that goes into the matrices, from their ratio.
// Sweeps were fastest with the constant between 4 and 8.
constexpr double lumped_share(double ratio) { return 1 / (1 + 5 * ratio); }

// T is double or Complex<double>.
template <class T>
class StepSolver {
 public:
  using Vector = NodeVector<T>;
  struct Problem {
    const T* start;
    double tolerance;                // of sweeps, for values of about 1
    const Vector* source = nullptr;  // by state
    bool is_correction = false;      // if so, the tolerance is relative to the solution
  };

  // It refers to the equations.
  StepSolver(const StepEquations<T>& equations, Meter& meter);
  // Of one state in a line.
  static double bytes(double reach) {
    return sizeof(Matrix) * std::max(1.0, 2 * reach - 1) + 2 * reach * sizeof(Link);
  }

  // `deflator`, if there is one, is a known solution, of which so much is taken away at each moment
  // that the last state stays zero.
  void factor(const T* start, const Vector* deflator = nullptr);
  // Returns the share of its patience that it used; above 1 if it found no solution.
  double solve(const Problem& problem, Vector* values);
  // The rate at which the deflator is taken away.
  Vector removal(const Vector* values) const;

 private:
  using Matrix = NodeMatrix<T>;
  // The block by which one state of a line pulls another.
  struct Link {
    static constexpr int kZero = -2;
    static constexpr int kDiagonal = -1;
    Vector diagonal;
    int kind;  // one of those, or the place of a full block
  };

  bool is_one_line() const { return layout_.line == layout_.states(); }
  int line_end(int first) const {
    return std::min(first + layout_.line, layout_.states() - (deflator_ != nullptr ? 1 : 0));
  }
  Link& link(int s, int column) {
    const int reach = layout_.reach;
    return links_[2 * std::size_t(reach) * s + (column - s + reach - (column > s ? 1 : 0))];
  }
  Matrix& in_full(Link& link);
  double size_of(const T* start, int s) const;
  void order_lines(const T* start);

  template <int Lanes>
  Vector lumped_rate(int s, const T* start) const;
  template <int Lanes>
  int shared_inverse(const Vector& own);
  template <int Lanes>
  void assemble(int s, int first, const T* start);
  template <int Lanes>
  void add_link(Packed<T, Lanes>& sum, const Link& link, const Packed<T, Lanes>& value) const;
  template <int Lanes>
  bool eliminate_outflow(int s, int end);
  template <int Lanes>
  void eliminate(int s, int end);
  template <int Lanes>
  Packed<T, Lanes> side_of(int s, const Problem& problem, const Vector* values) const;
  template <int Lanes>
  double relax(int first, const Problem& problem, Vector* values);

  const StepEquations<T>& equations_;
  const StepLayout& layout_;
  Meter& meter_;
  Matrix derivative_;
  Vector of_start_;  // the derivative of the polynomial that is 0 at 0 and 1 at the nodes
  const Vector* deflator_ = nullptr;
  // Of the present sweep.
  bool is_first_sweep_ = true;
  Vector removed_{};
  std::vector<int> lines_;  // their first states, in the order of a sweep
  // By axis: the share of the pull from below, and from above, that is in the matrices.
  std::vector<std::array<double, 2>> lumped_;
  // Lines of one state share their inverses, which `inverse_of_` then numbers.
  bool shares_inverses_;
  KeyIndex shared_;
  std::vector<int> inverse_of_;
  LargeVector<Matrix> inverses_;
  LargeVector<Link> links_;
  LargeVector<Matrix> full_links_;
  LargeVector<Vector> changes_;  // along a line
};

extern template class StepSolver<double>;
extern template class StepSolver<Complex<double>>;

}  // namespace matpfq

#endif
