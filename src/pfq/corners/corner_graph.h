// The part of the corner recurrence that does not depend on the eigenvalues or the parameters. With
// c_s the content of a box s that can be added to a partition, and for each box t that can be
// removed c'_t = c_t + 1 - theta, the weight of t is
//   A_t = -alpha prod_s (c'_t - c_s) / prod_{u != t} (c'_t - c'_u).
// Methods for pFq, "The corner recurrence".
#ifndef MATPFQ_PFQ_CORNERS_CORNER_GRAPH_H
#define MATPFQ_PFQ_CORNERS_CORNER_GRAPH_H

#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "pfq/series/parameters.h"
#include "pfq/series/shape.h"
#include "run/costs.h"
#include "run/large_vector.h"
#include "run/meter.h"

namespace matpfq {

// The differences of two boxes' contents, and their inverses, by the difference of their keys.
template <class Real>
class ContentGaps {
 public:
  explicit ContentGaps(DoubleDouble theta) : theta_(convert<Real>(theta)) {}

  // Makes room for the corners of the partitions up to this degree. That may change the keys.
  void cover(const Shape& shape, int degree) {
    const int rows = std::min(shape.rows(), degree);
    const int columns = std::min(shape.length(0), degree);
    if (rows <= rows_ && columns <= columns_) return;
    rows_ = std::min(shape.rows(), 2 * rows);
    columns_ = std::min(shape.length(0), 2 * columns);
    stride_ = 2 * std::ptrdiff_t{columns_} + 1;
    middle_ = key({rows_, columns_});
    gaps_.assign(2 * middle_ + 1, Real(1));
    inverses_ = gaps_;
    changes_ = gaps_;
    // Of two corners, the higher is never further left.
    for (int up = 0; up <= rows_; ++up) {
      for (int right = up == 0 ? 1 : 0; right <= columns_; ++right) {
        const std::ptrdiff_t step = key({-up, right});
        gaps_[middle_ + step] = Real(right) + theta_ * static_cast<double>(up);
        gaps_[middle_ - step] = -gaps_[middle_ + step];
        inverses_[middle_ + step] = Real(1) / gaps_[middle_ + step];
        inverses_[middle_ - step] = -inverses_[middle_ + step];
        changes_[middle_ + step] = change_at(gaps_[middle_ + step]);
      }
    }
  }

  double bytes() const { return 3 * bytes_of(gaps_); }
  const Real& theta() const { return theta_; }
  std::ptrdiff_t key(Box box) const { return box.row * stride_ + box.column; }
  // Both are 1 between a box and itself.
  const Real* gaps() const { return &gaps_[middle_]; }
  const Real* inverses() const { return &inverses_[middle_]; }
  // The factor on A_t when a box is added below t, by the key of its outer corner less the box's.
  const Real* changes() const { return &changes_[middle_]; }

 private:
  // (z - 1)(z + theta) / (z (z - 1 + theta)).
  Real change_at(const Real& z) const {
    const Real below = z * (z - Real(1) + theta_);
    return modulus(below) > 0 ? Real(1) - theta_ / below : Real(0);
  }

  Real theta_;
  int rows_ = -1;
  int columns_ = -1;
  std::ptrdiff_t stride_ = 0;
  std::ptrdiff_t middle_ = 0;
  std::vector<Real> gaps_;
  std::vector<Real> inverses_;
  std::vector<Real> changes_;
};

// Between two boxes that can be added lies one that can be removed. c'_t is the content of this
// box, which is diagonally below that one.
inline Box outer_corner(const Box* boxes) { return {boxes[1].row, boxes[0].column}; }

// The partitions of one degree, each by the boxes that can be added to it, from the top down.
template <class Real>
struct CornerLevel {
  // Each partition comes from the one that lacks its last box.
  struct Origin {
    int parent;
    Box box;
    Real ratio;  // of C(I) / k! to the parent's
  };

  int size() const { return static_cast<int>(first.size()) - 1; }
  double bytes() const {
    return bytes_of(first) + bytes_of(boxes) + bytes_of(sources) + bytes_of(weights) +
           bytes_of(origins);
  }

  int degree = 0;
  int old_boxes = 0;             // of the degree before
  std::vector<int> first{0, 1};  // of its boxes; its removable ones start at first[p] - p
  LargeVector<Box> boxes;
  LargeVector<int> sources;   // a removable box's number as one of the degree before
  LargeVector<Real> weights;  // A_t, times the ratio of the two J(I)
  LargeVector<Origin> origins;
};

// Makes the next degree.
template <class Real>
class CornerBuilder {
 public:
  CornerBuilder(const CornerLevel<Real>& old, const Shape& shape, int dim,
                const ContentGaps<Real>& gaps)
      : old_(old), shape_(shape), dim_(dim), gaps_(gaps), starts_(old.old_boxes) {
    for (int p = 0; p < old.size(); ++p) {
      for (int b = old.first[p]; b + 1 < old.first[p + 1]; ++b)
        starts_[old.sources[b - p]] = old.first[p];
    }
  }

  CornerLevel<Real> build(Meter& meter) && {
    // They are put in the order of their numbers of corners, so that loops over those are foreseen.
    std::vector<int> places;
    each_child([&](int p, int b) {
      const auto count = static_cast<std::size_t>(corners_of(p, b));
      if (count >= places.size()) places.resize(count + 1);
      ++places[count];
    });
    next_.degree = old_.degree + 1;
    next_.old_boxes = old_.first.back();
    next_.first.assign(1, 0);
    for (std::size_t count = 0; count < places.size(); ++count) {
      for (int i = std::exchange(places[count], next_.size()); i > 0; --i)
        next_.first.push_back(next_.first.back() + static_cast<int>(count) + 1);
    }
    next_.origins.resize(next_.size());
    next_.boxes.resize(next_.first.back());
    next_.sources.resize(next_.first.back() - next_.size());
    next_.weights.resize(next_.sources.size());
    each_child([&](int p, int b) {
      add_child(p, b, places[corners_of(p, b)]++);
      meter.spend(costs::kCornerLink * operation_cost_of<Real>());
    });
    return std::move(next_);
  }

 private:
  // The last box of a child starts a row, or lengthens the last.
  template <class Visit>
  void each_child(const Visit& visit) const {
    for (int p = 0; p < old_.size(); ++p) {
      const int last = old_.first[p + 1] - 1;
      for (int b = std::max(old_.first[p], last - 1); b <= last; ++b) {
        const Box box = old_.boxes[b];
        if (box.row + 1 >= old_.boxes[last].row && box.column < shape_.length(box.row)) visit(p, b);
      }
    }
  }

  // Whether the row can grow further, once it has the box b.
  int has_room(int p, int b) const {
    return b == old_.first[p] || old_.boxes[b - 1].column > old_.boxes[b].column + 1;
  }

  int corners_of(int p, int b) const { return b - old_.first[p] + has_room(p, b); }

  void add_child(int parent, int b, int place) {
    const int begin = old_.first[parent];
    const int start = next_.first[place];
    const Box box = old_.boxes[b];
    Box* const boxes = &next_.boxes[start];
    int count = b - begin;
    for (int s = 0; s < count; ++s) boxes[s] = old_.boxes[begin + s];
    if (has_room(parent, b) != 0) boxes[count++] = {box.row, box.column + 1};
    boxes[count] = {box.row + 1, 0};

    // Without another box t, the child is the parent without t and with b.
    const int links = start - place;
    for (int t = 0; t + 1 < count; ++t) {
      const Box* const pair = &old_.boxes[begin + t];
      const int with_box = old_.sources[begin - parent + t] + (b - begin - t) -
                           (pair[1].column + 1 == pair[0].column ? 1 : 0);
      next_.sources[links + t] = starts_[with_box] + t + (pair[0].row + 1 < pair[1].row ? 1 : 0);
      next_.weights[links + t] = old_.weights[begin - parent + t] *
                                 gaps_.changes()[gaps_.key(outer_corner(pair)) - gaps_.key(box)];
    }
    next_.sources[links + count - 1] = b;
    next_.weights[links + count - 1] = weight(boxes, count, count - 1);
    next_.origins[place] = {parent, box,
                            transition(parent, box) / next_.weights[links + count - 1]};
  }

  Real weight(const Box* boxes, int count, int t) const {
    const Box corner = outer_corner(boxes + t);
    const Real* const gaps = gaps_.gaps() - gaps_.key(corner);
    const Real* const inverses = gaps_.inverses() - gaps_.key(corner);
    Real product = -gaps[gaps_.key(boxes[count])];
    for (int s = 0; s < count; ++s)
      product =
          product * (gaps[gaps_.key(boxes[s])] * inverses[gaps_.key(outer_corner(boxes + s))]);
    return product / (Real(corner.column - 1) + gaps_.theta() * (dim_ - corner.row + 1.0));
  }

  // Kerov's chance that `box` is the next to be added.
  Real transition(int p, Box box) const {
    const Real* const gaps = gaps_.gaps() + gaps_.key(box);
    const Real* const inverses = gaps_.inverses() + gaps_.key(box);
    const int last = old_.first[p + 1] - 1;
    Real product = inverses[-gaps_.key(old_.boxes[last])];
    for (int b = old_.first[p]; b < last; ++b) {
      product = product * (gaps[-gaps_.key(outer_corner(&old_.boxes[b]))] *
                           inverses[-gaps_.key(old_.boxes[b])]);
    }
    return product;
  }

  const CornerLevel<Real>& old_;
  const Shape& shape_;
  int dim_;
  const ContentGaps<Real>& gaps_;
  std::vector<int> starts_;  // by a box of two degrees ago: the first box of the partition it makes
  CornerLevel<Real> next_;
};

// Keeps the lowest degrees that fit into `room` bytes. Several threads may use it.
template <class Real>
class CornerGraph {
 public:
  using Level = std::shared_ptr<const CornerLevel<Real>>;

  CornerGraph(Shape shape, int dim, double room)
      : shape_(std::move(shape)), dim_(dim), room_(room) {}

  static Level degree_zero() {
    auto level = std::make_shared<CornerLevel<Real>>();
    level->boxes.resize(1);
    level->boxes[0] = {0, 0};
    return level;
  }

  // `gaps` covers the next degree.
  Level after(const CornerLevel<Real>& old, const ContentGaps<Real>& gaps, Meter& meter) {
    const auto degree = static_cast<std::size_t>(old.degree);
    std::unique_lock<std::mutex> lock(mutex_);
    if (degree < kept_.size()) return kept_[degree];
    if (Level latest = latest_.lock(); latest && latest->degree == old.degree + 1) return latest;
    lock.unlock();
    Level level = std::make_shared<CornerLevel<Real>>(
        CornerBuilder<Real>(old, shape_, dim_, gaps).build(meter));
    lock.lock();
    latest_ = level;
    if (degree == kept_.size() && bytes_ + level->bytes() + kLevelBytes <= room_) {
      kept_.push_back(level);
      bytes_ += level->bytes() + kLevelBytes;
    }
    return level;
  }

  // Before it is shared.
  double bytes() const { return bytes_; }

 private:
  static constexpr double kLevelBytes = 500;  // beyond its tables

  Shape shape_;
  int dim_;
  double room_;
  std::mutex mutex_;
  std::vector<Level> kept_;                        // from degree 1
  std::weak_ptr<const CornerLevel<Real>> latest_;  // which a second run is about to ask for
  double bytes_ = 0;
};

}  // namespace matpfq

#endif
