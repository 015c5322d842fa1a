// Lists the partitions inside a shape, one degree after another.
#ifndef MATPFQ_PFQ_JACK_PARTITION_TREE_H
#define MATPFQ_PFQ_JACK_PARTITION_TREE_H

#include <vector>

#include "pfq/series/shape.h"
#include "run/large_vector.h"

namespace matpfq {

// A node is a tail (kappa_2, kappa_3, ...). At degree k it stands for the partition that has that
// tail and kappa_1 = k - size, so one list of nodes serves every degree. Node 0 is the empty tail.
class PartitionTree {
 public:
  // The end of a tail, which is all that a degree's update reads.
  struct Node {
    int parent;  // the tail without its last box; always an earlier node
    int size;    // boxes in the tail
    int row;     // the last row of the partition
    int last;    // that row's length (0 for the empty tail)
  };

  // `last_degree` is 0 if it is not known.
  PartitionTree(Shape shape, int last_degree);

  void grow_to(int degree);

  // The partitions of a degree are the nodes below this count for which `fits` holds.
  int count(int degree) const { return degree < grown() ? counts_[degree] : counts_.back(); }
  bool fits(int node, int degree) const { return degree - nodes_[node].size <= longest_; }
  std::size_t capacity() const { return nodes_.capacity(); }

  const Node& operator[](int node) const { return nodes_[node]; }
  int top(int node) const { return links_[node].top; }
  int below(int node) const { return links_[node].below; }
  const Shape& shape() const { return shape_; }
  std::vector<int> parts(int node, int degree) const;
  double bytes() const { return bytes_of(nodes_) + bytes_of(links_); }

 private:
  struct Links {
    int top;     // kappa_2
    int below;   // the tail (kappa_3, ...)
    int longer;  // the child with a longer last row
    int taller;  // the child with one more row
  };

  int grown() const { return static_cast<int>(counts_.size()); }
  int add(Node node, int top, int below);
  void add_children(int node);

  Shape shape_;
  int longest_;
  LargeVector<Node> nodes_;
  LargeVector<Links> links_;
  std::vector<int> counts_{1, 1};
  int two_rows_ = 0;  // the latest node with a tail of one row
};

}  // namespace matpfq

#endif
