// Where the partitions of a PartitionTree lie in the Jack tables of an argument of a given rank.
#ifndef MATPFQ_PFQ_JACK_PLACEMENT_H
#define MATPFQ_PFQ_JACK_PLACEMENT_H

#include <vector>

#include "pfq/jack/partition_tree.h"
#include "pfq/jack/tail_index.h"

namespace matpfq {

// With as many rows as eigenvalues, P_kappa = (x_1 ... x_n)^kappa_n P_{kappa - kappa_n}. So such a
// partition has the place of the one without its full columns.
class Placement {
 public:
  Placement(const PartitionTree& tree, TailIndex& index, int rank)
      : tree_(tree), index_(index), last_row_(rank - 1) {}

  int rank() const { return last_row_ + 1; }

  void grow_to(int degree) {
    for (int node = static_cast<int>(places_.size()); node < tree_.count(degree); ++node) {
      const int columns = tree_[node].row == last_row_ ? tree_[node].last : 0;
      places_.push_back({tail_without(node, columns), -tree_[node].size - columns});
    }
  }

  Place at(int node, int degree) const {
    return {places_[node].tail, last_row_ == 0 ? 0 : places_[node].first + degree};
  }

 private:
  int tail_without(int node, int columns) const {
    if (node == 0) return TailIndex::kEmpty;
    const int below = tree_.below(node);
    return index_.stack(tree_.top(node) - columns,
                        columns == 0 ? places_[below].tail : tail_without(below, columns));
  }

  const PartitionTree& tree_;
  TailIndex& index_;
  int last_row_;
  std::vector<Place> places_;  // at degree 0
};

}  // namespace matpfq

#endif
