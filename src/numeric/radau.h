// Radau collocation on [0, 1]: the last node is 1, and the step is of order 2 kNodes - 1.
#ifndef MATPFQ_NUMERIC_RADAU_H
#define MATPFQ_NUMERIC_RADAU_H

#include <array>

namespace matpfq {

// Three AVX2 vectors. More nodes allow longer steps, but a state costs their cube.
constexpr int kNodes = 12;
using Nodes = std::array<double, kNodes>;

// Each list of weights applies to the differences f(node) - f(0).
struct RadauRule {
  Nodes places;
  Nodes weights;                         // of the integral; these apply to f itself
  std::array<Nodes, kNodes> derivative;  // at each node
  std::array<Nodes, 2> highest;          // about the two highest Chebyshev coefficients
};

const RadauRule& radau_rule();

}  // namespace matpfq

#endif
