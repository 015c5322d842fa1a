#include "numeric/real_matrix.h"

#include <algorithm>
#include <array>
#include <utility>

namespace matpfq {

namespace {

// As ProductSum, in lanes. Lengths are multiples of their number.
MATPFQ_INLINE DoubleDouble wide_dot(const DoubleDouble* first, const DoubleDouble* second,
                                    int length) {
  constexpr int kLanes = 8;
  std::array<double, kLanes> highs{};
  std::array<double, kLanes> lows{};
  for (int k = 0; k < length; k += kLanes) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const DoubleDouble a = first[k + lane];
      const DoubleDouble b = second[k + lane];
      const DoubleDouble product = exact_product(a.hi, b.hi);
      const DoubleDouble sum = exact_sum(highs[lane], product.hi);
      highs[lane] = sum.hi;
      lows[lane] += sum.lo + (product.lo + (a.hi * b.lo + a.lo * b.hi));
    }
  }
  DoubleDouble total = 0;
  for (int lane = 0; lane < kLanes; ++lane) total += exact_sum(highs[lane], lows[lane]);
  return total;
}

}  // namespace

template <class Real>
RealMatrix<Real> RealMatrix<Real>::transposed() const {
  RealMatrix result(columns_, rows_);
  for (int i = 0; i < rows_; ++i) {
    for (int j = 0; j < columns_; ++j) result[j][i] = (*this)[i][j];
  }
  return result;
}

template <class Real>
RealMatrix<Real> RealMatrix<Real>::dot_rows(const RealMatrix& other, Simd simd) const {
  RealMatrix result(rows_, other.rows_);
  if constexpr (kIsDoubleDouble<Real>) {
    dispatch<Real>(simd, [&](auto /*lanes*/) {
      for (int i = 0; i < rows_; ++i) {
        for (int j = 0; j < other.rows_; ++j)
          result[i][j] = wide_dot((*this)[i], other[j], stride_);
      }
    });
  } else {
    matpfq::dot_rows({entries_.data(), rows_, stride_}, {other[0], other.rows_, stride_}, stride_,
                     result[0], result.stride_, simd);
  }
  return result;
}

template <class Real>
void RealMatrix<Real>::eliminate_column(int k, Simd simd) {
  RealMatrix& self = *this;
  dispatch<Real>(simd, [&](auto /*lanes*/) {
    Real* const pivot_row = self[k];
    const Real inverse = Real(1) / std::exchange(pivot_row[k], Real(1));
    for (int j = 0; j < columns_; ++j) pivot_row[j] = pivot_row[j] * inverse;
    for (int i = 0; i < rows_; ++i) {
      if (i == k) continue;
      Real* const row = self[i];
      const Real factor = std::exchange(row[k], Real(0));
      for (int j = 0; j < columns_; ++j) row[j] = row[j] - factor * pivot_row[j];
    }
  });
}

// Gauss and Jordan's elimination. Until rows change places, the 1 on the diagonal is held apart.
template <class Real>
double RealMatrix<Real>::invert_beside_identity(int ones, Simd simd) {
  RealMatrix& self = *this;
  std::vector<int> swaps(rows_);
  bool is_apart = true;
  double log = 0;
  for (int k = 0; k < rows_; ++k) {
    is_apart = is_apart && k < ones;
    const double excess = convert<double>(self[k][k]);
    const double diagonal = convert<double>(self[k][k] + (is_apart ? 1 : 0));
    double largest = std::fabs(diagonal);
    int& best = swaps[k] = k;
    for (int i = k + 1; i < rows_; ++i) {
      if (modulus(self[i][k]) > largest) largest = modulus(self[best = i][k]);
    }
    log +=
        is_apart && best == k && std::fabs(excess) < 0.5 ? std::log1p(excess) : std::log(largest);
    for (int i = k; is_apart && i < (best == k ? k + 1 : ones); ++i) self[i][i] = self[i][i] + 1;
    is_apart = is_apart && best == k;
    if (best != k) std::swap_ranges(self[k], self[k] + columns_, self[best]);
    eliminate_column(k, simd);
  }
  for (int k = rows_ - 1; k >= 0; --k) {
    for (int i = 0; i < rows_; ++i) std::swap(self[i][k], self[i][swaps[k]]);
  }
  return log;
}

template class RealMatrix<double>;
template class RealMatrix<DoubleDouble>;

}  // namespace matpfq
