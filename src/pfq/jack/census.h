// Counts partitions and strips without listing them. Counts are doubles, so they cannot wrap.
#ifndef MATPFQ_PFQ_JACK_CENSUS_H
#define MATPFQ_PFQ_JACK_CENSUS_H

#include "pfq/series/shape.h"

namespace matpfq {

// Upper bounds, over the partitions inside a shape and up to a degree.
struct Census {
  double partitions = 0;
  double tails = 0;   // distinct (kappa_2, kappa_3, ...)
  double strips = 0;  // pairs of a partition and a horizontal strip of it
};

// Over the partitions of at most `rows` rows.
Census take_census(const Shape& shape, int rows, double degree, bool with_strips = false);

}  // namespace matpfq

#endif
