// Vectors and matrices over the nodes of Radau's rule: one state of an implicit step, and one block
// of its equations. Matrices are of doubles or complex doubles.
#ifndef MATPFQ_ODE_NODE_ALGEBRA_H
#define MATPFQ_ODE_NODE_ALGEBRA_H

#include <algorithm>

#include "ode/radau.h"
#include "run/meter.h"

namespace matpfq {

struct ComplexNodes {
  Nodes re;
  Nodes im;

  Complex<double> operator[](int j) const { return {re[j], im[j]}; }
};

template <class T>
using NodeVector = std::conditional_t<kIsComplex<T>, ComplexNodes, std::array<T, kNodes>>;
template <class T>
using NodeMatrix = std::array<NodeVector<T>, kNodes>;  // by columns

template <class Vector, class T>
MATPFQ_INLINE void set_node(Vector& vector, int j, const T& value) {
  if constexpr (kIsComplex<T>) {
    vector.re[j] = value.re;
    vector.im[j] = value.im;
  } else {
    vector[j] = value;
  }
}

// The vector of value(j).
template <class T, class Value>
MATPFQ_INLINE NodeVector<T> at_nodes(const Value& value) {
  NodeVector<T> vector;
  for (int j = 0; j < kNodes; ++j) set_node(vector, j, T(value(j)));
  return vector;
}

// A vector in registers. Each `add` adds a product: with a number, or node by node.
template <class T, int Lanes>
struct Packed;

template <int Lanes>
struct Packed<double, Lanes> {
  static constexpr std::size_t kCount = kNodes / Lanes;
  Pack<double, Lanes> packs[kCount]{};

  MATPFQ_INLINE Packed() = default;
  MATPFQ_INLINE Packed(const Nodes& nodes) {
#pragma GCC unroll 6
    for (std::size_t i = 0; i < kCount; ++i) load(packs[i], nodes.data() + i * Lanes);
  }
  MATPFQ_INLINE void store(Nodes& nodes) const {
#pragma GCC unroll 6
    for (std::size_t i = 0; i < kCount; ++i) matpfq::store(nodes.data() + i * Lanes, packs[i]);
  }
  MATPFQ_INLINE void add(const Packed& other, double factor) {
#pragma GCC unroll 6
    for (std::size_t i = 0; i < kCount; ++i) packs[i] += other.packs[i] * factor;
  }
  MATPFQ_INLINE void add(const Packed& other, const Packed& factors) {
#pragma GCC unroll 6
    for (std::size_t i = 0; i < kCount; ++i) packs[i] += other.packs[i] * factors.packs[i];
  }
  MATPFQ_INLINE void subtract(const Packed& other, const Packed& factors) {
#pragma GCC unroll 6
    for (std::size_t i = 0; i < kCount; ++i) packs[i] -= other.packs[i] * factors.packs[i];
  }
  MATPFQ_INLINE void add_product(const NodeMatrix<double>& matrix, const Packed& factors) {
    Nodes list;
    factors.store(list);
    Packed odd;  // a second sum, so that the products do not wait for each other
#pragma GCC unroll 6
    for (int k = 0; k < kNodes; k += 2) {
      add(matrix[k], list[k]);
      odd.add(matrix[k + 1], list[k + 1]);
    }
    add(odd, 1);
  }
  // Of the polynomial through `start` at 0 and `values`.
  MATPFQ_INLINE void subtract_derivative(const RadauRule& rule, Packed values, double start) {
#pragma GCC unroll 6
    for (auto& pack : values.packs) pack = start - pack;
    add_product(rule.derivative, values);
  }
};

template <int Lanes>
struct Packed<Complex<double>, Lanes> {
  Packed<double, Lanes> re;
  Packed<double, Lanes> im;

  MATPFQ_INLINE Packed() = default;
  MATPFQ_INLINE Packed(const ComplexNodes& nodes) : re(nodes.re), im(nodes.im) {}
  MATPFQ_INLINE void store(ComplexNodes& nodes) const {
    re.store(nodes.re);
    im.store(nodes.im);
  }
  // `Factor` is real, and a number or a vector.
  template <class Factor>
  MATPFQ_INLINE void scale_add(const Packed& other, const Factor& factor) {
    re.add(other.re, factor);
    im.add(other.im, factor);
  }
  MATPFQ_INLINE void add(const Packed& other, double factor) { scale_add(other, factor); }
  MATPFQ_INLINE void add(const Packed& other, const Nodes& factors) { scale_add(other, factors); }
  MATPFQ_INLINE void add(const Packed& other, const Complex<double>& factor) {
    scale_add(other, factor.re);
    re.add(other.im, -factor.im);
    im.add(other.re, factor.im);
  }
  MATPFQ_INLINE void add(const Packed& other, const Packed& factors) {
    scale_add(other, factors.re);
    re.subtract(other.im, factors.im);
    im.add(other.re, factors.im);
  }
  MATPFQ_INLINE void add_product(const NodeMatrix<Complex<double>>& matrix, const Packed& factors) {
    ComplexNodes list;
    factors.store(list);
    for (int k = 0; k < kNodes; ++k) add(matrix[k], list[k]);
  }
  MATPFQ_INLINE void subtract_derivative(const RadauRule& rule, const Packed& values,
                                         const Complex<double>& start) {
    re.subtract_derivative(rule, values.re, start.re);
    im.subtract_derivative(rule, values.im, start.im);
  }
};

// Enough for a residual.
template <int Lanes>
struct Packed<DoubleDouble, Lanes> {
  using Vector = NodeVector<DoubleDouble>;
  std::array<ProductSum, kNodes> sums{};

  Vector value() const {
    return at_nodes<DoubleDouble>([&](int j) { return sums[j].value(); });
  }
  void store(Vector& nodes) const { nodes = value(); }
  void add(const Vector& other, DoubleDouble factor) {
    for (int j = 0; j < kNodes; ++j) sums[j].add(other[j], factor);
  }
  void add(const Vector& other, const Vector& factors) {
    for (int j = 0; j < kNodes; ++j) sums[j].add(other[j], factors[j]);
  }
  void add(const Packed& other, const Vector& factors) { add(other.value(), factors); }
  void add(const Packed& other, DoubleDouble factor) { add(other.value(), factor); }
  void subtract_derivative(const RadauRule& /*rounded*/, const Vector& values, DoubleDouble start) {
    const PreciseRadauRule& rule = precise_radau_rule();
    for (int k = 0; k < kNodes; ++k) add(rule.derivative[k], start - values[k]);
  }
};

// target += first * factor.
template <class T, int Lanes, class Factor>
MATPFQ_INLINE void add_to(NodeVector<T>& target, const Packed<T, Lanes>& first,
                          const Factor& factor) {
  Packed<T, Lanes> sum(target);
  sum.add(first, factor);
  sum.store(target);
}

template <class T>
MATPFQ_INLINE void add_to_diagonal(NodeMatrix<T>& matrix, const NodeVector<T>& vector,
                                   double factor) {
  for (int k = 0; k < kNodes; ++k) set_node(matrix[k], k, matrix[k][k] + vector[k] * factor);
}

// By Gauss and Jordan. The rule's derivative is positive definite under its weights, and a rate is
// at most a little above zero once the growth is divided out, so no pivoting is needed.
template <class T, int Lanes>
MATPFQ_INLINE void invert(NodeMatrix<T>& matrix) {
  // All but entry k are 1, from kNodes - 1 - k on.
  static constexpr std::array<double, 2 * kNodes - 1> kMasks{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0,
                                                             1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
  for (int k = 0; k < kNodes; ++k) {
    const T inverse = T(1) / matrix[k][k];
    Nodes mask;
    std::memcpy(mask.data(), &kMasks[kNodes - 1 - k], sizeof mask);
    set_node(matrix[k], k, T(1));
    Packed<T, Lanes> pivot;
    pivot.add(matrix[k], inverse);
#pragma GCC unroll 12
    for (int i = 0; i < kNodes; ++i) {
      Packed<T, Lanes> column;
      column.add(matrix[i], mask);
      column.add(pivot, -matrix[i][k]);
      column.store(matrix[i]);
    }
    pivot.store(matrix[k]);
  }
}

// Calls visit(lanes, i) for each i below `count`, at `work` each, and polls in between.
template <class Visit>
void in_runs(Meter& meter, int count, double work, const Visit& visit) {
  constexpr double kRunWork = 2e5;
  const int run = 1 + static_cast<int>(kRunWork / work);
  for (int begin = 0; begin < count; begin += run) {
    const int end = std::min(count, begin + run);
    dispatch<double>(meter.settings().simd, [&](auto lanes) {
      for (int i = begin; i < end; ++i) visit(lanes, i);
    });
    meter.spend(work * (end - begin));
  }
}

}  // namespace matpfq

#endif
