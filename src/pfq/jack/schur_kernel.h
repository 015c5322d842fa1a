// alpha = 1, where every strip has weight 1 and the sum over a box is a prefix sum along each row
// (Chan, Drensky, Edelman, Kan and Koev). Level t makes one pass for each row i, last row first:
//   R(kappa) += (x_t / x_i) R(kappa with row i shorter by one), both as they stand after pass i.
// So a partition keeps its value after the pass of each row that can grow, for one degree. That
// needs whole degrees in rising order, and so rules out pruning.
// Methods for pFq, "Any eigenvalues".
#ifndef MATPFQ_PFQ_JACK_SCHUR_KERNEL_H
#define MATPFQ_PFQ_JACK_SCHUR_KERNEL_H

#include <utility>
#include <vector>

#include "pfq/jack/kernel.h"

namespace matpfq {

template <class V>
class SchurKernel final : public Kernel<V> {
 public:
  SchurKernel(const TailIndex& index, std::vector<V> x, Simd simd)
      : index_(index), x_(std::move(x)), n_(static_cast<int>(x_.size())), simd_(simd) {
    reserve(TailIndex::kEmpty);
    std::fill_n(passes(TailIndex::kEmpty, 0, 0), n_, V(1));
  }

  int span(bool /*end_is_known*/) const override { return 1; }

  void prepare(const std::vector<TableJob>& jobs, int degree, int /*threads*/) override {
    parity_ = degree % 2;
    for (const TableJob& job : jobs) reserve(job.tail);
  }

  void fill(const TableJob* begin, const TableJob* end, int /*thread*/,
            TailStore<Scaled<V>>& out) override {
    dispatch<Scaled<V>>(simd_, [&](auto /*lanes*/) {
      for (const TableJob* job = begin; job != end; ++job) fill_one({job->tail, job->first}, out);
    });
  }

  double work(const TableJob& job) const override {
    const TailIndex::Tail& tail = index_[job.tail];
    return 10 + (n_ - tail.rows) * (2.0 + static_cast<double>(tail.corners.size()));
  }

  double bytes() const override { return store_.bytes(); }

 private:
  // Slot 0 is the first row, slot 1 + g the first row of the tail's g-th block of equal rows, and
  // the last slot the empty row below. Entry s of a slot is level n - s.
  MATPFQ_INLINE V* passes(int tail, int parity, int slot) const {
    return store_.at(tail, 0, 2 * slot + parity);
  }

  void reserve(int id) {
    const TailIndex::Tail& tail = index_[id];
    const int levels = n_ - tail.rows;
    store_.reserve(id, levels, levels, 2 * (static_cast<int>(tail.corners.size()) + 2));
    while (static_cast<int>(ratios_.size()) <= tail.rows) {
      const V x_row = x_[ratios_.size()];
      std::vector<V>& ratios = ratios_.emplace_back(n_ - ratios_.size());
      for (std::size_t s = 0; s < ratios.size(); ++s) ratios[s] = ratio<V>(x_[n_ - 1 - s], x_row);
    }
  }

  MATPFQ_INLINE void fill_one(Place place, TailStore<Scaled<V>>& out) {
    const TailIndex::Tail& tail = index_[place.tail];
    const int levels = n_ - tail.rows;
    const int blocks = static_cast<int>(tail.corners.size());
    // First each slot gets what this level's passes have added, from the last row up to it.
    V* below = passes(place.tail, parity_, blocks + 1);
    std::fill_n(below, levels, V(0));
    for (int slot = blocks; slot >= 0; --slot) {
      V* added = passes(place.tail, parity_, slot);
      if (slot == 0 && place.first == tail.top) {
        std::copy_n(below, levels, added);
        break;
      }
      const TailIndex::Corner corner =
          slot > 0 ? tail.corners[slot - 1] : TailIndex::Corner{0, place.tail};
      // Shortening the last of several equal rows starts a new block.
      const int row_above = slot > 1 ? tail.corners[slot - 2].row : 0;
      const V* shorter = passes(corner.tail, 1 - parity_, slot + (corner.row > row_above + 1));
      const V* ratios = ratios_[corner.row].data();
      for (int s = 0; s < levels; ++s) added[s] = below[s] + ratios[s] * shorter[s];
      below = added;
    }
    // Then the value at the level before.
    V* slots = passes(place.tail, parity_, 0);
    V value(0);
    for (int s = levels - 1; s >= 0; --s) {
      for (int slot = 0; slot <= blocks + 1; ++slot) slots[2 * slot * levels + s] += value;
      value = slots[s];
    }
    if (!Range<V>::within(value, 0, kLargestStored)) value = Range<V>::spoiled();
    *out.at(place.tail, place.first - tail.top) = Scaled<V>(value);
  }

  const TailIndex& index_;
  std::vector<V> x_;
  int n_;
  Simd simd_;
  int parity_ = 0;
  std::vector<std::vector<V>> ratios_;  // by row, then by level as in a slot
  TailStore<V> store_;
};

}  // namespace matpfq

#endif
