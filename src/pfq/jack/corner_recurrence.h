// Jack functions together with their gradients, from the eigenfunctions of Nazarov and Sklyanin's
// Lax operator. A partition has one, psi_s, for each box s that can be added. With c_s the content
// of that box, and for each box t that can be removed c'_t = c_t + 1 - theta,
//   dJ/dx_i  = sum_t A_t psi_t^-(x_i),                       k J = sum_i x_i dJ/dx_i,
//   psi_s(x) = J + x sum_t A_t psi_t^-(x) / (c_s - c'_t),
//   A_t      = -alpha prod_s (c'_t - c_s) / prod_{u != t} (c'_t - c'_u),
// where psi_t^- belongs to the partition without t. All are held over J(I). The recurrence
// subtracts, and loses about the ratio of the series at the largest eigenvalue times I to its
// value.
#ifndef MATPFQ_PFQ_JACK_CORNER_RECURRENCE_H
#define MATPFQ_PFQ_JACK_CORNER_RECURRENCE_H

#include <array>
#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

#include "numeric/dispatch.h"
#include "numeric/key_index.h"
#include "pfq/series/parameters.h"
#include "pfq/series/shape.h"
#include "run/large_vector.h"

namespace matpfq {

// The partitions of one degree, each by the boxes that can be added to it, from the top down.
class Corners {
 public:
  // Degree 0.
  Corners() : first_{0, 1}, boxes_{{0, 0}}, parents_{0} { index_.insert(0); }

  // The next degree. Each partition comes from the one that lacks its last box.
  Corners grown(const Shape& shape) const {
    Corners next;
    next.index_ = KeyIndex();
    next.first_.resize(1);
    next.boxes_.clear();
    next.parents_.clear();
    for (int p = 0; p < size(); ++p) {
      for (int b = std::max(first(p), first(p + 1) - 2); b < first(p + 1); ++b) {
        const Box box = boxes_[b];
        const bool is_last = box.row + 1 >= boxes_[first(p + 1) - 1].row;
        if (is_last && box.column < shape.length(box.row)) next.add_child(*this, p, b);
      }
    }
    return next;
  }

  int size() const { return static_cast<int>(parents_.size()); }
  int first(int partition) const { return first_[partition]; }
  const Box& box(int b) const { return boxes_[b]; }
  int parent(int partition) const { return parents_[partition]; }
  // The box that can be removed between the boxes b and b + 1.
  Box removable(int b) const { return {boxes_[b + 1].row - 1, boxes_[b].column - 1}; }
  // The number of `box` among those of the partition that has `key` with it.
  int find(std::uint64_t key, Box box) const {
    int b = first(index_.find(key - code(box)));
    while (boxes_[b].row != box.row) ++b;
    return b;
  }
  std::uint64_t key(int partition) const { return index_.key(partition); }
  double bytes() const { return bytes_of(boxes_) + 40.0 * size(); }

 private:
  static std::uint64_t code(Box box) {
    return random_code((static_cast<std::uint64_t>(box.row) << 32) + box.column);
  }

  void add_child(const Corners& old, int parent, int b) {
    const Box box = old.box(b);
    const int begin = old.first(parent);
    const int end = old.first(parent + 1);
    boxes_.insert(boxes_.end(), old.boxes_.begin() + begin, old.boxes_.begin() + b);
    if (b == begin || old.box(b - 1).column > box.column + 1)
      boxes_.push_back({box.row, box.column + 1});
    if (b + 1 == end || old.box(b + 1).row > box.row + 1)
      boxes_.push_back({box.row + 1, box.column});
    boxes_.insert(boxes_.end(), old.boxes_.begin() + b + 1, old.boxes_.begin() + end);
    first_.push_back(static_cast<int>(boxes_.size()));
    parents_.push_back(parent);
    index_.insert(old.key(parent) + code(box));
  }

  KeyIndex index_;
  std::vector<int> first_;
  std::vector<Box> boxes_;
  std::vector<int> parents_;
};

// psi_s at each point, for the partitions of one degree. The points are those of X and then of Y.
template <class T>
class CornerRecurrence {
 public:
  using Real = RealOf<T>;

  // `shares` are the points times their multiplicities, and `split` counts those of X.
  CornerRecurrence(const Shape& shape, DoubleDouble theta, int dim, std::vector<T> points,
                   std::vector<T> shares, std::size_t split)
      : shape_(shape),
        theta_(convert<Real>(theta)),
        dim_(dim),
        points_(std::move(points)),
        shares_(std::move(shares)),
        bounds_{0, split, points_.size()},
        values_(points_.size(), T(1)),
        gradient_(points_.size()) {}

  // What the last degree's `visit` is told of one partition.
  struct Found {
    int parent;
    Box box;                         // the last one, which its parent lacks
    Real ratio;                      // of C(I) / k! to the parent's
    std::array<T, 2> values;         // J(X) / J(I) and J(Y) / J(I)
    const std::vector<T>& gradient;  // of each, at its points
  };

  template <class Visit>
  MATPFQ_INLINE void advance(const Visit& visit) {
    const Corners old = std::exchange(corners_, corners_.grown(shape_));
    std::swap(values_, old_values_);
    values_.clear();
    values_.resize(corners_.first(corners_.size()) * points_.size());
    const Real inverse_degree = Real(1) / Real(++degree_);
    for (int p = 0; p < corners_.size(); ++p) {
      const int begin = corners_.first(p);
      const int removables = corners_.first(p + 1) - begin - 1;
      find_weights(old, p);
      combine(weights_, gradient_.data());
      std::array<T, 2> values{T(0), T(0)};
      for (std::size_t k = 0; k < 2; ++k) {
        T sum(0);
        for (std::size_t i = bounds_[k]; i < bounds_[k + 1]; ++i) sum += shares_[i] * gradient_[i];
        values[k] = sum * inverse_degree;
      }
      for (int s = 0; s <= removables; ++s) {
        const Box box = corners_.box(begin + s);
        if (box.column >= shape_.length(box.row)) continue;
        for (int t = 0; t < removables; ++t) factors_[t] = weights_[t] / gaps_[s * removables + t];
        T* psi = &values_[(begin + s) * points_.size()];
        combine(factors_, psi);
        for (std::size_t k = 0; k < 2; ++k) {
          const T value = values[k];
          for (std::size_t i = bounds_[k]; i < bounds_[k + 1]; ++i)
            psi[i] = value + points_[i] * psi[i];
        }
      }
      const Box box = corners_.removable(begin + removables - 1);
      visit(Found{corners_.parent(p), box,
                  transition(old, corners_.parent(p), box) / weights_.back(), values, gradient_});
    }
  }

  double bytes() const { return 2 * corners_.bytes() + bytes_of(values_) + bytes_of(old_values_); }

 private:
  static constexpr int kLanes = 4;

  Real gap(Box first, Box second) const {
    return Real(first.column - second.column) -
           theta_ * static_cast<double>(first.row - second.row);
  }
  // c'_t is the content of this box.
  static Box outer(const Corners& corners, int b) {
    return {corners.box(b + 1).row, corners.box(b).column};
  }

  // A_t times the ratio of the two J(I).
  MATPFQ_INLINE void find_weights(const Corners& old, int p) {
    const int begin = corners_.first(p);
    const int count = corners_.first(p + 1) - begin - 1;
    weights_.resize(count);
    factors_.resize(count);
    sources_.resize(count);
    gaps_.resize(static_cast<std::size_t>(count + 1) * count);
    for (int t = 0; t < count; ++t) {
      const Box corner = outer(corners_, begin + t);
      const Box box = corners_.removable(begin + t);
      Real above(-1);
      Real below = Real(box.column) + theta_ * static_cast<double>(dim_ - box.row);
      for (int s = 0; s <= count; ++s)
        above = above * (gaps_[s * count + t] = gap(corners_.box(begin + s), corner));
      for (int u = 0; u < count; ++u) {
        if (u != t) below = below * gap(outer(corners_, begin + u), corner);
      }
      weights_[t] = above / below;
      sources_[t] = &old_values_[old.find(corners_.key(p), box) * points_.size()];
    }
  }

  // Kerov's chance that `box` is the next to be added.
  Real transition(const Corners& old, int p, Box box) const {
    Real above(1);
    Real below(1);
    for (int b = old.first(p); b < old.first(p + 1); ++b) {
      if (b + 1 < old.first(p + 1)) above = above * gap(box, outer(old, b));
      if (old.box(b).row != box.row) below = below * gap(box, old.box(b));
    }
    return above / below;
  }

  MATPFQ_INLINE void combine(const std::vector<Real>& factors, T* sums) const {
    std::size_t i = 0;
    if constexpr (std::is_same_v<T, double>) {
      for (; i + kLanes <= points_.size(); i += kLanes) {
        Pack<double, kLanes> sum{};
        for (std::size_t t = 0; t < factors.size(); ++t) {
          Pack<double, kLanes> source;
          std::memcpy(&source, sources_[t] + i, sizeof source);
          sum += source * factors[t];
        }
        std::memcpy(sums + i, &sum, sizeof sum);
      }
    }
    for (; i < points_.size(); ++i) {
      T sum = sources_[0][i] * factors[0];
      for (std::size_t t = 1; t < factors.size(); ++t) sum += sources_[t][i] * factors[t];
      sums[i] = sum;
    }
  }

  const Shape& shape_;
  Real theta_;
  int dim_;
  std::vector<T> points_;
  std::vector<T> shares_;
  std::array<std::size_t, 3> bounds_;  // of the points of each argument
  int degree_ = 0;
  Corners corners_;
  std::vector<T> values_;  // by box and point
  std::vector<T> old_values_;

  // Of one partition.
  std::vector<T> gradient_;
  std::vector<Real> weights_;
  std::vector<Real> factors_;
  std::vector<Real> gaps_;  // c_s - c'_t
  std::vector<const T*> sources_;
};

}  // namespace matpfq

#endif
