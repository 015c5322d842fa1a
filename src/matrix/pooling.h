// Replaces many positive values by a few, with whole multiplicities, that keep their first power
// sums. Ties are cheap in every method whose states count them.
// Methods for pFq, "Pooling".
#ifndef MATPFQ_MATRIX_POOLING_H
#define MATPFQ_MATRIX_POOLING_H

#include <vector>

#include "run/meter.h"

namespace matpfq {

struct Tie {
  double value;
  int count;
};

struct Pooled {
  std::vector<Tie> ties;
  std::size_t kept;  // this many of the first are the largest values, as they were
};

// `values` are distinct and falling. The result has at most `groups` ties.
Pooled pool(const std::vector<Tie>& values, int groups, Meter& meter);

}  // namespace matpfq

#endif
