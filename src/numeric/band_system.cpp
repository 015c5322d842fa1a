#include "numeric/band_system.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

namespace matpfq {

BandSystem::BandSystem(int size, int width)
    : size_(size),
      width_(width),
      stride_(3 * width + 1 + kMostLanes),
      entries_(size * stride_),
      scales_(size),
      pivots_(size),
      multipliers_(static_cast<std::size_t>(size) * width),
      ends_(size) {}

void BandSystem::clear() { std::fill(entries_.begin(), entries_.end(), 0.0); }

// Rows differ by many orders of magnitude, which would mislead the pivoting.
void BandSystem::balance() {
  for (int row = 0; row < size_; ++row) {
    const int begin = std::max(0, row - width_);
    int end = std::min(size_, row + width_ + 1);
    while (end > row + 1 && at(row, end - 1) == 0) --end;
    ends_[row] = end;
    double largest = 0;
    for (int j = begin; j < end; ++j) largest = std::max(largest, std::fabs(at(row, j)));
    const double scale = std::ldexp(1, -std::ilogb(largest > 0 ? largest : 1));
    for (int j = begin; j < end; ++j) at(row, j) *= scale;
    scales_[row] = scale;
  }
}

double BandSystem::eliminate(int column, Simd simd) {
  const int last = std::min(size_ - 1, column + width_);
  int pivot = column;
  double largest = std::fabs(at(column, column));
  for (int row = column + 1; row <= last; ++row) {
    const double size = std::fabs(at(row, column));
    if (size > largest) pivot = row;
    largest = std::max(largest, size);
  }
  if (pivot != column) {
    for (int j = column; j < std::max(ends_[pivot], ends_[column]); ++j)
      std::swap(at(pivot, j), at(column, j));

    std::swap(ends_[pivot], ends_[column]);
  }
  pivots_[column] = pivot;
  double* const multipliers = &multipliers_[static_cast<std::size_t>(column) * width_];
  const double inverse = 1 / at(column, column);
  const int length = ends_[column] - column - 1;
  double work = 0;
  dispatch<double>(simd, [&](auto lanes) {
    const double* from = &at(column, column + 1);
    for (int row = column + 1; row <= last; ++row) {
      const double factor = multipliers[row - column - 1] = at(row, column) * inverse;
      if (factor == 0) continue;
      double* to = &at(row, column + 1);
      for (int j = 0; j < length; j += lanes) {
        Pack<double, lanes> source;
        Pack<double, lanes> target;
        std::memcpy(&source, from + j, sizeof source);
        std::memcpy(&target, to + j, sizeof target);
        target -= source * factor;
        std::memcpy(to + j, &target, sizeof target);
      }

      ends_[row] = std::max(ends_[row], ends_[column]);
      work += length;
    }
  });
  return work;
}

double BandSystem::solve(double* side) const {
  for (int row = 0; row < size_; ++row) side[row] *= scales_[row];
  const double* multipliers = multipliers_.data();
  for (int column = 0; column < size_; ++column, multipliers += width_) {
    std::swap(side[column], side[pivots_[column]]);
    const double value = side[column];
    const int count = std::min(size_ - 1 - column, width_);
    for (int k = 0; k < count; ++k) side[column + 1 + k] -= multipliers[k] * value;
  }
  for (int row = size_ - 1; row >= 0; --row) {
    const double* const diagonal = &entries_[row * stride_ + width_];
    double rest = side[row];
    for (int j = row + 1; j < ends_[row]; ++j) rest -= diagonal[j - row] * side[j];
    side[row] = rest / *diagonal;
  }
  return 2.0 * size_ * width_;
}

}  // namespace matpfq
