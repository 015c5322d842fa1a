// Vectors and matrices over the nodes of Radau's rule, of doubles, complex doubles or
// double-doubles: the blocks of a tridiagonal system's implicit step.
#ifndef MATPFQ_ODE_NODE_BLOCK_H
#define MATPFQ_ODE_NODE_BLOCK_H

#include "numeric/dispatch.h"
#include "ode/radau.h"

namespace matpfq {

template <class T>
struct NodeVector {
  std::array<T, kNodes> values{};

  T operator[](int j) const { return values[j]; }
  void set(int j, const T& value) { values[j] = value; }
  MATPFQ_INLINE void add(const NodeVector& other, const T& factor) {
    if constexpr (std::is_same_v<T, double>) {
#pragma GCC unroll 3
      for (int j = 0; j < kNodes; j += 4) {
        Quad sum;
        Quad term;
        load(sum, &values[j]);
        load(term, &other.values[j]);
        sum += term * factor;
        store(&values[j], sum);
      }
    } else {
      for (int j = 0; j < kNodes; ++j) values[j] += other.values[j] * factor;
    }
  }
};

template <>
struct NodeVector<Complex<double>> {
  NodeVector<double> re;
  NodeVector<double> im;

  Complex<double> operator[](int j) const { return {re[j], im[j]}; }
  void set(int j, const Complex<double>& value) {
    re.set(j, value.re);
    im.set(j, value.im);
  }
  MATPFQ_INLINE void add(const NodeVector& other, const Complex<double>& factor) {
    re.add(other.re, factor.re);
    re.add(other.im, -factor.im);
    im.add(other.re, factor.im);
    im.add(other.im, factor.re);
  }
  MATPFQ_INLINE void add(const NodeVector& other, double factor) {
    re.add(other.re, factor);
    im.add(other.im, factor);
  }
};

template <class T>
struct NodeBlock {
  std::array<NodeVector<T>, kNodes> columns{};

  void add_to_diagonal(int j, const T& value) { columns[j].set(j, columns[j][j] + value); }
  template <class Factor>
  MATPFQ_INLINE void add(const NodeBlock& other, const Factor& factor) {
    for (int k = 0; k < kNodes; ++k) columns[k].add(other.columns[k], factor);
  }

  MATPFQ_INLINE NodeVector<T> operator*(const NodeVector<T>& vector) const {
    NodeVector<T> product;
    for (int k = 0; k < kNodes; ++k) product.add(columns[k], vector[k]);
    return product;
  }
  MATPFQ_INLINE NodeBlock operator*(const NodeBlock& other) const {
    NodeBlock product;
    for (int k = 0; k < kNodes; ++k) product.columns[k] = *this * other.columns[k];
    return product;
  }

  // By Gauss and Jordan, without pivoting: see NodeAlgebra.
  MATPFQ_INLINE void invert() {
    for (int k = 0; k < kNodes; ++k) {
      const T inverse = T(1) / columns[k][k];
      columns[k].set(k, T(1));
      NodeVector<T> pivot;
      pivot.add(columns[k], inverse);
      std::array<T, kNodes> row;
      for (int i = 0; i < kNodes; ++i) {
        row[i] = -columns[i][k];
        columns[i].set(k, T(0));
      }
      for (int i = 0; i < kNodes; ++i) columns[i].add(pivot, row[i]);
      columns[k] = pivot;
    }
  }
};

}  // namespace matpfq

#endif
