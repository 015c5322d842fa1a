// What one call asks for, whatever its matrices.
#ifndef MATPFQ_PLAN_REQUEST_H
#define MATPFQ_PLAN_REQUEST_H

#include <optional>

#include "engines/engine.h"

namespace matpfq {

struct Request {
  Parameters parameters;
  std::optional<Shape> within;
  std::optional<int> degree;  // the truncation; none for the function's value
  double tolerance = 1e-14;
  Method method = Method::automatic;
  bool keep_terms = false;
};

}  // namespace matpfq

#endif
