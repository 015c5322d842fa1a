// Bisection on a line, and the count that lets it find an eigenvalue.
// Golub and Van Loan (2013), section 8.4.1.
#ifndef MATPFQ_NUMERIC_BISECTION_H
#define MATPFQ_NUMERIC_BISECTION_H

#include <array>
#include <cstddef>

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

// Sturm's count of the eigenvalues above each trial, for a tridiagonal matrix with the entries
// diagonal(k), and the positive products(k) of those that join k - 1 and k. Several trials take no
// longer than one, since each division waits for the one before.
template <std::size_t Count, class Diagonal, class Products>
std::array<double, Count> eigenvalues_above(const std::array<double, Count>& trials, int size,
                                            const Diagonal& diagonal, const Products& products) {
  constexpr double kLeastPivot = 1e-305;
  std::array<double, Count> pivots{};
  std::array<double, Count> counts{};
  for (int k = 0; k < size; ++k) {
    const double own = diagonal(k);
    const double product = k > 0 ? products(k) : 0;
    for (std::size_t i = 0; i < Count; ++i) {
      pivots[i] = trials[i] - own - product / (pivots[i] == 0 ? kLeastPivot : pivots[i]);
      counts[i] += pivots[i] < 0 ? 1 : 0;
    }
  }
  return counts;
}

}  // namespace matpfq

#endif
