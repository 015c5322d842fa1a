// Chebyshev's series through values at the zeros of the next polynomial, and its sum.
// DLMF, section 3.11(ii).
#ifndef MATPFQ_NUMERIC_CHEBYSHEV_H
#define MATPFQ_NUMERIC_CHEBYSHEV_H

#include <array>
#include <vector>

#include "numeric/dispatch.h"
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

// Clenshaw's recurrence, at several places at once. A Value is a double or a vector of them.
template <class Value, std::size_t Count>
MATPFQ_INLINE void chebyshev_sums(const std::vector<double>& series,
                                  const std::array<Value, Count>& places,
                                  std::array<Value, Count>& sums) {
  std::array<Value, Count> before{};
  sums = {};
  for (std::size_t k = series.size(); k-- > 0;) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < Count; ++i) {
      const Value next = (places[i] + places[i]) * sums[i] + (series[k] - before[i]);
      before[i] = sums[i];
      sums[i] = next;
    }
  }
  for (std::size_t i = 0; i < Count; ++i) sums[i] -= places[i] * before[i];
}

}  // namespace matpfq

#endif
