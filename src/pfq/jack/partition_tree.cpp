#include "pfq/jack/partition_tree.h"

#include <utility>

#include "pfq/jack/census.h"
#include "run/failure.h"

namespace matpfq {

namespace {

constexpr int kMostNodes = Shape::kEndless / 4;

}  // namespace

PartitionTree::PartitionTree(Shape shape, int last_degree)
    : shape_(std::move(shape)), longest_(shape_.length(0)) {
  const double tails = take_census(shape_, shape_.rows(), last_degree).tails;
  nodes_.reserve(static_cast<std::size_t>(std::clamp<double>(tails, 64, kMostNodes)));
  links_.reserve(nodes_.capacity());
  add({0, 0, 0, 0}, 0, 0);
}

// A tail first appears when kappa_1 = kappa_2. Apart from (v, v), such a partition is one that was
// new in the degree before, with one more box at its end.
void PartitionTree::grow_to(int degree) {
  if (shape_.rows() < 2) return;
  for (int k = grown(); k <= degree; ++k) {
    if (nodes_.size() > kMostNodes) {
      throw Failure(Fault::too_large, "The job is too large: it has too many partitions to index.");
    }
    for (int node = counts_[k - 2]; node < counts_[k - 1]; ++node) add_children(node);
    if (k % 2 == 0 && k / 2 <= shape_.length(1)) {
      const int longer = add({two_rows_, k / 2, 1, k / 2}, k / 2, 0);
      links_[two_rows_].longer = longer;
      two_rows_ = longer;
    }
    counts_.push_back(static_cast<int>(nodes_.size()));
  }
}

inline int PartitionTree::add(Node node, int top, int below) {
  nodes_.push_back(node);
  links_.push_back({top, below, 0, 0});
  return static_cast<int>(nodes_.size()) - 1;
}

// A child without its top row is the same child of the tail below, which is there already. So that
// tail's links also tell whether the last row has room to grow.
void PartitionTree::add_children(int node) {
  const Node old = nodes_[node];
  const int top = links_[node].top;
  const Links below = links_[links_[node].below];
  const bool has_room = old.row == 2 ? old.last < top : old.row > 2 && below.longer != 0;
  if (has_room && old.last < shape_.length(old.row)) {
    const int child = add({node, old.size + 1, old.row, old.last + 1}, top, below.longer);
    links_[node].longer = child;
  }
  if (old.row + 1 < shape_.rows()) {
    const int child =
        add({node, old.size + 1, old.row + 1, 1}, top, old.row == 1 ? below.longer : below.taller);
    links_[node].taller = child;
  }
}

std::vector<int> PartitionTree::parts(int node, int degree) const {
  if (degree == 0) return {};
  std::vector<int> parts{degree - nodes_[node].size};
  for (; node != 0; node = below(node)) parts.push_back(top(node));
  return parts;
}

}  // namespace matpfq
