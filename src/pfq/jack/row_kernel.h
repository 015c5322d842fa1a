// The branching rule for few eigenvalues: each level on its own, vectorised along mu_1.
// It stores A(kappa) R_kappa by level, and row j of a strip carries (x_t / x_j)^(kappa_j - mu_j).
// Methods for pFq, "Any eigenvalues".
#ifndef MATPFQ_PFQ_JACK_ROW_KERNEL_H
#define MATPFQ_PFQ_JACK_ROW_KERNEL_H

#include <cstring>
#include <utility>
#include <vector>

#include "pfq/jack/strip_box.h"

namespace matpfq {

template <class K>
class RowKernel final : public Kernel<typename Range<K>::Value> {
 public:
  using V = typename Range<K>::Value;

  RowKernel(const TailIndex& index, std::vector<V> x, DoubleDouble theta, Simd simd)
      : index_(index),
        x_(std::move(x)),
        n_(static_cast<int>(x_.size())),
        simd_(std::min(simd, Simd::avx2)),
        weights_(theta) {
    store_.reserve(TailIndex::kEmpty, 1, 0, n_ - 1);
    for (int level = 1; level < n_; ++level) {
      *store_.at(TailIndex::kEmpty, 0, plane(level)) = constant<K>(1);
    }
  }

  int span(bool end_is_known) const override { return end_is_known ? 16 : 8; }

  void prepare(const std::vector<TableJob>& jobs, int /*degree*/, int threads) override {
    if (weights_.reserve(jobs, index_)) tabulate_powers();
    for (const TableJob& job : jobs) {
      const TailIndex::Tail& tail = index_[job.tail];
      store_.reserve(job.tail, job.last - tail.top + 1, job.expected, n_ - 1 - tail.rows);
    }
    const int runs = reserve_scratch(scratch_, threads, jobs, index_, weights_);
    for (Scratch& scratch : scratch_) {
      lengthen(scratch.factors, StripBox<W>::room_for_rows(weights_));
      lengthen(scratch.rows, weights_.rows());
      lengthen(scratch.starts, static_cast<std::size_t>(runs) * std::min(n_, kKeptLevels));
    }
  }

  void fill(const TableJob* begin, const TableJob* end, int thread,
            TailStore<Scaled<V>>& out) override {
    const auto fill_all = [&](auto lanes) {
      for (const TableJob* job = begin; job != end; ++job) {
        scratch_[thread].box.open(job->tail, index_);
        for (int first = job->first; first <= job->last; ++first) {
          fill_one<decltype(lanes)::value>({job->tail, first}, first == job->first,
                                           scratch_[thread], out);
        }
      }
    };
    // Separate exponents are too seldom needed to be compiled twice.
    if constexpr (std::is_same_v<K, V>) {
      dispatch<K>(simd_, fill_all);
    } else {
      fill_all(LaneCount<K, Simd::portable>());
    }
  }

  double work(const TableJob& job) const override {
    const TailIndex::Tail& tail = index_[job.tail];
    const double per_run = 1 + (job.last - tail.top + 1.0) / lanes_of<K>(simd_);
    return (job.last - job.first + 1) * (100 + tall_work(tail.rows, n_ - 1.0 - tail.rows) +
                                         (n_ - 1.0 - tail.rows) * (20 + tail.strips * per_run));
  }

  double bytes() const override { return store_.bytes() + powers_.bytes(); }

 private:
  using W = RealOf<K>;

  // The runs of so many levels keep their addresses through a job.
  static constexpr int kKeptLevels = 8;

  struct Runs {
    const K* const* starts;
    const K* weights;
    int count;
  };

  struct Scratch {
    StripBox<W> box;
    LargeVector<K> factors;  // each row's weights times its powers
    LargeVector<const K*> rows;
    LargeVector<const K*> starts;
    LargeVector<K> run_weights[2];
    CacheLineGap gap;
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
  MATPFQ_INLINE void fill_one(Place place, bool starts_job, Scratch& scratch,
                              TailStore<Scaled<V>>& out) {
    StripBox<W>& box = scratch.box;
    const bool safe = box.template weigh<Lanes>(place.first, weights_);
    const int entry = box.length(0) - 1;
    K value = safe ? at_own_level(box) : Range<K>::spoiled();
    for (int level = box.rows() + 1; level <= n_; ++level) {
      *store_.at(place.tail, entry, plane(level - 1)) = value;
      const int slot = std::min(level - box.rows(), kKeptLevels) - 1;
      const K** starts = scratch.starts.data() + static_cast<std::size_t>(slot) * box.runs();
      if (starts_job || slot == kKeptLevels - 1) box.locate_runs(store_, plane(level - 1), starts);
      value = branch<Lanes>(level, starts, scratch);
      if (!Range<K>::within(value, 0, kLargestStored)) value = Range<K>::spoiled();
    }
    *out.at(place.tail, entry) =
        Range<K>::scaled(value) * Range<W>::scaled(constant<W>(1) / box.stored_factor());
  }

  // With as many rows as eigenvalues, taking off the full columns leaves R unchanged.
  MATPFQ_INLINE K at_own_level(const StripBox<W>& box) const {
    const int* parts = box.parts();
    const int rows = box.rows();
    int tail = TailIndex::kEmpty;
    for (int j = rows - 2; j >= 1; --j) tail = index_.find(parts[j] - parts[rows - 1], tail);
    const int entry = rows == 1 ? 0 : parts[0] - parts[1];
    return *store_.at(tail, entry, plane(rows)) * weights_.column_factor(parts, rows);
  }

  template <int Lanes>
  MATPFQ_INLINE K branch(int level, const K* const* starts, Scratch& scratch) const {
    const StripBox<W>& box = scratch.box;
    K* factors = scratch.factors.data();
    for (int j = 0; j < box.rows(); factors += box.length(j++) + Lanes) {
      scratch.rows[j] = factors;
      const K* powers = powers_.back(power_row(level, j), box.length(j) - 1);
      for (int u = 0; u < box.length(j); u += Lanes) {
        Pack<K, Lanes> pack;
        Pack<W, Lanes> weights;
        std::memcpy(&pack, powers + u, sizeof pack);
        std::memcpy(&weights, box.row_weights()[j] + u, sizeof weights);
        pack = pack * weights;
        std::memcpy(factors + u, &pack, sizeof pack);
      }
    }
    const Runs runs{
        starts,
        box.template weigh_runs<Lanes>(scratch.rows.data(), scratch.run_weights[0].data(),
                                       scratch.run_weights[1].data()),
        box.runs()};
    K sum = constant<K>(0);
    // Other scalars than double keep the multipliers busy by themselves.
    for (int u = 0; u < box.length(0); u += Lanes == 1 ? 1 : 4 * Lanes) {
      const int rest = box.length(0) - u;
      if constexpr (Lanes == 1) {
        sum += sum_runs<1, 1>(runs, u, rest, scratch.rows[0]);
      } else if (rest > 3 * Lanes) {
        sum += sum_runs<Lanes, 4>(runs, u, rest, scratch.rows[0]);
      } else if (rest > 2 * Lanes) {
        sum += sum_runs<Lanes, 3>(runs, u, rest, scratch.rows[0]);
      } else if (rest > Lanes) {
        sum += sum_runs<Lanes, 2>(runs, u, rest, scratch.rows[0]);
      } else {
        sum += sum_runs<Lanes, 1>(runs, u, rest, scratch.rows[0]);
      }
    }
    return sum;
  }

  // Lanes past those `needed` may be entries that another thread is writing. No sum takes them, and
  // a race detector is shown the others alone.
  template <int Lanes>
  MATPFQ_INLINE static void read_pack(Pack<K, Lanes>& pack, const K* from,
                                      [[maybe_unused]] int needed) {
#ifdef __SANITIZE_THREAD__
    pack = Pack<K, Lanes>{};
    std::memcpy(&pack, from, std::min(needed, Lanes) * sizeof(K));
#else
    std::memcpy(&pack, from, sizeof pack);
#endif
  }

  // The strips whose mu_1 lies in `Packs` packs from `offset`, of which `rest` lanes are in the
  // box. Even and odd runs have their own sums, to keep the multipliers busy.
  template <int Lanes, int Packs>
  MATPFQ_INLINE static K sum_runs(const Runs& runs, int offset, int rest, const K* first_row) {
    Pack<K, Lanes> sums[2][Packs];
    const auto add_run = [&](int r, int parity, bool first) {
#pragma GCC unroll 4
      for (int p = 0; p < Packs; ++p) {
        Pack<K, Lanes> values;
        read_pack<Lanes>(values, runs.starts[r] + offset + p * Lanes, rest - p * Lanes);
        sums[parity][p] =
            first ? values * runs.weights[r] : sums[parity][p] + values * runs.weights[r];
      }
    };
    add_run(0, 0, true);
    if (runs.count > 1) {
      add_run(1, 1, true);
      for (int r = 2; r + 1 < runs.count; r += 2) {
        add_run(r, 0, false);
        add_run(r + 1, 1, false);
      }
      if (runs.count % 2 == 1) add_run(runs.count - 1, 0, false);
#pragma GCC unroll 4
      for (int p = 0; p < Packs; ++p) sums[0][p] += sums[1][p];
    }
    K products[Packs][Lanes];
#pragma GCC unroll 4
    for (int p = 0; p < Packs; ++p) {
      Pack<K, Lanes> pack;
      std::memcpy(&pack, first_row + offset + p * Lanes, sizeof pack);
      pack = pack * sums[0][p];
      std::memcpy(products[p], &pack, sizeof pack);
    }
    // The last pack reaches past the runs; those lanes are never added.
    K sum = constant<K>(0);
    for (int lane = 0; lane < Lanes; ++lane) {
      K column = lane + (Packs - 1) * Lanes < rest ? products[Packs - 1][lane] : constant<K>(0);
#pragma GCC unroll 4
      for (int p = 0; p + 1 < Packs; ++p) column += products[p][lane];
      sum += column;
    }
    return sum;
  }

  const TailIndex& index_;
  std::vector<V> x_;
  int n_;
  Simd simd_;
  StripWeights<W> weights_;
  PaddedTable<K> powers_;
  TailStore<K> store_;
  std::vector<Scratch> scratch_;
};

}  // namespace matpfq

#endif
