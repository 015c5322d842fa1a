// The weights of the horizontal strips of a partition in the branching rule
//   P_kappa(x_1..x_t) = sum_mu psi(kappa / mu) x_t^(|kappa| - |mu|) P_mu(x_1..x_{t-1}),
// a sum over the box kappa_{j+1} <= mu_j <= kappa_j.
//
// With f_r(0) = 1 and f_r(d) = f_r(d - 1) (d + r theta) / (d - 1 + (r + 1) theta), it separates:
//   psi(kappa / mu) = A(mu) / A(kappa) * prod_j w_j(mu_j) / w_j(kappa_j),
//   A(mu)  = prod_{i <= j} f_{j-i}(mu_i - mu_j) / f_{j-i}(mu_i),
//   w_j(u) = prod_{i <= j} 1 / f_{j-i}(kappa_i - u) * prod_{k >= j} f_{k-j}(u) / f_{k-j}(u -
//            kappa_{k+1}).
// Kernels store A(mu) P_mu, so that a strip costs one multiply-add.
// Methods for pFq, "Any eigenvalues".
#ifndef MATPFQ_PFQ_JACK_STRIP_WEIGHTS_H
#define MATPFQ_PFQ_JACK_STRIP_WEIGHTS_H

#include <cstring>
#include <vector>

#include "pfq/jack/kernel.h"
#include "run/large_vector.h"

namespace matpfq {

// Rows of a table over d = 0..longest, each with a margin for whole packs.
template <class W>
class PaddedTable {
 public:
  void reset(int rows, int longest) {
    longest_ = longest;
    stride_ = static_cast<std::size_t>(longest) + 1 + kMostLanes;
    cells_.assign(rows * stride_, constant<W>(1));
  }
  MATPFQ_INLINE W* at(int row, int d) { return cells_.data() + row * stride_ + d; }
  MATPFQ_INLINE const W* at(int row, int d) const { return cells_.data() + row * stride_ + d; }
  // For a table that is stored backwards, so that d falls as the address rises.
  MATPFQ_INLINE W* back(int row, int d) { return at(row, longest_ - d); }
  MATPFQ_INLINE const W* back(int row, int d) const { return at(row, longest_ - d); }
  double bytes() const { return bytes_of(cells_); }

 private:
  int longest_ = 0;
  std::size_t stride_ = 0;
  std::vector<W> cells_;
};

template <class W>
class StripWeights {
 public:
  explicit StripWeights(DoubleDouble theta) : theta_(convert<Real>(theta)) {}

  int rows() const { return rows_; }
  int longest() const { return longest_; }

  // Covers these jobs; returns whether the tables had to grow.
  bool reserve(const std::vector<TableJob>& jobs, const TailIndex& index) {
    const int old_rows = rows_;
    const int old_longest = longest_;
    for (const TableJob& job : jobs) {
      const int rows = index[job.tail].rows;
      if (rows >= rows_) rows_ = rows + 2 + rows / 4;
      if (job.last > longest_) longest_ = std::max(2 * job.last, 32);
    }
    if (rows_ == old_rows && longest_ == old_longest) return false;
    tabulate();
    return true;
  }

  // w_j(u) for u from kappa_{j+1} up to kappa_j.
  template <int Lanes>
  MATPFQ_INLINE void row(const int* parts, int rows, int j, W* out) const {
    for (int u = parts[j + 1]; u <= parts[j]; u += Lanes, out += Lanes) {
      Pack<W, Lanes> product;
      Pack<W, Lanes> factor;
      std::memcpy(&product, cumulative_.at(rows - 1 - j, u), sizeof product);
      for (int i = 0; i <= j; ++i) {
        std::memcpy(&factor, inverse_back_.back(j - i, parts[i] - u), sizeof factor);
        product = product * factor;
      }
      for (int k = j; k + 1 < rows; ++k) {
        std::memcpy(&factor, inverse_.at(k - j, u - parts[k + 1]), sizeof factor);
        product = product * factor;
      }
      std::memcpy(out, &product, sizeof product);
    }
  }

  MATPFQ_INLINE W stored_factor(const int* parts, int rows) const {  // A(kappa)
    W above = constant<W>(1);
    W below = above;
    for (int i = 0; i < rows; ++i) {
      W pairs = constant<W>(1);
      for (int j = i + 1; j < rows; ++j) pairs = pairs * *f_.at(j - i, parts[i] - parts[j]);
      above = above * pairs;
      below = below * *cumulative_.at(rows - i, parts[i]);
    }
    return above / below;
  }

  // A(kappa) / A(kappa without its full columns).
  MATPFQ_INLINE W column_factor(const int* parts, int rows) const {
    W above = constant<W>(1);
    W below = above;
    for (int i = 0; i < rows; ++i) {
      above = above * *cumulative_.at(rows - i, parts[i] - parts[rows - 1]);
      below = below * *cumulative_.at(rows - i, parts[i]);
    }
    return above / below;
  }

  // A weight that passes this can be multiplied by any other, and by a stored value.
  MATPFQ_INLINE static bool is_safe(const W& weight) {
    return Range<W>::within(weight, 1e-120, 1e120);
  }

 private:
  using Real = typename Range<W>::Value;

  void tabulate() {
    f_.reset(rows_, longest_);
    inverse_.reset(rows_, longest_);
    inverse_back_.reset(rows_, longest_);
    cumulative_.reset(rows_ + 1, longest_);
    for (int r = 0; r < rows_; ++r) {
      for (int d = 1; d <= longest_; ++d) {
        const Real step = (theta_ * r + 1.0 * d) / (theta_ * (r + 1) + (d - 1.0));
        const W f = *f_.at(r, d - 1) * Range<W>::from(Scaled<Real>(step));
        *f_.at(r, d) = f;
        *inverse_.at(r, d) = *inverse_back_.back(r, d) = constant<W>(1) / f;
        *cumulative_.at(r + 1, d) = *cumulative_.at(r, d) * f;
      }
    }
  }

  Real theta_;
  int rows_ = 0;
  int longest_ = 0;
  PaddedTable<W> f_;
  PaddedTable<W> inverse_;
  PaddedTable<W> inverse_back_;
  PaddedTable<W> cumulative_;  // row c holds f_0 f_1 ... f_{c-1}
};

}  // namespace matpfq

#endif
