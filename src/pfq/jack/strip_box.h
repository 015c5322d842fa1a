// One thread's view of the strips of a partition, as runs: a run is all the mu that share a tail.
#ifndef MATPFQ_PFQ_JACK_STRIP_BOX_H
#define MATPFQ_PFQ_JACK_STRIP_BOX_H

#include <cstring>
#include <utility>
#include <vector>

#include "pfq/jack/strip_weights.h"

namespace matpfq {

// Makes a scratch list at least so long.
template <class T>
void lengthen(LargeVector<T>& list, std::size_t size) {
  if (list.size() < size) list.assign(size + size / 2, T());
}

// to[i] = from[i] * factor for i < count, rounded up to whole packs.
template <int Lanes, class K>
MATPFQ_INLINE void scale_packs(K* to, const K* from, const K factor, int count) {
  for (int i = 0; i < count; i += Lanes) {
    Pack<K, Lanes> pack;
    std::memcpy(&pack, from + i, sizeof pack);
    pack = pack * factor;
    std::memcpy(to + i, &pack, sizeof pack);
  }
}

// Runs are numbered with the last row running fastest, so kappa's own tail comes last.
template <class W>
class StripBox {
 public:
  void reserve(const StripWeights<W>& weights, int most_runs) {
    lengthen(parts_, weights.rows() + 1);
    lengthen(row_weights_, room_for_rows(weights));
    lengthen(starts_, weights.rows() + 1);
    lengthen(tails_, most_runs);
  }

  // For one value for each possible length of each row, in whole packs.
  static std::size_t room_for_rows(const StripWeights<W>& weights) {
    return weights.longest() + (weights.rows() + 1) * (kMostLanes + 1);
  }

  // Lists the runs, which depend on the tail alone.
  MATPFQ_INLINE void open(int tail, const TailIndex& index) {
    rows_ = index.unpack({tail, 0}, parts_.data());
    int* tails = tails_.data();
    tails[0] = TailIndex::kEmpty;
    runs_ = 1;
    for (int j = rows_ - 1; j >= 1; runs_ *= length(j--)) {
      const int choices = length(j);
      const int runs = runs_;
      for (int i = 0; i < runs; ++i) {
        const TailIndex::Tail& below = index[tails[i]];
        const int* above = below.above.data() + (parts_[j + 1] - below.top);
        for (int choice = 0; choice < choices; ++choice) tails[choice * runs + i] = above[choice];
      }
    }
  }

  // Where each run starts, at mu_1 = kappa_2, in one plane of `store`.
  template <class K>
  MATPFQ_INLINE void locate_runs(const TailStore<K>& store, int plane, const K** starts) const {
    const int choices = rows_ > 1 ? length(1) : 1;
    const int each = runs_ / choices;
    for (int choice = 0, run = 0; choice < choices; ++choice) {
      for (int i = 0; i < each; ++i, ++run) {
        starts[run] = store.at(tails_[run], choices - 1 - choice, plane);
      }
    }
  }

  // Computes the weights for one first row; returns whether they are in range.
  template <int Lanes>
  MATPFQ_INLINE bool weigh(int first, const StripWeights<W>& weights) {
    parts_[0] = first;
    stored_factor_ = weights.stored_factor(parts(), rows_);
    bool safe = StripWeights<W>::is_safe(stored_factor_);
    W* row = row_weights_.data();
    for (int j = 0; j < rows_; row += length(j++) + Lanes) {
      starts_[j] = row;
      const int last = length(j) - 1;
      if (last > 0) {
        weights.template row<Lanes>(parts(), rows_, j, row);
        safe = safe && StripWeights<W>::is_safe(row[0]) && StripWeights<W>::is_safe(row[last]);
        scale_packs<Lanes>(row, row, constant<W>(1) / row[last], last);
      }
      row[last] = constant<W>(1);
    }
    return safe;
  }

  // A run's weight is the product over j >= 1 of rows[j][mu_j - kappa_{j+1}], where the last of
  // each row is 1. `out` and `spare` each need room for the runs and one more pack.
  template <int Lanes, class K>
  MATPFQ_INLINE const K* weigh_runs(const K* const* rows, K* out, K* spare) const {
    out[0] = constant<K>(1);
    int runs = 1;
    for (int j = rows_ - 1; j >= 1; runs *= length(j--)) {
      if (length(j) == 1) continue;
      std::swap(out, spare);
      if (runs == 1) {
        scale_packs<Lanes>(out, rows[j], spare[0], length(j));
        continue;
      }
      for (int choice = 0; choice < length(j); ++choice) {
        scale_packs<Lanes>(out + choice * runs, spare, rows[j][choice], runs);
      }
    }
    return out;
  }

  MATPFQ_INLINE int rows() const { return rows_; }
  MATPFQ_INLINE int runs() const { return runs_; }
  MATPFQ_INLINE const int* parts() const { return parts_.data(); }
  MATPFQ_INLINE int length(int j) const { return parts_[j] - parts_[j + 1] + 1; }
  // For each row j, w_j(u) / w_j(kappa_j) from u = kappa_{j+1}.
  MATPFQ_INLINE const W* const* row_weights() const { return starts_.data(); }
  MATPFQ_INLINE const W& stored_factor() const { return stored_factor_; }

 private:
  int rows_ = 0;
  int runs_ = 0;
  W stored_factor_ = constant<W>(1);
  LargeVector<int> parts_;
  LargeVector<int> tails_;
  LargeVector<W> row_weights_;
  LargeVector<const W*> starts_;
};

// Gives each thread a Scratch whose `box` and `run_weights` have room for these jobs. Returns the
// most runs of a job.
template <class Scratch, class W>
int reserve_scratch(std::vector<Scratch>& all, int threads, const std::vector<TableJob>& jobs,
                    const TailIndex& index, const StripWeights<W>& weights) {
  int runs = 1;
  for (const TableJob& job : jobs) runs = std::max(runs, static_cast<int>(index[job.tail].strips));
  if (static_cast<int>(all.size()) < threads) all = std::vector<Scratch>(threads);
  for (Scratch& scratch : all) {
    scratch.box.reserve(weights, runs);
    for (auto& list : scratch.run_weights) lengthen(list, runs + kMostLanes);
  }
  return runs;
}

}  // namespace matpfq

#endif
