// A linear differential system on states that come in blocks:
//   t J' = -(decay + theta L) J + lower J + sum over the products z of u(t z) W_z J,
// with u(w) = w, or w / (1 - w) if the system saturates. L acts within a block, and `lower` reads
// earlier blocks. The recurrence by degree and both kinds of step work from this description alone.
// Methods for pFq, "The recurrence on labels".
#ifndef MATPFQ_ODE_LINEAR_SYSTEM_H
#define MATPFQ_ODE_LINEAR_SYSTEM_H

#include <cstdint>
#include <memory>
#include <vector>

#include "numeric/long_float.h"
#include "run/large_vector.h"

namespace matpfq {

struct Block {
  int begin;
  int end;
  int depth;  // the degrees that it takes to reach the first block
  // (L J)[s] is the sum of count (J[s] - J[partner]) over `width` partners of each state.
  int width = 0;
  std::size_t first_partner = 0;
  // States come in runs of this length, whose partners are runs too.
  int run = 1;
  // L has no eigenvalue but these. They are in Leja's order, which keeps Newton's form stable, and
  // each has the factor by which it can raise the product of the (L - value) so far.
  struct Eigenvalue {
    double value;
    double growth;
  };
  std::vector<Eigenvalue> spectrum{};
  bool is_tangent = false;  // if so, it holds the derivatives of the block before it
};

// All that does not depend on a parameter or an eigenvalue.
struct Blocks {
  std::vector<Block> list;
  std::vector<int> block_of;  // by state
  std::vector<int> partners;
  std::vector<double> counts;  // by partner; empty if all are 1

  int states() const { return static_cast<int>(block_of.size()); }
  bool has_tangents() const { return list.back().is_tangent; }

  // Calls visit(partner, count).
  template <class Visit>
  MATPFQ_INLINE void for_each_partner(const Block& block, int state, const Visit& visit) const {
    const std::size_t first =
        block.first_partner + static_cast<std::size_t>(state - block.begin) * block.width;
    for (std::size_t e = first; e < first + block.width; ++e)
      visit(partners[e], counts.empty() ? 1.0 : counts[e]);
  }
};

// The entries of one row that share a rate. Rate 0 is `lower`, and comes first in every row; rate
// i is product i - 1.
struct Segment {
  int rate;
  int first_entry;
};

// The sum of weights[e] values[columns[e]] from `begin` to `end`.
template <class T>
MATPFQ_INLINE T sparse_dot(const T* weights, const int* columns, int begin, int end,
                           const T* values) {
  if constexpr (std::is_same_v<T, DoubleDouble>) {
    ProductSum total;
    for (int e = begin; e < end; ++e) total.add(values[columns[e]], weights[e]);
    return total.value();
  } else if constexpr (kIsLong<T>) {
    T total(0);
    for (int e = begin; e < end; ++e) add_product(total, weights[e], values[columns[e]]);
    return total;
  } else {
    T total(0);
    for (int e = begin; e < end; ++e) total += weights[e] * values[columns[e]];
    return total;
  }
}

// x, moved by one unit of rounding in a direction that depends on x alone. A run on such weights
// shows what their rounding does.
template <class T>
T jittered(const T& x) {
  const double size = rough_size(x);
  std::uint64_t bits = 0;
  std::memcpy(&bits, &size, sizeof bits);
  const bool up = ((bits << 12) * 0x9E3779B97F4A7C15) >> 63 != 0;
  return x + times_power(x, up ? kEpsilon<T> : -kEpsilon<T>);
}

template <class T>
struct LinearSystem {
  std::shared_ptr<const Blocks> blocks;
  std::vector<Wider<T>> decay;  // by block
  Wider<T> theta;
  std::vector<Wider<T>> products;
  bool saturates;

  std::vector<int> first_segment;  // by state, and one more
  std::vector<Segment> segments;   // and one more
  std::vector<int> columns;
  std::vector<T> weights;

  // Values differ widely between blocks. So those of a block are held in units of 2^exponent, and
  // the weights allow for that.
  std::vector<std::int64_t> exponents;
  // The function is the mean of the first block, with these weights.
  std::vector<T> shares;

  int first_entry(int state) const { return segments[first_segment[state]].first_entry; }

  // Calls visit(rate, column, weight).
  template <class Visit>
  void for_each_entry(int state, const Visit& visit) const {
    for (int i = first_segment[state]; i < first_segment[state + 1]; ++i) {
      for (int e = segments[i].first_entry; e < segments[i + 1].first_entry; ++e)
        visit(segments[i].rate, columns[e], weights[e]);
    }
  }

  MATPFQ_INLINE T dot(int segment, const T* with, const T* values) const {
    return sparse_dot(with, columns.data(), segments[segment].first_entry,
                      segments[segment + 1].first_entry, values);
  }

  // Added in short runs, so that the error does not grow with the number of states.
  T mean(const T* values) const {
    constexpr std::size_t kRun = 32;
    Wider<T> sum(0);
    for (std::size_t begin = 0; begin < shares.size(); begin += kRun) {
      T run(0);
      for (std::size_t s = begin; s < std::min(begin + kRun, shares.size()); ++s)
        run += shares[s] * values[s];
      sum += convert<Wider<T>>(run);
    }
    return convert<T>(sum);
  }

  // For each product, the same mean of read(segment) over its segments.
  template <class Read>
  void mean_by_product(const Read& read, std::vector<T>& means) const {
    means.assign(products.size(), T(0));
    for (std::size_t s = 0; s < shares.size(); ++s) {
      for (int i = first_segment[s] + 1; i < first_segment[s + 1]; ++i) {
        means[segments[i].rate - 1] += shares[s] * read(i);
      }
    }
  }

  // Makes a copy of the weights suit units that are larger by 2^shifts, by block.
  void shift_units(const std::vector<std::int64_t>& shifts, std::vector<T>& copy) const {
    for (int s = 0; s < blocks->states(); ++s) {
      const std::int64_t own = shifts[blocks->block_of[s]];
      for (int e = first_entry(s); e < first_entry(s + 1); ++e) {
        const std::int64_t gap = shifts[blocks->block_of[columns[e]]] - own;
        if constexpr (kIsLong<T>) {
          copy[e] = shifted(copy[e], gap);
        } else {
          copy[e] = times_power(copy[e], power_of_two(gap));
        }
      }
    }
  }

  // Changes the units of the system and of `values`.
  void rescale(const std::vector<std::int64_t>& shifts, std::vector<T>& values) {
    shift_units(shifts, weights);
    for (std::size_t b = 0; b < shifts.size(); ++b) {
      exponents[b] += shifts[b];
      for (int s = blocks->list[b].begin; s < blocks->list[b].end; ++s)
        values[s] = shifted(values[s], -shifts[b]);
    }
  }

  // Moves the coefficients by their rounding.
  void jitter() {
    for (T& weight : weights) weight = jittered(weight);
    for (Wider<T>& rate : decay) rate = jittered(convert<T>(rate));
  }

  double bytes() const {
    return bytes_of(segments) + bytes_of(columns) + bytes_of(weights) + bytes_of(blocks->partners);
  }
};

// What `size_exponent` gives for zero.
template <class T>
constexpr std::int64_t kZeroSize = kIsLong<T> ? Magnitude::kZeroExponent : -1023;

// The size_exponent of a block's largest value.
template <class T>
MATPFQ_INLINE std::int64_t block_size(const Block& block, const T* values) {
  std::int64_t size = kZeroSize<T>;
  for (int s = block.begin; s < block.end; ++s) size = std::max(size, size_exponent(values[s]));
  return size;
}

}  // namespace matpfq

#endif
