#include "numeric/long_matrix.h"

#include <numeric>
#include <utility>

namespace matpfq {

LongFactors::LongFactors(std::vector<LongRow> rows, std::function<void(double)> spend)
    : rows_(std::move(rows)), row_order_(rows_.size()), spend_(std::move(spend)) {
  std::iota(row_order_.begin(), row_order_.end(), 0);
  column_order_ = row_order_;
  for (std::size_t size = rows_.size(); size > 0; --size) {
    std::size_t row = 0;
    std::size_t column = 0;
    for (std::size_t i = 0; i < size * size; ++i) {
      if (size_exponent(rows_[i / size][i % size]) <= size_exponent(rows_[row][column])) continue;
      row = i / size;
      column = i % size;
    }
    const std::size_t last = size - 1;
    std::swap(rows_[row], rows_[last]);
    std::swap(row_order_[row], row_order_[last]);
    std::swap(column_order_[column], column_order_[last]);
    for (std::size_t i = 0; i < rows_.size() && column != last; ++i) {
      std::swap(rows_[i][column], rows_[i][last]);
    }
    LongComplex& pivot = rows_[last][last];
    determinant_ = determinant_ * ((row == last) == (column == last) ? pivot : -pivot);
    pivot = quotient(LongComplex(1), pivot);
    for (std::size_t i = 0; i < last; ++i) {
      const LongComplex& factor = rows_[i][last] = rows_[i][last] * pivot;
      for (std::size_t j = 0; j < last; ++j) rows_[i][j] = rows_[i][j] - factor * rows_[last][j];
      spend_(2 * static_cast<double>(size));
    }
  }
}

LongRow LongFactors::solve(const LongRow& side) const {
  const std::size_t size = rows_.size();
  LongRow work(size);
  for (std::size_t i = size; i-- > 0;) {
    work[i] = side[row_order_[i]];
    for (std::size_t j = i + 1; j < size; ++j) work[i] = work[i] - rows_[i][j] * work[j];
  }
  LongRow solution(size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < i; ++j) work[i] = work[i] - rows_[i][j] * work[j];
    solution[column_order_[i]] = work[i] = work[i] * rows_[i][i];
  }
  spend_(2.0 * static_cast<double>(size * size));
  return solution;
}

}  // namespace matpfq
