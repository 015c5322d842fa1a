// The states of sites that come in groups of equals, each site in one of its group's classes. A
// state is the counts in each class. Each group is an axis, and the first is the lowest digit.
#ifndef MATPFQ_ODE_LATTICE_H
#define MATPFQ_ODE_LATTICE_H

#include <vector>

namespace matpfq {

class Lattice {
 public:
  struct Sites {
    int count;
    int classes;
  };

  // State 0 has all sites in class 0, and the last has all in their last class.
  explicit Lattice(const std::vector<Sites>& groups);

  int size() const { return size_; }
  std::vector<int> extents() const;
  // The sites of a group in each class.
  const int* counts(int s, int group) const {
    const Axis& axis = axes_[group];
    return &axis.counts[std::size_t(s / axis.stride % axis.extent) * axis.classes];
  }
  // The state in which one of them has gone from one class to another.
  int moved(int s, int group, int from, int to) const;

 private:
  struct Axis {
    int classes;
    int stride;
    int extent;
    std::vector<int> counts;  // by digit and class
  };

  std::vector<Axis> axes_;
  int size_ = 1;
};

}  // namespace matpfq

#endif
