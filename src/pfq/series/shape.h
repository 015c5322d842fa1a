// The partitions that a series sums over: those that fit inside a shape whose rows may be endless.
#ifndef MATPFQ_PFQ_SERIES_SHAPE_H
#define MATPFQ_PFQ_SERIES_SHAPE_H

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

#include "numeric/scalar.h"

namespace matpfq {

// Rows are counted from 0 throughout the core.
class Shape {
 public:
  static constexpr int kEndless = std::numeric_limits<int>::max();

  // The partitions inside `parts`, which has no zero.
  static Shape of(const std::vector<int>& parts) {
    Shape shape;
    shape.rows_ = static_cast<int>(parts.size());
    shape.lengths_ = parts;
    return shape;
  }

  int rows() const { return rows_; }
  int length(int row) const {
    if (row >= rows_) return 0;
    if (lengths_.empty()) return kEndless;
    return lengths_[std::min(static_cast<std::size_t>(row), lengths_.size() - 1)];
  }
  bool has_short_rows() const { return rows_ > 0 && length(rows_ - 1) < kEndless; }

  // Cuts `row`, and every row below it, to at most `most` boxes.
  void limit(int row, int most) {
    if (most >= length(row)) return;
    if (most == 0) {
      rows_ = row;
      return;
    }
    const auto first = static_cast<std::size_t>(row);
    if (lengths_.size() <= first) lengths_.resize(first + 1, length(row));
    for (std::size_t i = first; i < lengths_.size(); ++i) lengths_[i] = std::min(lengths_[i], most);
  }

  // The number of boxes, which is the degree at which the series ends.
  double size() const {
    if (rows_ == 0) return 0;
    if (length(0) == kEndless) return kInfinity;
    const int listed = std::min(rows_, static_cast<int>(lengths_.size()));
    double boxes = static_cast<double>(rows_ - listed) * length(listed);
    for (int row = 0; row < listed; ++row) boxes += length(row);
    return boxes;
  }

  bool operator==(const Shape& other) const {
    return rows_ == other.rows_ && lengths_ == other.lengths_;
  }

 private:
  int rows_ = kEndless;
  std::vector<int> lengths_;  // the last one repeats
};

}  // namespace matpfq

#endif
