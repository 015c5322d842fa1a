// Other series with the same value, which cancel less or converge where the given one does not.
#ifndef MATPFQ_SERIES_TRANSFORM_H
#define MATPFQ_SERIES_TRANSFORM_H

#include <vector>

#include "series/series.h"

namespace matpfq {

// The function is e^log_factor times the series.
struct Form {
  Series series;
  const char* name = "none";
  ComplexDD log_factor{0};
  double factor_error = 0;
  bool is_closed = false;  // the series is just 1
};

// The forms that converge, the most promising first.
// `closed_forms` allows those that need no engine.
std::vector<Form> convergent_forms(Series series, bool closed_forms);

}  // namespace matpfq

#endif
