// Storage by tail: for each tail, entries for kappa_1 = kappa_2, kappa_2 + 1, ...
#ifndef MATPFQ_PFQ_JACK_TAIL_STORE_H
#define MATPFQ_PFQ_JACK_TAIL_STORE_H

#include <algorithm>
#include <cstddef>
#include <map>
#include <vector>

#include "numeric/dispatch.h"
#include "run/large_vector.h"

namespace matpfq {

// A tail has one or more planes of `capacity` entries, each entry `width` scalars.
template <class K>
class TailStore {
 public:
  explicit TailStore(std::size_t width = 1) : width_(width) {}

  MATPFQ_INLINE K* at(int tail, int entry, int plane = 0) const {
    const Block& block = blocks_[tail];
    return block.data + (plane * block.capacity + entry) * width_;
  }

  // Makes room for `entries`, or for `expected` if the tail has to move anyway.
  void reserve(int tail, int entries, int expected, int planes = 1) {
    if (static_cast<std::size_t>(tail) >= blocks_.size()) blocks_.resize(2 * tail + 1);
    Block& block = blocks_[tail];
    if (static_cast<std::size_t>(entries) <= block.capacity) return;
    const std::size_t capacity =
        expected >= entries ? expected
                            : std::max<std::size_t>(entries + entries % 2, 2 * block.capacity);
    K* data = allocate(planes * capacity * width_);
    for (int plane = 0; plane < planes && block.capacity > 0; ++plane) {
      std::copy_n(at(tail, 0, plane), block.capacity * width_, data + plane * capacity * width_);
    }
    if (block.capacity > 0) vacated_[planes * block.capacity * width_].push_back(block.data);
    block = {data, capacity};
  }

  double bytes() const { return static_cast<double>(allocated_ * sizeof(K)); }

 private:
  struct Block {
    K* data = nullptr;
    std::size_t capacity = 0;
  };

  K* allocate(std::size_t count) {
    const auto spare = vacated_.find(count);
    if (spare != vacated_.end() && !spare->second.empty()) {
      K* data = spare->second.back();
      spare->second.pop_back();
      return data;
    }
    if (count > free_) {
      constexpr std::size_t kLargestChunk = (std::size_t{8} << 20) / sizeof(K);
      const std::size_t size = std::clamp<std::size_t>(4 * last_chunk_, 512, kLargestChunk);
      last_chunk_ = size;
      // The margin is for a vector that is read past the last entry.
      free_ = std::max(count, size - kMostLanes);
      next_ = chunks_.emplace_back(free_ + kMostLanes).data();
      allocated_ += free_;
    }
    free_ -= count;
    next_ += count;
    return next_ - count;
  }

  std::size_t width_;
  std::vector<Block> blocks_;
  std::vector<LargeVector<K>> chunks_;
  std::size_t last_chunk_ = 0;
  std::map<std::size_t, std::vector<K*>> vacated_;  // by size; younger tails move in
  K* next_ = nullptr;
  std::size_t free_ = 0;
  std::size_t allocated_ = 0;
};

}  // namespace matpfq

#endif
