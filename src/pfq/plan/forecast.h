// Foresees, from the parameters alone, how far a series has to be summed.
// Methods for pFq, "The value without `m`".
#ifndef MATPFQ_PFQ_PLAN_FORECAST_H
#define MATPFQ_PFQ_PLAN_FORECAST_H

#include <optional>

#include "pfq/series/summation.h"

namespace matpfq {

struct Forecast : Degrees {
  Shape significant;  // holds the partitions that can matter
};

// The series must converge or terminate.
Forecast make_forecast(const Series& series, double tolerance);

// The rows of `full` that are significant, if a walk over all of it would be very long.
std::optional<Shape> narrowed_shape(const Shape& full, const Forecast& forecast);

}  // namespace matpfq

#endif
