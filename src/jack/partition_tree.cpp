#include "jack/partition_tree.h"

#include "run/failure.h"

namespace matpfq {

// A tail first appears when kappa_1 = kappa_2. Apart from (v, v), such a partition is one that was
// new in the degree before, with one more box at its end.
void PartitionTree::grow_to(int degree) {
  if (shape_.rows() < 2) return;
  for (int k = grown(); k <= degree; ++k) {
    if (nodes_.size() > Shape::kEndless / 4) {
      throw Failure(Fault::too_large, "The job is too large: it has too many partitions to index.");
    }
    for (int node = counts_[k - 2]; node < counts_[k - 1]; ++node) add_children(node);
    if (k % 2 == 0 && k / 2 <= shape_.length(1)) {
      nodes_.push_back({two_rows_, 0, k / 2, 1, k / 2});
      two_rows_ = static_cast<int>(nodes_.size()) - 1;
    }
    counts_.push_back(static_cast<int>(nodes_.size()));
  }
}

void PartitionTree::add_children(int node) {
  const Node old = nodes_[node];
  if (old.last < nodes_[old.prefix].last && old.last < shape_.length(old.row)) {
    nodes_.push_back({node, old.prefix, old.size + 1, old.row, old.last + 1});
  }
  if (old.row + 1 < shape_.rows()) nodes_.push_back({node, node, old.size + 1, old.row + 1, 1});
}

std::vector<int> PartitionTree::parts(int node, int degree) const {
  if (degree == 0) return {};
  std::vector<int> parts(nodes_[node].row + 1);
  parts[0] = degree - nodes_[node].size;
  for (; node != 0; node = nodes_[node].prefix) parts[nodes_[node].row] = nodes_[node].last;
  return parts;
}

}  // namespace matpfq
