#include "pfq/minors/state_graph.h"

#include <algorithm>
#include <numeric>

#include "run/failure.h"

namespace matpfq {

namespace {

constexpr int kNoState = -1;

}  // namespace

GraphSize StateGraph::size_of(const Spectrum& x, int top_level) {
  const auto groups = static_cast<double>(x.groups().size());
  if (top_level >= x.rank() || groups <= 1) {
    double states = 1;
    double share = 0;  // of the states, those with an edge up in each group
    for (const Group& group : x.groups()) {
      const double most = std::min(group.count, top_level);
      states *= most + 1;
      share += most / (most + 1);
    }
    return {states, 2 * states * share};
  }
  // The coefficients of prod_i (1 + q + ... + q^n_i).
  std::vector<double> by_level(top_level + 1);
  by_level[0] = 1;
  double states = 1;
  for (const Group& group : x.groups()) {
    for (int p = top_level; p > group.count; --p) by_level[p] -= by_level[p - group.count - 1];
    std::partial_sum(by_level.begin(), by_level.end(), by_level.begin());
    states = std::accumulate(by_level.begin(), by_level.end(), 0.0);
    if (states > 1e15) return {kInfinity, kInfinity};
  }
  return {states, 2 * groups * (states - by_level.back())};
}

StateGraph::StateGraph(const Spectrum& x, int top_level, Meter& meter) {
  const double edges = size_of(x, top_level).edges;
  if (edges > 1e9) {
    throw Failure(Fault::too_large, "The job is too large: it has too many states to index.");
  }
  for (const Group& group : x.groups()) counts_.push_back(group.count);
  store_edges(find_upward_edges(std::min(top_level, x.rank()), edges, meter), meter);
}

bool StateGraph::serves(const Spectrum& x, int top_level) const {
  return levels() == std::min(top_level, x.rank()) + 1 &&
         std::equal(counts_.begin(), counts_.end(), x.groups().begin(), x.groups().end(),
                    [](int count, const Group& group) { return count == group.count; });
}

// One row for each state below the top level, one column for each group. A state is first met
// from its parent, which lacks one eigenvalue of its last group.
LargeVector<StateGraph::Edge> StateGraph::find_upward_edges(int top_level, double edges,
                                                            Meter& meter) {
  struct Origin {
    int parent;
    std::size_t group;
  };
  const std::size_t groups = counts_.size();
  LargeVector<Edge> upward;
  upward.reserve(static_cast<std::size_t>(edges));
  for (std::size_t i = 0; i < groups; ++i) {
    upward.push_back({kNoState, static_cast<int>(labels_.size())});
    for (int taken = 0; taken <= std::min(counts_[i], top_level); ++taken) {
      labels_.push_back({static_cast<int>(i), taken, counts_[i] - taken});
    }
  }
  std::vector<Origin> origins{{0, 0}};
  for (int level = 0; level < top_level; ++level) {
    const int begin = level_starts_[level];
    const int end = level_starts_[level + 1];
    upward.resize(end * groups);
    for (int state = begin; state < end; ++state) {
      const Origin origin = origins[state];
      for (std::size_t i = 0; i < groups; ++i) {
        const int label =
            upward[origin.parent * groups + i].label + (state > 0 && i == origin.group);
        const bool is_new = i >= origin.group && labels_[label].free > 0;
        upward[state * groups + i] = {is_new ? static_cast<int>(origins.size()) : kNoState, label};
        if (is_new) origins.push_back({state, i});
      }
      meter.spend(4.0 * static_cast<double>(groups));
    }
    // For an earlier group i, s + e_i is the child of parent + e_i in the last group of s.
    for (int state = begin; state < end; ++state) {
      const Origin origin = origins[state];
      for (std::size_t i = 0; i < origin.group; ++i) {
        const int sibling = upward[origin.parent * groups + i].state;
        if (sibling == kNoState) continue;
        upward[state * groups + i].state = upward[sibling * groups + origin.group].state;
      }
      meter.spend(4.0 * static_cast<double>(groups));
    }
    level_starts_.push_back(static_cast<int>(origins.size()));
  }
  if (top_level == 0) upward.clear();
  return upward;
}

void StateGraph::store_edges(const LargeVector<Edge>& upward, Meter& meter) {
  const std::size_t groups = counts_.size();
  const auto for_each_edge = [&](const auto& visit) {
    for (std::size_t from = 0; from * groups < upward.size(); ++from) {
      for (std::size_t i = 0; i < groups; ++i) {
        const Edge edge = upward[from * groups + i];
        if (edge.state != kNoState) visit(from, static_cast<std::size_t>(edge.state), edge.label);
      }
      meter.spend(4.0 * static_cast<double>(groups));
    }
  };
  edge_starts_.assign(2 * static_cast<std::size_t>(states()) + 1, 0);
  for_each_edge([&](std::size_t from, std::size_t to, int /*label*/) {
    ++edge_starts_[2 * to + 1];
    ++edge_starts_[2 * from + 2];
  });
  std::partial_sum(edge_starts_.begin(), edge_starts_.end(), edge_starts_.begin());
  edges_.resize(edge_starts_.back());
  std::vector<int> next = edge_starts_;
  for_each_edge([&](std::size_t from, std::size_t to, int label) {
    edges_[next[2 * to]++] = {static_cast<int>(from), label + 1};
    edges_[next[2 * from + 1]++] = {static_cast<int>(to), label};
  });
}

}  // namespace matpfq
