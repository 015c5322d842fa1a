// Gauss and Legendre's rule on [0, 1].
#ifndef MATPFQ_NUMERIC_GAUSS_LEGENDRE_H
#define MATPFQ_NUMERIC_GAUSS_LEGENDRE_H

#include <vector>

namespace matpfq {

struct QuadratureNode {
  double place;
  double weight;
};

// In rising order.
std::vector<QuadratureNode> gauss_legendre(int count);

}  // namespace matpfq

#endif
