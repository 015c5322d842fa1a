// What the loop equations need to know of a function.
// Methods for pFq, "The loop equations".
#ifndef MATPFQ_PFQ_LOOPS_PROBLEM_H
#define MATPFQ_PFQ_LOOPS_PROBLEM_H

#include "pfq/loops/equation.h"
#include "pfq/series/series.h"
#include "run/numbers.h"

namespace matpfq {

// Whether they are those of a real 0F1, 1F1 or 2F1.
bool has_loop_equation(const Parameters& parameters);

struct LoopProblem {
  // Each needs such parameters, and at least one eigenvalue. All are real.
  explicit LoopProblem(const Series& series);
  LoopProblem(const Parameters& parameters, const Numbers& eigenvalues, bool in_x);

  // The same with c raised.
  LoopProblem raised(double step) const;

  // Of 2F1: the series on the other side of Pfaff's relation, at x / (x - 1).
  LoopProblem mirrored() const;

  // Why the equations do not apply, or null. The members after `high` need that.
  const char* obstacle() const;
  // The least of the shifted equation's margins.
  double margin() const;
  // Of 2F1, far out: whether the shifts run towards a pole, which they reach once the eigenvalues
  // have used up the gap between the two exponents there, |a - b| or |a + b - c|.
  bool nears_pole() const;

  LoopEquation bare;
  Rates rates{};
  bool moves = false;  // the derivative in those rates is wanted
  bool in_x;           // or those in the eigenvalues
  double offset = 0;   // that the caller will add to the logarithm, whose size sets its allowance
  std::vector<Mass> masses{};
  int dim = 0;
  double above_pole = 0;   // c - (n - 1) theta
  Site low{kInfinity, 0};  // the extreme eigenvalues
  Site high{-kInfinity, 0};
  std::vector<Mass> rough{};  // a few that stand for all, in choices
  LoopEquation shifted{};

 private:
  void add(DoubleDouble eigenvalue, int count);
  void finish(const Parameters& parameters);
};

}  // namespace matpfq

#endif
