// Bisection on a line.
#ifndef MATPFQ_NUMERIC_BISECTION_H
#define MATPFQ_NUMERIC_BISECTION_H

namespace matpfq {

// Just below the point from which `is_beyond` holds.
template <class Test>
double first_beyond(double low, double high, int halvings, const Test& is_beyond) {
  for (int i = 0; i < halvings; ++i) {
    const double middle = (low + high) / 2;
    (is_beyond(middle) ? high : low) = middle;
  }
  return low;
}

}  // namespace matpfq

#endif
