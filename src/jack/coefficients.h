// The coefficient q_kappa of the monic Jack function P_kappa in a series, and P_kappa(I), each
// updated from the partition with one box less (Koev and Edelman's Lemma 3.1).
//
// When the last row h grows to length v, with c = v - 1 - h theta and t_i = kappa_i - v + (h - i)
// theta for the rows i above it,
//   q          *= prod(a + c) / prod(b + c) / v  *  prod_i (t_i + 1 - theta) / (t_i + 1),
//   P_kappa(I) *= (n theta + c) / (v - 1 + theta)  *  prod_i t_i / (t_i + theta).
// Only the first row's factor changes with the degree. The rest is kept with the tail, so that a
// partition costs O(1).
#ifndef MATPFQ_JACK_COEFFICIENTS_H
#define MATPFQ_JACK_COEFFICIENTS_H

#include <utility>
#include <vector>

#include "jack/partition_tree.h"
#include "numeric/scaled.h"
#include "run/meter.h"

namespace matpfq {

struct Parameters {
  std::vector<Exact> upper;
  std::vector<Exact> lower;
  DoubleDouble theta;  // 1 / alpha

  bool is_real() const {
    const auto real = [](const Exact& z) { return matpfq::is_real(z); };
    return std::all_of(upper.begin(), upper.end(), real) && std::all_of(lower.begin(), lower.end(), real);
  }
  bool operator==(const Parameters& other) const {
    return upper == other.upper && lower == other.lower && theta == other.theta;
  }
};

enum class Product { coefficient, jack_at_identity, both };

// The factors, which do not depend on the argument.
template <class T>
class BoxFactors {
 public:
  using Real = RealOf<T>;

  BoxFactors(const PartitionTree& tree, Parameters parameters, int dim, Product product)
      : tree_(tree), parameters_(std::move(parameters)), dim_(dim), product_(product) {}

  const PartitionTree& tree() const { return tree_; }
  double bytes() const { return static_cast<double>(steps_.capacity() * sizeof(Scaled<T>)); }

  // The tree must have reached this degree.
  void grow_to(int degree) {
    const int count = tree_.count(degree);
    if (count <= static_cast<int>(steps_.size()) && degree <= degree_) return;
    degree_ = degree;
    const int rows = std::min(tree_.shape().rows(), degree);
    pairs_.resize(rows);
    rows_.resize(rows);
    for (int gap = 1; gap < rows; ++gap) {
      std::vector<Real>& pairs = pairs_[gap];
      while (static_cast<int>(pairs.size()) < degree - gap) {
        pairs.push_back(pair_factor(gap, static_cast<int>(pairs.size())));
      }
    }
    for (int node = static_cast<int>(steps_.size()); node < count; ++node) add_step(node);
  }

  // All of a node's update but the first row's factor.
  const Scaled<T>& step(int node) const { return steps_[node]; }
  // The factor of a row that lies `gap` rows above the new box and is `excess` boxes longer.
  const Real& pair(int gap, int excess) const { return pairs_[gap][excess]; }

  Scaled<T> row_factor(int row, int length) const {
    const DoubleDouble theta = parameters_.theta;
    const DoubleDouble column = length - 1.0;
    const Exact content = column - theta * row;
    auto above = Scaled<T>::one();
    auto below = Scaled<T>::one();
    if (product_ != Product::jack_at_identity) {
      for (const Exact& a : parameters_.upper) above = above * Scaled<T>(convert<T>(a + content));
      for (const Exact& b : parameters_.lower) below = below * Scaled<T>(convert<T>(b + content));
      below = below * length;
    }
    if (product_ != Product::coefficient) {
      above = above * Scaled<T>(convert<T>(column + theta * (dim_ - row)));
      below = below * Scaled<T>(convert<T>(column + theta));
    }
    return above / below;
  }

 private:
  Real pair_factor(int gap, int excess) const {
    const auto hook = [&](int arm, int leg) {
      return convert<Real>(parameters_.theta) * leg + static_cast<double>(arm);
    };
    Real factor = 1;
    if (product_ != Product::jack_at_identity) factor = hook(excess + 1, gap - 1) / hook(excess + 1, gap);
    if (product_ != Product::coefficient) factor *= hook(excess, gap) / hook(excess, gap + 1);
    return factor;
  }

  void add_step(int node) {
    const PartitionTree::Node& box = tree_[node];
    std::vector<Scaled<T>>& row = rows_[box.row];
    while (static_cast<int>(row.size()) < box.last) {
      row.push_back(row_factor(box.row, static_cast<int>(row.size()) + 1));
    }
    Real product = 1;
    for (int above = box.prefix; above != 0; above = tree_[above].prefix) {
      product *= pair(box.row - tree_[above].row, tree_[above].last - box.last);
    }
    steps_.push_back(row[box.last - 1] * Scaled<Real>(product));
  }

  const PartitionTree& tree_;
  Parameters parameters_;
  int dim_;
  Product product_;
  int degree_ = 0;
  std::vector<std::vector<Real>> pairs_;
  std::vector<std::vector<Scaled<T>>> rows_;
  std::vector<Scaled<T>> steps_{Scaled<T>::one()};
};

// The product of those factors times z^kappa, for each partition of the current degree.
template <class T>
class BoxProducts {
 public:
  // Rows beyond the end of `z` count as z = 1.
  BoxProducts(BoxFactors<T>& factors, std::vector<Scaled<T>> z)
      : factors_(factors), z_(std::move(z)) {}

  const Scaled<T>& operator[](int node) const { return values_[node]; }
  double bytes() const { return static_cast<double>(values_.capacity() * sizeof(Scaled<T>)); }

  // Moves on to `degree` from the one before, and calls visit(value) for each of its partitions.
  template <class Visit>
  void advance(int degree, Meter& meter, Visit&& visit) {
    const PartitionTree& tree = factors_.tree();
    meter.spend((100 + 10.0 * tree.count(degree)) * kStepCost<T>);
    factors_.grow_to(degree);
    values_.resize(tree.count(degree));
    const auto rows = static_cast<std::size_t>(std::min(tree.shape().rows(), degree));
    if (z_.size() < rows) z_.resize(rows, Scaled<T>::one());
    // Downwards, so that a parent still holds the previous degree.
    for (int node = tree.count(degree) - 1; node > 0; --node) {
      if (!tree.fits(node, degree)) continue;
      const PartitionTree::Node& box = tree[node];
      const Scaled<T>& parent = values_[box.parent];
      const Scaled<T>& step = factors_.step(node);
      const Scaled<T>& z = z_[box.row];
      values_[node] = Scaled<T>(parent.mantissa * step.mantissa * z.mantissa *
                                    factors_.pair(box.row, degree - box.size - box.last),
                                parent.exponent + step.exponent + z.exponent);
      visit(values_[node]);
    }
    if (!tree.fits(0, degree)) return;
    values_[0] = values_[0] * factors_.row_factor(0, degree) * z_[0];
    visit(values_[0]);
  }

  void advance(int degree, Meter& meter) {
    advance(degree, meter, [](const Scaled<T>& /*value*/) {});
  }

 private:
  BoxFactors<T>& factors_;
  std::vector<Scaled<T>> z_;
  std::vector<Scaled<T>> values_{Scaled<T>::one()};
};

}  // namespace matpfq

#endif
