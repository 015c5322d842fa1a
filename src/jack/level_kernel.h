// The branching rule for many eigenvalues: all levels at once, vectorised across them.
// Lane t stores A(mu) P_mu(x_1..x_t) / x_{t+1}^|mu|, which makes a strip's weight the same in
// every lane. The price is range: the stored values grow like (x_1 / x_n)^|mu|.
#ifndef MATPFQ_JACK_LEVEL_KERNEL_H
#define MATPFQ_JACK_LEVEL_KERNEL_H

#include <cstring>
#include <utility>
#include <vector>

#include "jack/strips.h"

namespace matpfq {

template <class V>
class LevelKernel final : public Kernel<V> {
 public:
  LevelKernel(const TailIndex& index, std::vector<V> x, DoubleDouble theta, Simd simd)
      : index_(index),
        x_(std::move(x)),
        n_(static_cast<int>(x_.size())),
        simd_(simd),
        width_((n_ + lanes_of<V>(simd) - 1) / lanes_of<V>(simd) * lanes_of<V>(simd)),
        weights_(theta),
        store_(width_) {
    store_.reserve(TailIndex::kEmpty, 1, 0);
    std::fill_n(store_.at(TailIndex::kEmpty, 0), width_, V(1));
  }

  void prepare(const std::vector<Job>& jobs, int degree, int threads) override {
    if (weights_.reserve(jobs, index_)) tabulate_powers();
    raise_steps(degree);
    for (const Job& job : jobs) {
      store_.reserve(job.place.tail, job.place.first - index_[job.place.tail].top + 1, job.expected);
    }
    scratch_.resize(std::max<std::size_t>(threads, scratch_.size()));
    for (Scratch& scratch : scratch_) {
      scratch.box.reserve(weights_, index_);
      scratch.sums.resize(width_);
    }
  }

  void fill(const Job* begin, const Job* end, int thread, TailStore<Scaled<V>>& out) override {
    dispatch<V>(simd_, [&](auto lanes) {
      for (const Job* job = begin; job != end; ++job) {
        fill_one<decltype(lanes)::value>(job->place, scratch_[thread], out);
      }
    });
  }

  double work(Place place) const override {
    const TailIndex::Tail& tail = index_[place.tail];
    const double packs = 1.0 * width_ / lanes_of<V>(simd_);
    return 100 + n_ + tail.strips * (2 + (place.first - tail.top + 1.0) * packs);
  }

  double bytes() const override { return store_.bytes(); }

 private:
  struct alignas(64) Scratch {
    StripBox<V> box;
    std::vector<V> sums;
  };

  void tabulate_powers() {
    powers_.reset(weights_.rows(), weights_.longest());
    for (int j = 0; j < std::min(n_, weights_.rows()); ++j) {
      const V step = ratio<V>(x_.back(), x_[j]);
      for (int d = 1; d <= weights_.longest(); ++d) *powers_.at(j, d) = *powers_.at(j, d - 1) * step;
    }
  }

  // steps_[t] = (x_{t+1} / x_{t+2})^degree. The rounding of a ratio is raised to that power and
  // then meets n - 1 others, so the powers are taken in double-double.
  void raise_steps(int degree) {
    using Wide = std::conditional_t<kIsComplex<V>, Exact, DoubleDouble>;
    steps_.resize(n_);
    for (int t = 0; t + 1 < n_; ++t) {
      Wide base = ratio<Wide>(convert<Wide>(x_[t]), convert<Wide>(x_[t + 1]));
      Wide power(1);
      for (int rest = degree; rest > 0; rest /= 2, base = base * base) {
        if (rest % 2 == 1) power = power * base;
      }
      steps_[t] = convert<V>(power);
    }
  }

  template <int Lanes>
  MATPFQ_INLINE void fill_one(Place place, Scratch& scratch, TailStore<Scaled<V>>& out) {
    StripBox<V>& box = scratch.box;
    const bool safe = box.template open<Lanes>(place, index_, weights_);
    const int runs = box.list_runs(index_, store_, 0,
                                   [&box](int j, int choice) { return box.weights(j)[choice]; });
    // Lanes below rows - 1 are zero, and no partition that contains this one reads them.
    const int first_lane = (box.rows() - 1) / Lanes * Lanes;
    V* sums = scratch.sums.data();
    for (int lane = first_lane; lane < width_;) {
      const int packs = (width_ - lane) / Lanes;
      if (packs >= 8) {
        lane += sum_strips<Lanes, 8>(box, runs, lane, sums);
      } else if (packs >= 4) {
        lane += sum_strips<Lanes, 4>(box, runs, lane, sums);
      } else if (packs == 3) {
        lane += sum_strips<Lanes, 3>(box, runs, lane, sums);
      } else if (packs == 2) {
        lane += sum_strips<Lanes, 2>(box, runs, lane, sums);
      } else {
        lane += sum_strips<Lanes, 1>(box, runs, lane, sums);
      }
    }
    // The empty strip, mu = kappa, links each level to the one before.
    const int entry = box.length(0) - 1;
    V* own = store_.at(place.tail, entry);
    V value = safe ? V(0) : Range<V>::spoiled();
    std::fill(own + first_lane, own + box.rows() - 1, V(0));
    for (int t = box.rows() - 1; t + 1 < n_; ++t) {
      own[t] = value;
      value = value * steps_[t] + sums[t] * steps_[t];
    }
    std::fill(own + n_ - 1, own + width_, value);
    value += sums[n_ - 1];

    V power(1);  // x_n^|kappa| / x^kappa
    for (int j = 0; j < box.rows(); ++j) power = power * *powers_.at(j, box.parts()[j]);
    if (!Range<V>::within(value, 0, kLargestStored) || !Range<V>::within(power, 1e-270, kInfinity)) {
      value = Range<V>::spoiled();
    }
    *out.at(place.tail, entry) = Scaled<V>(value) * Scaled<V>(power) *
                                 Scaled<RealOf<V>>(RealOf<V>(1) / box.stored_factor());
  }

  // Every strip but the empty one, for a block of lanes; returns the block's width.
  template <int Lanes, int Packs>
  MATPFQ_INLINE int sum_strips(const StripBox<V>& box, int runs, int lane, V* out) const {
    Pack<V, Lanes> sums[Packs] = {};
    const RealOf<V>* first_row = box.weights(0);
    const std::size_t width = width_;
    for (int r = 0; r < runs; ++r) {
      const V* values = box.runs()[r].values + lane;
      const auto run_weight = convert<RealOf<V>>(box.runs()[r].weight);
      const int length = box.length(0) - static_cast<int>(r + 1 == runs);
      for (int u = 0; u < length; ++u, values += width) {
        const RealOf<V> weight = run_weight * first_row[u];
#pragma GCC unroll 8
        for (int p = 0; p < Packs; ++p) {
          Pack<V, Lanes> pack;
          std::memcpy(&pack, values + p * Lanes, sizeof pack);
          sums[p] += pack * weight;
        }
      }
    }
#pragma GCC unroll 8
    for (int p = 0; p < Packs; ++p) std::memcpy(out + lane + p * Lanes, &sums[p], sizeof sums[p]);
    return Packs * Lanes;
  }

  const TailIndex& index_;
  std::vector<V> x_;
  int n_;
  Simd simd_;
  int width_;
  StripWeights<RealOf<V>> weights_;
  Grid<V> powers_;  // (x_n / x_j)^d
  std::vector<V> steps_;
  TailStore<V> store_;
  std::vector<Scratch> scratch_;
};

}  // namespace matpfq

#endif
