// The branching rule for few eigenvalues: each level on its own, vectorised along mu_1.
// It stores A(kappa) R_kappa by level, and row j of a strip carries (x_t / x_j)^(kappa_j - mu_j).
#ifndef MATPFQ_JACK_ROW_KERNEL_H
#define MATPFQ_JACK_ROW_KERNEL_H

#include <cstring>
#include <utility>
#include <vector>

#include "jack/strips.h"

namespace matpfq {

template <class K>
class RowKernel final : public Kernel<typename Range<K>::Value> {
 public:
  using V = typename Range<K>::Value;

  RowKernel(const TailIndex& index, std::vector<V> x, DoubleDouble theta, Simd simd)
      : index_(index), x_(std::move(x)), n_(static_cast<int>(x_.size())), simd_(simd), weights_(theta) {
    store_.reserve(TailIndex::kEmpty, 1, 0, n_ - 1);
    for (int level = 1; level < n_; ++level) {
      *store_.at(TailIndex::kEmpty, 0, plane(level)) = constant<K>(1);
    }
  }

  void prepare(const std::vector<Job>& jobs, int /*degree*/, int threads) override {
    if (weights_.reserve(jobs, index_)) tabulate_powers();
    for (const Job& job : jobs) {
      const TailIndex::Tail& tail = index_[job.place.tail];
      store_.reserve(job.place.tail, job.place.first - tail.top + 1, job.expected, n_ - 1 - tail.rows);
    }
    scratch_.resize(std::max<std::size_t>(threads, scratch_.size()));
    for (Scratch& scratch : scratch_) {
      scratch.box.reserve(weights_, index_);
      scratch.factors.resize(weights_.longest() + (weights_.rows() + 1) * (kMostLanes + 1));
      scratch.starts.resize(weights_.rows());
      scratch.columns.resize(weights_.longest() + 1 + kMostLanes);
    }
  }

  void fill(const Job* begin, const Job* end, int thread, TailStore<Scaled<V>>& out) override {
    dispatch<K>(simd_, [&](auto lanes) {
      for (const Job* job = begin; job != end; ++job) {
        fill_one<decltype(lanes)::value>(job->place, scratch_[thread], out);
      }
    });
  }

  double work(Place place) const override {
    const TailIndex::Tail& tail = index_[place.tail];
    const double per_run = 2 + (place.first - tail.top + 1.0) / lanes_of<K>(simd_);
    return 100 + (n_ - 1.0 - tail.rows) * (20 + tail.strips * per_run);
  }

  double bytes() const override { return store_.bytes() + powers_.bytes(); }

 private:
  using Run = typename StripBox<K>::Run;

  struct alignas(64) Scratch {
    StripBox<K> box;
    std::vector<K> factors;  // each row's weights times its powers
    std::vector<const K*> starts;
    std::vector<K> columns;  // the runs' weighted sum, by mu_1
  };

  // A partition of h rows is stored for the levels h to n - 1.
  int plane(int level) const { return n_ - 1 - level; }
  int power_row(int level, int j) const { return (level - 1) * weights_.rows() + j; }

  void tabulate_powers() {
    powers_.reset(n_ * weights_.rows(), weights_.longest());
    for (int level = 2; level <= n_; ++level) {
      for (int j = 0; j < std::min(level - 1, weights_.rows()); ++j) {
        const K step = ratio<K>(x_[level - 1], x_[j]);
        K power = constant<K>(1);
        for (int d = 1; d <= weights_.longest(); ++d) {
          power = power * step;
          // What is dropped cannot matter, and subnormal numbers are slow.
          if (!Range<K>::within(power, 1e-200, kInfinity)) power = constant<K>(0);
          *powers_.back(power_row(level, j), d) = power;
        }
      }
    }
  }

  template <int Lanes>
  MATPFQ_INLINE void fill_one(Place place, Scratch& scratch, TailStore<Scaled<V>>& out) {
    StripBox<K>& box = scratch.box;
    const bool safe = box.template open<Lanes>(place, index_, weights_);
    const int entry = box.length(0) - 1;
    K value = safe ? at_own_level(box) : Range<K>::spoiled();
    for (int level = box.rows() + 1; level <= n_; ++level) {
      *store_.at(place.tail, entry, plane(level - 1)) = value;
      value = branch<Lanes>(level, scratch);
      if (!Range<K>::within(value, 0, kLargestStored)) value = Range<K>::spoiled();
    }
    *out.at(place.tail, entry) =
        Range<K>::scaled(value) * Range<RealOf<K>>::scaled(constant<RealOf<K>>(1) / box.stored_factor());
  }

  // With as many rows as eigenvalues, taking off the full columns leaves R unchanged.
  MATPFQ_INLINE K at_own_level(const StripBox<K>& box) const {
    const int* parts = box.parts();
    const int rows = box.rows();
    int tail = TailIndex::kEmpty;
    for (int j = rows - 2; j >= 1; --j) tail = index_.find(parts[j] - parts[rows - 1], tail);
    const int entry = rows == 1 ? 0 : parts[0] - parts[1];
    return *store_.at(tail, entry, plane(rows)) * weights_.column_factor(parts, rows);
  }

  template <int Lanes>
  MATPFQ_INLINE K branch(int level, Scratch& scratch) const {
    StripBox<K>& box = scratch.box;
    K* factors = scratch.factors.data();
    for (int j = 0; j < box.rows(); factors += box.length(j++) + Lanes) {
      scratch.starts[j] = factors;
      multiply_packs<Lanes>(factors, powers_.back(power_row(level, j), box.length(j) - 1),
                            box.weights(j), box.length(j));
    }
    const K* const* starts = scratch.starts.data();
    const int runs = box.list_runs(index_, store_, plane(level - 1),
                                   [starts](int j, int choice) { return starts[j][choice]; });
    const int length = box.length(0);
    K* columns = scratch.columns.data();
    for (int u = 0; u < length; u += 4 * Lanes) {
      const int packs = (length - u + Lanes - 1) / Lanes;
      if (packs >= 4) sum_runs<Lanes, 4>(box.runs(), runs, u, columns);
      if (packs == 3) sum_runs<Lanes, 3>(box.runs(), runs, u, columns);
      if (packs == 2) sum_runs<Lanes, 2>(box.runs(), runs, u, columns);
      if (packs == 1) sum_runs<Lanes, 1>(box.runs(), runs, u, columns);
    }
    // The last pack reaches past the runs; those lanes are never added.
    K sum = constant<K>(0);
    for (int u = 0; u < length; ++u) sum += columns[u] * starts[0][u];
    return sum;
  }

  template <int Lanes, int Packs>
  MATPFQ_INLINE static void sum_runs(const Run* runs, int count, int offset, K* columns) {
    Pack<K, Lanes> sums[Packs];
#pragma GCC unroll 4
    for (int p = 0; p < Packs; ++p) {
      std::memcpy(&sums[p], runs[0].values + offset + p * Lanes, sizeof sums[p]);
      sums[p] = sums[p] * runs[0].weight;
    }
    for (int r = 1; r < count; ++r) {
#pragma GCC unroll 4
      for (int p = 0; p < Packs; ++p) {
        Pack<K, Lanes> values;
        std::memcpy(&values, runs[r].values + offset + p * Lanes, sizeof values);
        sums[p] += values * runs[r].weight;
      }
    }
#pragma GCC unroll 4
    for (int p = 0; p < Packs; ++p) std::memcpy(columns + offset + p * Lanes, &sums[p], sizeof sums[p]);
  }

  const TailIndex& index_;
  std::vector<V> x_;
  int n_;
  Simd simd_;
  StripWeights<RealOf<K>> weights_;
  Grid<K> powers_;
  TailStore<K> store_;
  std::vector<Scratch> scratch_;
};

}  // namespace matpfq

#endif
