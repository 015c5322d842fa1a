// The branching rule for many eigenvalues: all levels at once, vectorised across them.
// Lane t stores A(mu) P_mu(x_1..x_t) / x_{t+1}^|mu|, which makes a strip's weight the same in
// every lane. The price is range: the stored values grow like (x_1 / x_n)^|mu|.
// Methods for pFq, "Any eigenvalues".
#ifndef MATPFQ_PFQ_JACK_LEVEL_KERNEL_H
#define MATPFQ_PFQ_JACK_LEVEL_KERNEL_H

#include <cstring>
#include <utility>
#include <vector>

#include "pfq/jack/strip_box.h"

namespace matpfq {

template <class V>
class LevelKernel final : public Kernel<V> {
 public:
  LevelKernel(const TailIndex& index, std::vector<V> x, DoubleDouble theta, Simd simd)
      : index_(index),
        x_(std::move(x)),
        n_(static_cast<int>(x_.size())),
        simd_(n_ < kWideVectorRank ? std::min(simd, Simd::avx2) : simd),
        width_((n_ + lanes_of<V>(simd_) - 1) / lanes_of<V>(simd_) * lanes_of<V>(simd_)),
        weights_(theta),
        store_(width_) {
    store_.reserve(TailIndex::kEmpty, 1, 0);
    std::fill_n(store_.at(TailIndex::kEmpty, 0), width_, V(1));
  }

  int span(bool end_is_known) const override { return end_is_known ? 32 : 1; }

  void prepare(const std::vector<TableJob>& jobs, int /*degree*/, int threads) override {
    if (weights_.reserve(jobs, index_)) tabulate_powers();
    for (const TableJob& job : jobs) {
      store_.reserve(job.tail, job.last - index_[job.tail].top + 1, job.expected);
      while (static_cast<int>(steps_.size()) < index_[job.tail].size + job.last) add_steps();
    }
    const int runs = reserve_scratch(scratch_, threads, jobs, index_, weights_);
    for (Scratch& scratch : scratch_) {
      lengthen(scratch.starts, runs);
      lengthen(scratch.sums, width_);
    }
  }

  void fill(const TableJob* begin, const TableJob* end, int thread,
            TailStore<Scaled<V>>& out) override {
    Scratch& scratch = scratch_[thread];
    dispatch<V, Simd::avx512>(simd_, [&](auto lanes) {
      for (const TableJob* job = begin; job != end; ++job) {
        scratch.box.open(job->tail, index_);
        scratch.box.locate_runs(store_, 0, scratch.starts.data());
        for (int first = job->first; first <= job->last; ++first) {
          fill_one<decltype(lanes)::value>({job->tail, first}, scratch, out);
        }
      }
    });
  }

  double work(const TableJob& job) const override {
    const TailIndex::Tail& tail = index_[job.tail];
    const double length = (job.first + job.last) / 2.0 - tail.top + 1;
    return (job.last - job.first + 1) *
           (100 + n_ + tall_work(tail.rows, 0) +
            tail.strips * (1 + length * width_ / std::min(4, lanes_of<V>(simd_))));
  }

  double bytes() const override {
    return store_.bytes() + static_cast<double>(steps_.size() * n_ * sizeof(V));
  }

 private:
  using W = RealOf<V>;
  using Wide = std::conditional_t<kIsComplex<V>, ComplexDD, DoubleDouble>;

  // With fewer eigenvalues, AVX-512 measures no faster than AVX2.
  static constexpr int kWideVectorRank = 24;

  struct Scratch {
    StripBox<W> box;
    LargeVector<const V*> starts;
    LargeVector<W> run_weights[2];
    LargeVector<V> sums;
    CacheLineGap gap;
  };

  void tabulate_powers() {
    powers_.reset(weights_.rows(), weights_.longest());
    for (int j = 0; j < std::min(n_, weights_.rows()); ++j) {
      const V step = ratio<V>(x_.back(), x_[j]);
      for (int d = 1; d <= weights_.longest(); ++d) {
        *powers_.at(j, d) = *powers_.at(j, d - 1) * step;
      }
    }
  }

  // The next degree's (x_{t+1} / x_{t+2})^degree. The rounding of a ratio is raised to that power
  // and then meets n - 1 others, so the powers are taken in double-double.
  void add_steps() {
    wide_steps_.resize(n_ - 1, Wide(1));
    std::vector<V>& steps = steps_.emplace_back(n_ - 1);
    for (int t = 0; t + 1 < n_; ++t) {
      wide_steps_[t] = wide_steps_[t] * ratio<Wide>(convert<Wide>(x_[t]), convert<Wide>(x_[t + 1]));
      steps[t] = convert<V>(wide_steps_[t]);
    }
  }

  template <int Lanes>
  MATPFQ_INLINE void fill_one(Place place, Scratch& scratch, TailStore<Scaled<V>>& out) {
    StripBox<W>& box = scratch.box;
    const bool safe = box.template weigh<Lanes>(place.first, weights_);
    const W* run_weights = box.template weigh_runs<Lanes>(
        box.row_weights(), scratch.run_weights[0].data(), scratch.run_weights[1].data());
    const V* steps = steps_[index_[place.tail].size + place.first - 1].data();
    // Lanes below rows - 1 are zero, and no partition that contains this one reads them.
    const int first_lane = (box.rows() - 1) / Lanes * Lanes;
    V* sums = scratch.sums.data();
    for (int lane = first_lane; lane < width_;) {
      const int packs = (width_ - lane) / Lanes;
      if constexpr (Lanes == 1) {
        // Other scalars than double keep the multipliers busy by themselves.
        lane += sum_strips<1, 1>(scratch, run_weights, lane);
      } else if (packs >= 8) {
        lane += sum_strips<Lanes, 8>(scratch, run_weights, lane);
      } else if (packs >= 4) {
        lane += sum_strips<Lanes, 4>(scratch, run_weights, lane);
      } else if (packs == 3) {
        lane += sum_strips<Lanes, 3>(scratch, run_weights, lane);
      } else if (packs == 2) {
        lane += sum_strips<Lanes, 2>(scratch, run_weights, lane);
      } else {
        lane += sum_strips<Lanes, 1>(scratch, run_weights, lane);
      }
    }
    // The empty strip, mu = kappa, links each level to the one before.
    const int entry = box.length(0) - 1;
    V* own = store_.at(place.tail, entry);
    V value = safe ? V(0) : Range<V>::spoiled();
    std::fill(own + first_lane, own + box.rows() - 1, V(0));
    for (int t = box.rows() - 1; t + 1 < n_; ++t) {
      own[t] = value;
      value = value * steps[t] + sums[t] * steps[t];
    }
    std::fill(own + n_ - 1, own + width_, value);
    value += sums[n_ - 1];

    V power(1);  // x_n^|kappa| / x^kappa
    for (int j = 0; j < box.rows(); ++j) power = power * *powers_.at(j, box.parts()[j]);
    if (!Range<V>::within(value, 0, kLargestStored) ||
        !Range<V>::within(power, 1e-270, kInfinity)) {
      value = Range<V>::spoiled();
    }
    *out.at(place.tail, entry) =
        Scaled<V>(value) * Scaled<V>(power) * Scaled<W>(W(1) / box.stored_factor());
  }

  // Every strip but the empty one, for a block of lanes; returns the block's width.
  template <int Lanes, int Packs>
  MATPFQ_INLINE int sum_strips(Scratch& scratch, const W* run_weights, int lane) const {
    // Short blocks take two runs at a time, to keep the multipliers busy.
    constexpr int kWays = Packs <= 4 ? 2 : 1;
    const V* const* starts = scratch.starts.data();
    const int length = scratch.box.length(0);
    V* out = scratch.sums.data() + lane;
    std::fill_n(out, Packs * Lanes, V(0));
    for (int u = 0; u < length; ++u) {
      const std::size_t offset = static_cast<std::size_t>(u) * width_ + lane;
      const int runs = scratch.box.runs() - static_cast<int>(u + 1 == length);
      Pack<V, Lanes> sums[kWays][Packs] = {};
      const auto add_run = [&](int r, int way) {
#pragma GCC unroll 8
        for (int p = 0; p < Packs; ++p) {
          Pack<V, Lanes> pack;
          std::memcpy(&pack, starts[r] + offset + p * Lanes, sizeof pack);
          sums[way][p] += pack * run_weights[r];
        }
      };
      for (int r = 0; r + kWays <= runs; r += kWays) {
        add_run(r, 0);
        if constexpr (kWays == 2) add_run(r + 1, 1);
      }
      if (runs % kWays != 0) add_run(runs - 1, 0);
#pragma GCC unroll 8
      for (int p = 0; p < Packs; ++p) {
        Pack<V, Lanes> total;
        std::memcpy(&total, out + p * Lanes, sizeof total);
        if constexpr (kWays == 2) sums[0][p] += sums[1][p];
        total += sums[0][p] * scratch.box.row_weights()[0][u];
        std::memcpy(out + p * Lanes, &total, sizeof total);
      }
    }
    return Packs * Lanes;
  }

  const TailIndex& index_;
  std::vector<V> x_;
  int n_;
  Simd simd_;
  int width_;
  StripWeights<W> weights_;
  PaddedTable<V> powers_;  // (x_n / x_j)^d
  std::vector<Wide> wide_steps_;
  std::vector<std::vector<V>> steps_;
  TailStore<V> store_;
  std::vector<Scratch> scratch_;
};

}  // namespace matpfq

#endif
