// The states of a LawSystem, numbered with the first group's count as the lowest digit, and their
// couplings. Each state is held in a power of two of its own, and the weights allow for that.
#ifndef MATPFQ_LAWS_STEPPED_LATTICE_H
#define MATPFQ_LAWS_STEPPED_LATTICE_H

#include <cstdint>
#include <vector>

#include "laws/stepped/law_system.h"
#include "ode/node_algebra.h"
#include "run/large_vector.h"

namespace matpfq {

class Lattice {
 public:
  struct Edge {
    int state;
    int group;
    double weight;
  };
  // Its edges down are [first_down, first_up), and those up go on to the next state's. Both are in
  // the order of the groups.
  struct State {
    int level;
    int first_down;
    int first_up;
    double near_fall;  // the factor of u in its own rate
    double far_fall;   // the same, less the decay
  };

  // In units of 1 for every state.
  Lattice(const LawSystem& system, Meter& meter);

  int size() const { return static_cast<int>(states_.size()) - 1; }
  const State& operator[](int s) const { return states_[s]; }
  const Edge& edge(int e) const { return edges_[e]; }
  double edges_per_state() const { return static_cast<double>(edges_.size()) / size(); }
  int stride(int group) const { return strides_[group]; }
  int taken(int s, int group) const { return s % strides_[group + 1] / strides_[group]; }

  // Makes the units larger by 2^shifts.
  void rescale(const std::vector<std::int64_t>& shifts);

  // Adds the edge's weight times the value, and times its group's factor if there are `factors`.
  template <int Lanes>
  MATPFQ_INLINE void add_along(Packed<Lanes>& total, int e, const Packed<Lanes>& value,
                               const Nodes* factors) const {
    if (factors == nullptr) return total.add(value, edges_[e].weight);
    Packed<Lanes> weighted;
    weighted.add(value, edges_[e].weight);
    total.add(weighted, Packed<Lanes>(factors[edges_[e].group]));
  }

  // The same for the values at the ends of the edges from `begin` to `end`.
  template <int Lanes>
  MATPFQ_INLINE Packed<Lanes> sum(int begin, int end, const Nodes* values,
                                  const Nodes* factors) const {
    Packed<Lanes> total;
    // Two loops, so that the usual one has no test in it.
    for (int e = begin; e < end && factors == nullptr; ++e) {
      add_along(total, e, Packed<Lanes>(values[edges_[e].state]), nullptr);
    }
    for (int e = begin; e < end && factors != nullptr; ++e) {
      add_along(total, e, Packed<Lanes>(values[edges_[e].state]), factors);
    }
    return total;
  }

 private:
  std::vector<int> strides_{1};  // by group, and one more
  LargeVector<State> states_;    // and one more
  LargeVector<Edge> edges_;
};

}  // namespace matpfq

#endif
