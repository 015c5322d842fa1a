// What the loop equations need to know of a series.
#ifndef MATPFQ_PFQ_LOOPS_PROBLEM_H
#define MATPFQ_PFQ_LOOPS_PROBLEM_H

#include "pfq/loops/equation.h"
#include "pfq/series/series.h"

namespace matpfq {

// Why they do not apply, or null.
const char* loop_obstacle(const Series& series);

struct LoopProblem {
  explicit LoopProblem(const Series& given);

  // The eigenvalues, in the order of the series' groups.
  std::vector<Mass> masses() const;
  // The least of the shifted equation's margins.
  double margin() const;

  const Series& series;
  LoopEquation bare;
  Rates rates;
  Site low;  // the extreme eigenvalues
  Site high;
  std::vector<Mass> rough;  // a few that stand for all, in choices
  LoopEquation shifted;
};

}  // namespace matpfq

#endif
