// What one call asks for, whatever its function and its matrices.
#ifndef MATPFQ_PFQ_ENGINE_REQUEST_H
#define MATPFQ_PFQ_ENGINE_REQUEST_H

#include <optional>

#include "pfq/engine/engine.h"

namespace matpfq {

struct Request {
  std::optional<int> degree;  // the truncation; none for the function's value
  double tolerance = 1e-14;
  Method method = Method::automatic;
  bool keep_terms = false;
  double known_slope = 0;  // the size of the gradient's other entries, beside which errors count
};

}  // namespace matpfq

#endif
