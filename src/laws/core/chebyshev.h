// Chebyshev's series through values at the zeros of the next polynomial.
#ifndef MATPFQ_LAWS_CORE_CHEBYSHEV_H
#define MATPFQ_LAWS_CORE_CHEBYSHEV_H

#include <array>

#include "numeric/double_double.h"

namespace matpfq {

// Of the polynomial with this degree, at node i of `count`.
inline double chebyshev_node(int i, int count, int degree = 1) {
  return std::cos(kPi.hi * ((2 * i + 1) * degree % (4 * count)) / (2 * count));
}

template <std::size_t Count>
std::array<double, Count> chebyshev_series(const std::array<double, Count>& values) {
  constexpr auto kCount = static_cast<int>(Count);
  std::array<double, Count> series{};
  for (int k = 0; k < kCount; ++k) {
    for (int i = 0; i < kCount; ++i)
      series[k] += values[i] * chebyshev_node(i, kCount, k) * (k > 0 ? 2 : 1) / kCount;
  }
  return series;
}

}  // namespace matpfq

#endif
