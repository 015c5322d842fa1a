// From a series to the problem on its labels.
// Methods for pFq, "The recurrence on labels".
#ifndef MATPFQ_PFQ_LABELS_LABEL_SERIES_H
#define MATPFQ_PFQ_LABELS_LABEL_SERIES_H

#include "pfq/engine/engine.h"
#include "pfq/labels/label_size.h"

namespace matpfq {

// Why the series has no system on labels, or null if it has one.
const char* label_obstacle(const Series& series);
// Keeps the states that reach the sum by `degree`.
LabelProblem label_problem(const Series& series, double degree = kInfinity);

// Whether k + decay + theta L may be singular for a k up to `degree`. That needs a lower parameter
// of at most (n - 1) theta, and need not be a pole.
bool has_vanishing_divisor(const LabelProblem& problem, double degree = kInfinity);
constexpr const char* kVanishingDivisor = "a divisor of its recurrence vanishes";
// Where an upper parameter, or its distance from a lower one, ends a series in some row, the
// function may lack the solutions of its system that lead far out. Rounding brings them back. This
// is about the least that they gain on the function, in bits.
double recessive_bits(const Series& series);
// The length of long floats that this calls for, or `least`.
int bits_to_foresee(const Series& series, int least);
constexpr const char* kRecessive = "rounding would swamp the function";

// The function is smooth there, so the problem is nudged, and long floats pay for the cancellation.
// Errors are then not in proportion to their precision, since a short one loses the nudge.
LabelProblem with_divisors(LabelProblem problem, double degree = kInfinity);

}  // namespace matpfq

#endif
