// The coefficient q_kappa of the monic Jack function P_kappa in a series, and P_kappa(I), each
// updated from the partition with one box less (Koev and Edelman's Lemma 3.1).
//
// When the last row h grows to length v, with c = v - 1 - h theta and t_i = kappa_i - v + (h - i)
// theta for the rows i above it,
//   q          *= prod(a + c) / prod(b + c) / v  *  prod_i (t_i + 1 - theta) / (t_i + 1),
//   P_kappa(I) *= (n theta + c) / (v - 1 + theta)  *  prod_i t_i / (t_i + theta).
// Of the product over i, only the first row's factor changes with the degree. The rest is kept
// with the tail, so that a partition costs O(1).
// Methods for pFq, "Multiples of the identity".
#ifndef MATPFQ_PFQ_JACK_COEFFICIENTS_H
#define MATPFQ_PFQ_JACK_COEFFICIENTS_H

#include <utility>
#include <vector>

#include "numeric/scaled.h"
#include "pfq/jack/partition_tree.h"
#include "pfq/series/parameters.h"
#include "run/meter.h"

namespace matpfq {

enum class Product { coefficient, jack_at_identity, both };

// The factors, which do not depend on the argument.
template <class T>
class BoxFactors {
 public:
  using Real = RealOf<T>;

  BoxFactors(const PartitionTree& tree, Parameters parameters, int dim, Product product)
      : tree_(tree), parameters_(std::move(parameters)), dim_(dim), product_(product) {}

  const PartitionTree& tree() const { return tree_; }
  double bytes() const { return bytes_of(tail_factors_); }

  // The tree must have reached this degree.
  void grow_to(int degree) {
    const int rows = std::min(tree_.shape().rows(), degree);
    if (static_cast<int>(rows_.size()) < rows) rows_.resize(rows);
    for (int row = 1; row < rows; ++row) {
      auto& [own, pairs] = rows_[row];
      for (auto v = static_cast<int>(own.size()); v < degree / (row + 1); ++v) {
        if (v == tree_.shape().length(row)) break;
        own.push_back(compute_own_factor(row, v + 1));
      }
      for (auto d = static_cast<int>(pairs.size()); d < degree - row; ++d) {
        pairs.push_back(compute_pair_factor(row, d));
      }
    }
    tail_factors_.reserve(tree_.capacity());
    for (auto node = static_cast<int>(tail_factors_.size()); node < tree_.count(degree); ++node) {
      const PartitionTree::Node& box = tree_[node];
      tail_factors_.push_back(box.row < 2
                                  ? Real(1)
                                  : tail_factors_[tree_.below(node)] *
                                        pair_factor(box.row - 1, tree_.top(node) - box.last));
    }
  }

  // The part that depends on the new box alone. Those of the first row are used once, and not kept.
  const Scaled<T>& own_factor(int row, int length) const { return rows_[row].own[length - 1]; }
  Scaled<T> first_row_factor(int length) const { return compute_own_factor(0, length); }
  // The factor of a row that lies `gap` rows above the new box and is `excess` boxes longer.
  const Real& pair_factor(int gap, int excess) const { return rows_[gap].pairs[excess]; }
  // Their product over the rows of the tail.
  const Real& tail_factor(int node) const { return tail_factors_[node]; }

 private:
  struct Row {
    std::vector<Scaled<T>> own;
    std::vector<Real> pairs;
  };

  Scaled<T> compute_own_factor(int row, int length) const {
    const DoubleDouble theta = parameters_.theta;
    const DoubleDouble column = length - 1.0;
    const ComplexDD content = column - theta * row;
    auto above = Scaled<T>::one();
    auto below = Scaled<T>::one();
    if (product_ != Product::jack_at_identity) {
      for (const ComplexDD& a : parameters_.upper)
        above = above * Scaled<T>(convert<T>(a + content));
      for (const ComplexDD& b : parameters_.lower)
        below = below * Scaled<T>(convert<T>(b + content));
      below = below * length;
    }
    if (product_ != Product::coefficient) {
      above = above * Scaled<T>(convert<T>(column + theta * (dim_ - row)));
      below = below * Scaled<T>(convert<T>(column + theta));
    }
    return above / below;
  }

  Real compute_pair_factor(int gap, int excess) const {
    const auto hook = [&](int arm, int leg) {
      return convert<Real>(parameters_.theta) * leg + static_cast<double>(arm);
    };
    Real factor = 1;
    if (product_ != Product::jack_at_identity) {
      factor = hook(excess + 1, gap - 1) / hook(excess + 1, gap);
    }
    if (product_ != Product::coefficient) factor *= hook(excess, gap) / hook(excess, gap + 1);
    return factor;
  }

  const PartitionTree& tree_;
  Parameters parameters_;
  int dim_;
  Product product_;
  std::vector<Row> rows_;
  LargeVector<Real> tail_factors_;
};

// The product of those factors times z^kappa, for each partition of the current degree.
template <class T>
class BoxProducts {
 public:
  // `z` has a value for each row, or is empty for z = 1.
  BoxProducts(BoxFactors<T>& factors, std::vector<Scaled<T>> z)
      : factors_(factors), z_(std::move(z)) {}

  const Scaled<T>& operator[](int node) const { return values_[node]; }
  double bytes() const { return bytes_of(values_); }

  // Moves on to `degree` from the one before. Returns `sink` after sink.add(value) for each of its
  // partitions.
  template <class Sink>
  Sink advance(int degree, Meter& meter, Sink sink) {
    const PartitionTree& tree = factors_.tree();
    const int count = tree.count(degree);
    meter.spend((100 + 5.0 * count) * kOperationCost<T>);
    factors_.grow_to(degree);
    values_.reserve(tree.capacity());
    values_.resize(count);
    Scaled<T>* values = values_.data();
    const Scaled<T>* z = z_.empty() ? nullptr : z_.data();
    // Downwards, so that a parent still holds the previous degree.
    for (int node = count - 1; node > 0; --node) {
      if (!tree.fits(node, degree)) continue;
      const PartitionTree::Node box = tree[node];
      const Scaled<T>& own = factors_.own_factor(box.row, box.last);
      T mantissa = values[box.parent].mantissa * own.mantissa *
                   (factors_.tail_factor(node) *
                    factors_.pair_factor(box.row, degree - box.size - box.last));
      std::int64_t exponent = values[box.parent].exponent + own.exponent;
      if (z != nullptr) {
        mantissa = mantissa * z[box.row].mantissa;
        exponent += z[box.row].exponent;
      }
      sink.add(values[node] = Scaled<T>(mantissa, exponent));
    }
    if (tree.fits(0, degree)) {
      values[0] = values[0] * factors_.first_row_factor(degree);
      if (z != nullptr) values[0] = values[0] * z[0];
      sink.add(values[0]);
    }
    return sink;
  }

  void advance(int degree, Meter& meter) { advance(degree, meter, NoSink()); }

 private:
  struct NoSink {
    void add(const Scaled<T>& /*value*/) {}
  };

  BoxFactors<T>& factors_;
  std::vector<Scaled<T>> z_;
  LargeVector<Scaled<T>> values_{Scaled<T>::one()};
};

}  // namespace matpfq

#endif
