// Foresees, from the parameters alone, how far a series has to be summed.
#ifndef MATPFQ_SERIES_FORECAST_H
#define MATPFQ_SERIES_FORECAST_H

#include <optional>

#include "series/series.h"

namespace matpfq {

struct Forecast {
  double rising = 0;  // terms that matter may still rise up to this degree, however small they are
  double least = 0;   // about the degree that gives six digits
  double likely = 0;  // about the degree that meets the tolerance
  Shape significant;  // holds the partitions that can matter
};

// The series must converge or terminate.
Forecast make_forecast(const Series& series, double tolerance);

// The rows of `full` that are significant, if a walk over all of it would be very long.
std::optional<Shape> narrowed_shape(const Shape& full, const Forecast& forecast);

}  // namespace matpfq

#endif
