// Follows the system on the labels from a small t to 1, in Taylor steps. None of them cancels much,
// so this serves where the series does, or diverges. For p = q + 1 their number grows like the
// logarithm of |x| and of 1 / |1 - x|; otherwise like the degree of the series.
// Methods for pFq, "Steps".
#ifndef MATPFQ_PFQ_LABELS_TAYLOR_CONTINUATION_H
#define MATPFQ_PFQ_LABELS_TAYLOR_CONTINUATION_H

#include "pfq/labels/label_series.h"

namespace matpfq {

// For the engines that take steps. The obstacle is that the system leads to no value.
Form continued_form(const Series& series);
const char* continuation_obstacle(const Job& job);
std::string describe_steps(const Job& job);
// At the current precision. No product may be 1.
WithSlope continue_in_long_floats(const LabelProblem& problem, Meter& meter);

}  // namespace matpfq

#endif
