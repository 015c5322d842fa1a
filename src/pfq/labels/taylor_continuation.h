// Follows the system on the labels from a small t to 1, in Taylor steps. None of them cancels much,
// so this serves where the series does, or diverges. For p = q + 1 their number grows like the
// logarithm of |x| and of 1 / |1 - x|; otherwise like the degree of the series.
#ifndef MATPFQ_PFQ_LABELS_TAYLOR_CONTINUATION_H
#define MATPFQ_PFQ_LABELS_TAYLOR_CONTINUATION_H

#include "pfq/labels/label_series.h"

namespace matpfq {

// Whether the function has a value that the system leads to.
bool can_continue(const Series& series);
// `bits` is that of double-double, or kUsualBits for long floats.
Cost continuation_cost(const Series& series, int bits);
// The result has no terms by degree.
Sum continue_analytically(const Series& series, int bits, Meter& meter);
// At the current precision. No product may be 1.
WithSlope continue_in_long_floats(const LabelProblem& problem, Meter& meter);

}  // namespace matpfq

#endif
