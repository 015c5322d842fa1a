// Between 0 and a branch point, the function has a second part that no order of the expansion
// shows. It is exponentially small at first, and where it catches up the function starts to
// oscillate. With many eigenvalues that happens well before any of them reaches the turning point.
// Methods for pFq, "The loop equations".
#ifndef MATPFQ_PFQ_LOOPS_UNSEEN_H
#define MATPFQ_PFQ_LOOPS_UNSEEN_H

#include "pfq/loops/problem.h"
#include "run/meter.h"

namespace matpfq {

// Its logarithm, relative to the first part; minus infinity if there is none.
double log_unseen_part(const LoopProblem& problem, Meter& meter);

}  // namespace matpfq

#endif
