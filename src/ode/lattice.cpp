#include "ode/lattice.h"

#include <algorithm>
#include <utility>

namespace matpfq {

namespace {

// The ways to put so many sites into so many classes.
int ways_to_share(int sites, int classes) {
  long long ways = 1;
  for (int k = 1; k < classes; ++k) ways = ways * (sites + k) / k;
  return static_cast<int>(ways);
}

}  // namespace

// The digits are in the order of the sites beyond class 0, then of those beyond class 1, and so on.
Lattice::Lattice(const std::vector<Sites>& groups) {
  for (const auto& [count, classes] : groups) {
    Axis axis{classes, size_, ways_to_share(count, classes), {}};
    std::vector<int> beyond(classes + 1);  // the sites in each class or a later one
    beyond[0] = count;
    for (int digit = 0; digit < axis.extent; ++digit) {
      for (int c = 0; c < classes; ++c) axis.counts.push_back(beyond[c] - beyond[c + 1]);
      int c = classes - 1;
      for (; c > 1 && beyond[c] == beyond[c - 1]; --c) beyond[c] = 0;
      ++beyond[c];
    }
    size_ *= axis.extent;
    axes_.push_back(std::move(axis));
  }
}

std::vector<int> Lattice::extents() const {
  std::vector<int> all(axes_.size());
  std::transform(axes_.begin(), axes_.end(), all.begin(),
                 [](const Axis& axis) { return axis.extent; });
  return all;
}

// One more site from class c on passes all the digits that have as many there as it had.
int Lattice::moved(int s, int group, int from, int to) const {
  const Axis& axis = axes_[group];
  const int* const own = counts(s, group);
  int beyond = 0;
  for (int c = axis.classes - 1; c > std::min(from, to); --c) {
    beyond += own[c];
    if (c <= to) s += axis.stride * ways_to_share(beyond, axis.classes - c);
    if (c <= from) s -= axis.stride * ways_to_share(beyond - 1, axis.classes - c);
  }
  return s;
}

}  // namespace matpfq
