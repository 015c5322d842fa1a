// The loop equation without G_2, by Newton's method. Its linearisation L serves every higher order.
// Methods for pFq, "The loop equations".
#ifndef MATPFQ_PFQ_LOOPS_LEADING_ORDER_H
#define MATPFQ_PFQ_LOOPS_LEADING_ORDER_H

#include "pfq/loops/grid.h"

namespace matpfq {

// An equation, in which each eigenvalue counts `mass` times.
struct LoopStage {
  LoopEquation equation;
  double mass;
};

class LeadingOrder {
 public:
  LeadingOrder(const Grid& grid, const LoopStage& stage, Meter& meter);

  // Improves a guess at G, and says whether it converged.
  bool solve(Doubles& values);
  // At the solution: its derivative in the parameters, and the matrix -L^-1.
  Doubles slopes(const Doubles& values, const Rates& rates);
  Doubles response(const Doubles& values);

 private:
  // Writes L, with room for `more` columns, and returns the scale of each row.
  Doubles linearise(const Doubles& values, int more);
  // -L^-1 times one vector.
  Doubles respond(const Doubles& values, Doubles source);

  const Grid& grid_;
  LoopEquation equation_;
  Meter& meter_;
  Doubles linear_;  // the terms that are linear in G
  Doubles system_;
};

}  // namespace matpfq

#endif
