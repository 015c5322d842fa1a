// Where the terms of a truncated series stop to matter. The C_kappa(X) of degree k add up to
// (tr X)^k, so with positive terms a degree lies between two terms of exponential series.
// Methods for pFq, "The corner recurrence".
#ifndef MATPFQ_PFQ_SERIES_TAIL_BOUND_H
#define MATPFQ_PFQ_SERIES_TAIL_BOUND_H

#include "pfq/series/series.h"

namespace matpfq {

struct TailBound {
  double degree;
  Magnitude rest = Magnitude::zero();  // a bound on the terms after it
};

// The least degree after which the terms up to `last` come to less than `share` of the others but
// the first. It is `last` unless all are positive, with one argument and no derivative.
TailBound bound_tail(const Series& series, double last, double share);

}  // namespace matpfq

#endif
