// Lists the partitions inside a shape, one degree after another.
#ifndef MATPFQ_JACK_PARTITION_TREE_H
#define MATPFQ_JACK_PARTITION_TREE_H

#include <utility>
#include <vector>

#include "jack/shape.h"

namespace matpfq {

// A node is a tail (kappa_2, kappa_3, ...). At degree k it stands for the partition that has that
// tail and kappa_1 = k - size, so one list of nodes serves every degree. Node 0 is the empty tail.
class PartitionTree {
 public:
  struct Node {
    int parent;  // the tail without its last box; always an earlier node
    int prefix;  // the tail without its last row
    int size;    // boxes in the tail
    int row;     // the last row of the partition
    int last;    // that row's length (0 for the empty tail)
  };

  explicit PartitionTree(Shape shape) : shape_(std::move(shape)) {}

  void grow_to(int degree);

  // The partitions of a degree are the nodes below this count for which `fits` holds.
  int count(int degree) const { return degree < grown() ? counts_[degree] : counts_.back(); }
  bool fits(int node, int degree) const { return degree - nodes_[node].size <= longest_; }

  const Node& operator[](int node) const { return nodes_[node]; }
  const Shape& shape() const { return shape_; }
  std::vector<int> parts(int node, int degree) const;
  double bytes() const { return static_cast<double>(nodes_.capacity() * sizeof(Node)); }

 private:
  int grown() const { return static_cast<int>(counts_.size()); }
  void add_children(int node);

  Shape shape_;
  int longest_ = shape_.length(0);
  std::vector<Node> nodes_{Node{0, 0, 0, 0, 0}};
  std::vector<int> counts_{1, 1};
  int two_rows_ = 0;  // the latest node with a tail of one row
};

}  // namespace matpfq

#endif
