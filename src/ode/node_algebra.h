// What the sweeps of an implicit step do to one state: vectors and matrices over the rule's nodes.
// D is the rule's derivative, and `own` a state's own rate.
#ifndef MATPFQ_ODE_NODE_ALGEBRA_H
#define MATPFQ_ODE_NODE_ALGEBRA_H

#include <cstring>
#include <vector>

#include "numeric/key_index.h"
#include "ode/radau.h"
#include "run/meter.h"

namespace matpfq {

using NodeMatrix = std::array<Nodes, kNodes>;  // by columns

// The values at all nodes, in registers.
template <int Lanes>
struct Packed {
  static constexpr std::size_t kCount = kNodes / Lanes;
  Pack<double, Lanes> packs[kCount]{};

  MATPFQ_INLINE Packed() = default;
  MATPFQ_INLINE explicit Packed(const Nodes& nodes) {
#pragma GCC unroll 6
    for (std::size_t i = 0; i < kCount; ++i)
      std::memcpy(&packs[i], nodes.data() + i * Lanes, sizeof packs[i]);
  }
  MATPFQ_INLINE void store(Nodes& nodes) const {
#pragma GCC unroll 6
    for (std::size_t i = 0; i < kCount; ++i)
      std::memcpy(nodes.data() + i * Lanes, &packs[i], sizeof packs[i]);
  }
  MATPFQ_INLINE void add(const Packed& other, double factor) {
#pragma GCC unroll 6
    for (std::size_t i = 0; i < kCount; ++i) packs[i] += other.packs[i] * factor;
  }
  MATPFQ_INLINE void add(const Packed& other, const Packed& factors) {
#pragma GCC unroll 6
    for (std::size_t i = 0; i < kCount; ++i) packs[i] += other.packs[i] * factors.packs[i];
  }
  // Adds the matrix, which is held by columns, times `factors`.
  MATPFQ_INLINE void add(const NodeMatrix& matrix, const Packed& factors) {
    Nodes list;
    factors.store(list);
    Packed odd;  // a second sum, so that the products do not wait for each other
#pragma GCC unroll 6
    for (int k = 0; k < kNodes; k += 2) {
      add(Packed(matrix[k]), list[k]);
      odd.add(Packed(matrix[k + 1]), list[k + 1]);
    }
    add(odd, 1);
  }
};

class NodeAlgebra {
 public:
  NodeAlgebra() {
    for (int k = 0; k < kNodes; ++k) {
      for (int j = 0; j < kNodes; ++j) {
        derivative_[k][j] = radau_rule().derivative[j][k];
        all_but_[k][j] = j == k ? 0 : 1;
      }
    }
  }

  // own values - D (values - start).
  template <int Lanes>
  MATPFQ_INLINE Packed<Lanes> residual(const Packed<Lanes>& own, const Nodes& values,
                                       double start) const {
    Packed<Lanes> fall(values);
    Packed<Lanes> sum;
    sum.add(own, fall);
#pragma GCC unroll 6
    for (auto& pack : fall.packs) pack = start - pack;
    sum.add(derivative_, fall);
    return sum;
  }

  MATPFQ_INLINE void set_own(const Nodes& own, NodeMatrix& matrix) const {
    matrix = derivative_;
    for (int k = 0; k < kNodes; ++k) matrix[k][k] -= own[k];
  }

  // By Gauss and Jordan. D is positive definite under the rule's weights, and `own` is at most a
  // little above zero, so no pivoting is needed.
  template <int Lanes>
  MATPFQ_INLINE void invert(NodeMatrix& matrix) const {
    for (int k = 0; k < kNodes; ++k) {
      const double inverse = 1 / matrix[k][k];
      const Packed<Lanes> mask(all_but_[k]);
      matrix[k][k] = 1;
      Packed<Lanes> pivot;
      pivot.add(Packed<Lanes>(matrix[k]), inverse);
#pragma GCC unroll 12
      for (int i = 0; i < kNodes; ++i) {
        Packed<Lanes> column;
        column.add(Packed<Lanes>(matrix[i]), mask);
        column.add(pivot, -matrix[i][k]);
        column.store(matrix[i]);
      }
      pivot.store(matrix[k]);
    }
  }

 private:
  NodeMatrix derivative_{};
  NodeMatrix all_but_{};
};

// States whose own rates agree within a few percent, or a tenth if they are small, share an inverse
// of D - own. It only has to shrink the residual, and one for each state would not fit the cache.
class SharedInverses {
 public:
  void clear() {
    known_ = KeyIndex();
    inverses_.clear();
  }
  const NodeMatrix& operator[](int number) const { return inverses_[number]; }

  template <int Lanes>
  MATPFQ_INLINE int number_for(const Nodes& own, const NodeAlgebra& algebra) {
    const std::uint64_t key = rough_key(own);
    const int number = known_.find(key);
    if (number != KeyIndex::kMissing) return number;
    known_.insert(key);
    algebra.set_own(own, inverses_.emplace_back());
    algebra.invert<Lanes>(inverses_.back());
    return static_cast<int>(inverses_.size()) - 1;
  }

 private:
  static std::uint64_t rough_key(const Nodes& own) {
    constexpr int kDroppedBits = 47;
    constexpr double kSmall = 4;
    std::uint64_t key = 0;
    for (const int j : {0, kNodes / 2, kNodes - 1}) {
      const double rate = own[j] + std::copysign(kSmall, own[j]);
      std::uint64_t bits = 0;
      std::memcpy(&bits, &rate, sizeof bits);
      key = random_code(key + (bits >> kDroppedBits));
    }
    return key;
  }

  KeyIndex known_;
  std::vector<NodeMatrix> inverses_;
};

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
