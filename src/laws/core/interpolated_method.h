// Lets the points of a long vector share the work of a method that takes each point on its own.
#ifndef MATPFQ_LAWS_CORE_INTERPOLATED_METHOD_H
#define MATPFQ_LAWS_CORE_INTERPOLATED_METHOD_H

#include <memory>

#include "laws/core/method.h"

namespace matpfq {

// A stretch of log(w / centre). They are about as wide as the body there, and double further out.
struct Span {
  Span(const RoughShape& rough_shape, const Magnitude& w);

  int number;
  double middle;
  double radius;
};

// Where many points fall in one span, they are read off a polynomial. Null stays null.
std::unique_ptr<Method> interpolated(std::unique_ptr<Method> method, Meter& meter);

}  // namespace matpfq

#endif
