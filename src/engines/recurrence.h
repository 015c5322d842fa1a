// Where the recurrences apply, and on how many states. The engine is made through engine.h.
#ifndef MATPFQ_ENGINES_RECURRENCE_H
#define MATPFQ_ENGINES_RECURRENCE_H

#include "engines/engine.h"

namespace matpfq {

// The highest level of states that counts up to `degree`.
int top_level(const Series& series, double degree);
// Why no recurrence gives this series up to `degree`, or null if one does.
const char* recurrence_obstacle(const Series& series, double degree);
Cost recurrence_cost(const Series& series, double degree, bool degree_is_given, bool double_double);

}  // namespace matpfq

#endif
