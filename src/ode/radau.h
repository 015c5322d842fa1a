// Radau collocation on [0, 1]: the last node is 1, and the step is of order 2 kNodes - 1.
// Hairer and Wanner (1996), section IV.5.
#ifndef MATPFQ_ODE_RADAU_H
#define MATPFQ_ODE_RADAU_H

#include <array>
#include <cmath>

#include "numeric/double_double.h"

namespace matpfq {

// Three AVX2 vectors. More nodes allow longer steps, but a state costs their cube.
constexpr int kNodes = 12;
using Nodes = std::array<double, kNodes>;

// Each list of weights applies to the differences f(node) - f(0).
struct RadauRule {
  Nodes places;
  Nodes weights;                         // of the integral; these apply to f itself
  std::array<Nodes, kNodes> derivative;  // by columns
  std::array<Nodes, 2> highest;          // about the two highest Chebyshev coefficients

  static double weighted(const Nodes& factors, const Nodes& values, double start) {
    double sum = 0;
    for (int j = 0; j < kNodes; ++j) sum += factors[j] * (values[j] - start);
    return sum;
  }
  // How far a function is from a polynomial: the highest coefficient of the one through `start`
  // and `values`. The second highest only guards against that being small by chance.
  double roughness(const Nodes& values, double start) const {
    return std::fabs(weighted(highest[0], values, start)) + roughness_at_nodes(values);
  }
  double roughness_at_nodes(const Nodes& values) const {
    constexpr double kSecondShare = 0.02;
    return kSecondShare * std::fabs(weighted(highest[1], values, values[0]));
  }
};

const RadauRule& radau_rule();

// What a step in double-double needs of it.
struct PreciseRadauRule {
  using Values = std::array<DoubleDouble, kNodes>;
  Values places;
  std::array<Values, kNodes> derivative;
  Values highest;
};

const PreciseRadauRule& precise_radau_rule();

}  // namespace matpfq

#endif
