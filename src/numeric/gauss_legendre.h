// Gauss and Legendre's rule on [0, 1], and Legendre's polynomials. DLMF, sections 3.5(v) and 18.9.
#ifndef MATPFQ_NUMERIC_GAUSS_LEGENDRE_H
#define MATPFQ_NUMERIC_GAUSS_LEGENDRE_H

#include <utility>
#include <vector>

namespace matpfq {

// P_(degree - 1)(x) and P_degree(x). From P_2 on, each is also added to `all`, if there is one.
template <class T>
std::pair<T, T> legendre(T x, int degree, std::vector<T>* all = nullptr) {
  T before = 1;
  T now = x;
  for (int k = 2; k <= degree; ++k) {
    before = std::exchange(now, (x * now * (2.0 * k - 1) - before * (k - 1.0)) / T(k));
    if (all != nullptr) all->push_back(now);
  }
  return {before, now};
}

struct QuadratureNode {
  double place;
  double weight;
};

// In rising order.
std::vector<QuadratureNode> gauss_legendre(int count);

}  // namespace matpfq

#endif
