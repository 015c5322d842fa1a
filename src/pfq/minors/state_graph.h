// The states of the recurrence on minors. With n_i eigenvalues in group i,
// a state s takes 0 <= s_i <= n_i from each; its level is p = sum s_i.
// Methods for pFq, "Shorter recurrences".
#ifndef MATPFQ_PFQ_MINORS_STATE_GRAPH_H
#define MATPFQ_PFQ_MINORS_STATE_GRAPH_H

#include <vector>

#include "matrix/spectrum.h"
#include "run/large_vector.h"
#include "run/meter.h"

namespace matpfq {

struct GraphSize {
  double states;
  double edges;  // up and down together

  // `edge_bytes` is what its user keeps for each edge.
  double bytes(double edge_bytes) const { return 64 * states + (16 + edge_bytes) * edges; }
};

class StateGraph {
 public:
  // Leads to s - e_i or s + e_i. Its label stands for the pair (i, s_i).
  struct Edge {
    int state;
    int label;
  };
  struct Label {
    int group;
    int taken;  // s_i
    int free;   // n_i - s_i
  };

  // States are numbered by level, up to `top_level`.
  StateGraph(const Spectrum& x, int top_level, Meter& meter);
  static GraphSize size_of(const Spectrum& x, int top_level);
  bool serves(const Spectrum& x, int top_level) const;

  int levels() const { return static_cast<int>(level_starts_.size()) - 1; }
  int states() const { return level_starts_.back(); }
  int first_state(int level) const { return level_starts_[level]; }
  const std::vector<Label>& labels() const { return labels_; }

  // A state's edges down are [first_down, first_up), and those up go on to the next state's.
  const LargeVector<Edge>& edges() const { return edges_; }
  int first_down(int state) const { return edge_starts_[2 * static_cast<std::size_t>(state)]; }
  int first_up(int state) const { return edge_starts_[2 * static_cast<std::size_t>(state) + 1]; }
  GraphSize size() const { return {1.0 * states(), static_cast<double>(edges_.size())}; }

  // Sums of weights[label] * values[state] over a state's edges.
  template <class W, class T>
  MATPFQ_INLINE T sum_down(int state, const W* weights, const T* values) const {
    return sum(first_down(state), first_up(state), weights, values);
  }
  template <class W, class T>
  MATPFQ_INLINE T sum_up(int state, const W* weights, const T* values) const {
    return sum(first_up(state), first_down(state + 1), weights, values);
  }

 private:
  template <class W, class T>
  MATPFQ_INLINE T sum(int begin, int end, const W* weights, const T* values) const {
    if (begin == end) return T(0);
    const Edge* edges = edges_.data();
    if constexpr (std::is_same_v<T, DoubleDouble>) {
      ProductSum total;
      for (int e = begin; e < end; ++e) total.add(values[edges[e].state], weights[edges[e].label]);
      return total.value();
    } else {
      T total = values[edges[begin].state] * weights[edges[begin].label];
      for (int e = begin + 1; e < end; ++e) {
        total += values[edges[e].state] * weights[edges[e].label];
      }
      return total;
    }
  }

  LargeVector<Edge> find_upward_edges(int top_level, double edges, Meter& meter);
  void store_edges(const LargeVector<Edge>& upward, Meter& meter);

  std::vector<int> counts_;
  std::vector<Label> labels_;
  std::vector<int> level_starts_{0, 1};
  std::vector<int> edge_starts_;
  LargeVector<Edge> edges_;
};

// The weights that edges carry in every system, for eigenvalues z_i.
template <class T>
struct EdgeWeights {
  EdgeWeights(const StateGraph& graph, const std::vector<T>& z) {
    taken.reserve(graph.labels().size());
    free_value.reserve(graph.labels().size());
    for (const StateGraph::Label& label : graph.labels()) {
      taken.push_back(label.taken);
      free_value.push_back(z[label.group] * static_cast<double>(label.free));
    }
    taken_trace.assign(graph.states(), T(0));
    for (int state = 1; state < graph.states(); ++state) {
      for (int e = graph.first_down(state); e < graph.first_up(state); ++e) {
        const StateGraph::Label& label = graph.labels()[graph.edges()[e].label];
        taken_trace[state] += z[label.group] * static_cast<double>(label.taken);
      }
    }
  }

  std::vector<double> taken;   // s_i, by label
  std::vector<T> free_value;   // (n_i - s_i) z_i, by label
  std::vector<T> taken_trace;  // sum s_i z_i, by state
};

}  // namespace matpfq

#endif
