// The value of one function: picks a form, an engine and a precision, and tries the next if the
// error estimate is too large.
#ifndef MATPFQ_PLAN_EVALUATE_H
#define MATPFQ_PLAN_EVALUATE_H

#include <optional>
#include <vector>

#include "engines/engine.h"
#include "series/result.h"

namespace matpfq {

struct Request {
  Parameters parameters;
  std::optional<Shape> within;
  std::optional<int> degree;  // the truncation; none for the function's value
  double tolerance = 1e-14;
  Method method = Method::automatic;
  bool keep_terms = false;
};

Result evaluate(const Request& request, Series series, Workspace& workspace, Meter& meter);

}  // namespace matpfq

#endif
