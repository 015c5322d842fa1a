// Adds up an engine's degrees, decides when to stop, and estimates the error.
#ifndef MATPFQ_SERIES_SUMMATION_H
#define MATPFQ_SERIES_SUMMATION_H

#include <vector>

#include "series/engine.h"
#include "series/forecast.h"

namespace matpfq {

using Term = Scaled<Complex<double>>;

struct Sum {
  Scaled<Exact> value = Scaled<Exact>::one();
  Size rounding = Size::zero();    // absolute errors
  Size noise = Size::zero();       // the part of that which a recurrence measured
  Size truncation = Size::zero();  // the tail, and the terms that were skipped
  int degree = 0;
  bool finished = true;  // false if a limit came first
  std::vector<Term> terms;

  // The absolute error stands in where the sum is exactly zero.
  double relative(const Size& error) const {
    return (value.is_zero() ? error : error / value.size()).value();
  }
};

struct Goal {
  const Forecast* forecast;  // null to sum to the engine's last degree
  double tolerance;
  bool keep_terms;
};

// The relative rounding error of a term of this degree that involves no subtraction. Rounding an
// eigenvalue or a coefficient once shows up k times.
inline double term_error(int degree, bool double_double) {
  return (double_double ? kEpsilon<DoubleDouble> : kEpsilon<double>)*(2 + 0.5 * degree);
}

Sum sum_series(Method method, const EngineSetup& setup, const Goal& goal);

}  // namespace matpfq

#endif
