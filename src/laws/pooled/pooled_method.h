// A law of many distinct eigenvalues, from the exact laws of a few tied ones that keep their first
// power sums.
// Methods for the laws, "Pooled variances".
#ifndef MATPFQ_LAWS_POOLED_POOLED_METHOD_H
#define MATPFQ_LAWS_POOLED_POOLED_METHOD_H

#include <functional>
#include <memory>

#include "laws/core/method.h"
#include "laws/core/noncentral.h"

namespace matpfq {

struct Pooling {
  RoughShape rough_shape;
  int distinct;
  std::function<std::unique_ptr<Method>(int groups)> law_with;
  const char* weakness;
};

// Null if the eigenvalues are too few to gain by it.
std::unique_ptr<Method> pooled_method(Pooling pooling, Meter& meter);
// Of a noncentrality, about this pole.
using NoncentralMaker = std::function<std::unique_ptr<Method>(const Noncentral&)>;
std::unique_ptr<Method> pooled_noncentral(const Noncentral& problem, const RoughShape& rough_shape,
                                          double pole, const NoncentralMaker& make, Meter& meter);

}  // namespace matpfq

#endif
