// Where the recurrences apply, and at what cost. That on labels takes every pFq with p <= q + 1.
// One argument with q <= 1 has shorter ones, which are faster. The engine is made through engine.h.
#ifndef MATPFQ_PFQ_MINORS_MINOR_SERIES_H
#define MATPFQ_PFQ_MINORS_MINOR_SERIES_H

#include "pfq/engine/engine.h"

namespace matpfq {

// Why no recurrence gives this series, or null if one does.
const char* recurrence_obstacle(const Series& series);
// Whether a divisor vanishes by `degree`, as it can where the function has no pole. Only long
// floats get past that.
bool divides_by_zero(const Series& series, double degree);
Cost recurrence_cost(const Series& series, double degree, bool degree_is_given, int bits);

}  // namespace matpfq

#endif
