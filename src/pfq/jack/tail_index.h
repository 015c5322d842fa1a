// Numbers the tails (kappa_2, kappa_3, ...) for the Jack tables. A partition is then a tail and
// a first row, and partitions that differ only in the first row lie side by side.
#ifndef MATPFQ_PFQ_JACK_TAIL_INDEX_H
#define MATPFQ_PFQ_JACK_TAIL_INDEX_H

#include <vector>

#include "numeric/dispatch.h"
#include "run/large_vector.h"

namespace matpfq {

struct Place {
  int tail;
  int first;  // kappa_1
};

class TailIndex {
 public:
  static constexpr int kEmpty = 0;

  // A box that can be taken off the tail.
  struct Corner {
    int row;   // of the whole partition, so at least 1
    int tail;  // what is left
  };

  struct Tail {
    int top;    // kappa_2
    int below;  // the tail (kappa_3, ...)
    int size;
    int rows;
    double strips;                // the number of its horizontal strips
    std::vector<Corner> corners;  // from the top down
    std::vector<int> above;       // above[u - top] is this tail under a new row of length u
  };

  const Tail& operator[](int tail) const { return tails_[tail]; }
  int count() const { return static_cast<int>(tails_.size()); }
  double bytes() const { return 2 * bytes_of(tails_); }

  // The tail `below` under a row of length `top`. It is added if new, with every tail inside it.
  int stack(int top, int below);
  // The same, for a tail that is there.
  MATPFQ_INLINE int find(int top, int below) const {
    return tails_[below].above[top - tails_[below].top];
  }

  // Writes the partition's rows and then a zero; returns the number of rows.
  MATPFQ_INLINE int unpack(Place place, int* parts) const {
    int rows = 0;
    parts[rows++] = place.first;
    for (int tail = place.tail; tail != kEmpty; tail = tails_[tail].below) {
      parts[rows++] = tails_[tail].top;
    }
    parts[rows] = 0;
    return rows;
  }

 private:
  std::vector<Tail> tails_{Tail{0, kEmpty, 0, 0, 1, {}, {kEmpty}}};
};

}  // namespace matpfq

#endif
