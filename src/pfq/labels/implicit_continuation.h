// Follows the system on the labels from a small t to 1, in implicit steps. For a real function that
// does not oscillate, their number grows like the logarithm of the argument.
#ifndef MATPFQ_PFQ_LABELS_IMPLICIT_CONTINUATION_H
#define MATPFQ_PFQ_LABELS_IMPLICIT_CONTINUATION_H

#include "pfq/labels/label_series.h"
#include "pfq/series/result.h"

namespace matpfq {

// Infinite where the steps do not apply. The series must be one that can be continued.
Cost steps_cost(const Series& series);

// The result has no terms by degree.
FactoredSum take_steps(const Series& series, Meter& meter);

}  // namespace matpfq

#endif
