// 0F1, 1F1 and 2F1 of one argument, where every form of the series cancels or converges too slowly.
#ifndef MATPFQ_ENGINES_CONTINUATION_H
#define MATPFQ_ENGINES_CONTINUATION_H

#include "series/summation.h"

namespace matpfq {

bool can_continue(const Series& series);
Cost continuation_cost(const Series& series);
// Whether a form of 2F1 is so near the circle of convergence that continuing `given` is quicker.
bool outlasts_continuation(const Series& form, const Series& given);
// The result has no terms by degree.
Sum continue_analytically(const Series& series, Meter& meter);

}  // namespace matpfq

#endif
