// A law of many distinct eigenvalues, from the exact laws of a few tied ones that keep their first
// power sums. The groups grow in number until the value settles or the budget is spent.
#ifndef MATPFQ_LAWS_POOLED_POOLED_METHOD_H
#define MATPFQ_LAWS_POOLED_POOLED_METHOD_H

#include <functional>
#include <memory>

#include "laws/core/method.h"

namespace matpfq {

struct Pooling {
  // The exact method that this stands in for, and its number of distinct eigenvalues.
  const Method& exact;
  int distinct;
  std::function<std::unique_ptr<Method>(int groups)> law_with;
  const char* weakness;
  // Among many points, some spend the whole budget. So they must not put pooling ahead of an exact
  // method that takes each point on its own, if there is one.
  const Method* pointwise = nullptr;
};

// Null if the eigenvalues are too few to gain by it.
std::unique_ptr<Method> pooled_method(Pooling pooling, Meter& meter);

}  // namespace matpfq

#endif
