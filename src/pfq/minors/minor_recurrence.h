// T_k of 0F1, 1F1 and 2F1 of one argument, without visiting a partition.
//
// State s holds J_k[s], the degree-k part of the mean of a principal minor under Euler's integral,
// and T_k = J_k[0]. With A = a - (p - 1) theta and d = k + p (c - (p - 1) theta), 1F1(a; c) has
//   d J_k[s] = A sum s_i J_k[s - e_i] + (sum s_i x_i) J_{k-1}[s]
//              + sum (n_i - s_i) x_i J_{k-1}[s + e_i].
// 0F1(c) has A = 1 and no middle term. 2F1(a, b; c) has A = c - a - (p - 1) theta and
//   d J_k[s] = A sum s_i J_k[s - e_i] + sum U[s, i],   after which
//   U[s, i] <- x_i (U[s, i] + (n_i - s_i) (b - p theta) (J_k[s] - J_k[s + e_i])
//                   + s_i A (J_k[s - e_i] - J_k[s])).
// That of 2F1 is checked, not proved.
// Methods for pFq, "Shorter recurrences".
#ifndef MATPFQ_PFQ_MINORS_MINOR_RECURRENCE_H
#define MATPFQ_PFQ_MINORS_MINOR_RECURRENCE_H

#include <memory>
#include <utility>
#include <vector>

#include "pfq/minors/state_graph.h"
#include "pfq/series/parameters.h"

namespace matpfq {

// The work of one degree, in operations on doubles.
inline double sweep_work(GraphSize size, bool has_accumulators) {
  return 10 + 3 * size.states + size.edges * (has_accumulators ? 2 : 0.75);
}

// 2F1 loses least with the larger upper parameter as a.
inline Parameters in_stable_order(Parameters parameters) {
  std::vector<ComplexDD>& upper = parameters.upper;
  if (upper.size() == 2 && upper[0].re.hi < upper[1].re.hi) std::swap(upper[0], upper[1]);
  return parameters;
}

// Those of level p. `jitter` moves them by that relative amount, to show what their rounding does.
template <class T>
struct MinorCoefficients {
  MinorCoefficients(const Parameters& parameters, int p, double jitter) {
    const std::vector<ComplexDD>& a = parameters.upper;
    const ComplexDD shift = parameters.theta * (p - 1);
    const ComplexDD c = parameters.lower[0] - shift;
    const auto jittered = [jitter](const ComplexDD& z) {
      return convert<T>(z + times_power(z, jitter));
    };
    lower = jittered(a.empty() ? ComplexDD(1) : a.size() == 1 ? a[0] - shift : c - a[0]);
    upper = jittered(a.size() == 2 ? a[1] - ComplexDD(parameters.theta * p) : ComplexDD(0));
    divisor = convert<T>(c * static_cast<double>(p));
    divisor_rest = convert<T>(c * static_cast<double>(p) - convert<ComplexDD>(divisor));
  }

  T lower;         // A
  T upper;         // b - p theta
  T divisor;       // d - k ...
  T divisor_rest;  // ... and its rounding error, which counts where d is near zero
};

template <class T>
class MinorRecurrence {
 public:
  // `x` holds each group's value. For 2F1, upper[0] is a.
  MinorRecurrence(std::shared_ptr<const StateGraph> graph, const Parameters& parameters,
                  std::vector<T> x, Meter& meter, bool with_slopes = false, double jitter = 0)
      : graph_(std::move(graph)),
        meter_(meter),
        upper_count_(parameters.upper.size()),
        x_exponent_(normalise(x)),
        x_(std::move(x)),
        weights_(*graph_, x_),
        values_(graph_->states(), T(0)),
        accumulators_(upper_count_ == 2 ? graph_->edges().size() : 0, T(0)),
        slopes_(with_slopes ? x_.size() : 0),
        work_(sweep_work(graph_->size(), upper_count_ == 2) * kOperationCost<T>) {
    if (upper_count_ == 0) weights_.taken_trace.assign(values_.size(), T(0));
    levels_.reserve(graph_->levels() + 1);
    for (int p = 0; p <= graph_->levels(); ++p, jitter = -jitter) {
      levels_.push_back({MinorCoefficients<T>(parameters, p, jitter)});
    }
    values_[0] = T(1);
    sweep();
  }

  // T_1, T_2, ...
  Scaled<T> next() {
    for (std::size_t i = 0; i < slopes_.size() && upper_count_ < 2; ++i) {
      slopes_[i] = scaled(values_[graph_->edges()[i].state], 1);
    }
    ++degree_;
    sweep();
    for (std::size_t i = 0; i < slopes_.size() && upper_count_ == 2; ++i) {
      const double count = graph_->labels()[graph_->edges()[i].label].free;
      slopes_[i] = scaled(accumulators_[i], 0) / Scaled<T>(x_[i] * count, x_exponent_);
    }
    return scaled(values_[0], 0);
  }

  // Of the last T_k, in an eigenvalue of each group: J_{k-1}[e_i], or U[0, i] / (n_i x_i).
  const std::vector<Scaled<T>>& slopes() const { return slopes_; }

  double bytes() const { return graph_->size().bytes(upper_count_ == 2 ? sizeof(T) : 0); }

 private:
  // The states of a level share an exponent, since they shrink or grow quickly with p and with k.
  struct Level : MinorCoefficients<T> {
    double from_below = 1;  // 2^(the exponent of level p - 1, less this one's)
    double from_above = 1;
    std::int64_t exponent = 0;
  };

  Scaled<T> scaled(const T& value, int level) const {
    return Scaled<T>(value, levels_[level].exponent + x_exponent_ * degree_);
  }

  static std::int64_t normalise(std::vector<T>& x) {
    const std::int64_t exponent = x.empty() ? 0 : binary_exponent(rough_size(x.front()));
    for (T& value : x) value = shifted(value, -exponent);
    return exponent;
  }

  void sweep() {
    dispatch<Scaled<T>>(meter_.settings().simd, [this](auto /*lanes*/) {
      const T k(static_cast<double>(degree_));
      for (int p = degree_ == 0 ? 1 : 0; p < graph_->levels(); ++p) {
        const Level& level = levels_[p];
        const T inverse = T(1) / (k + level.divisor + level.divisor_rest);
        const int begin = graph_->first_state(p);
        const int end = graph_->first_state(p + 1);
        double largest = 0;
        for (int s = begin; s < end; ++s) {
          values_[s] = upper_count_ == 2 ? gauss_update(s, level, inverse)
                                         : confluent_update(s, level, inverse);
          largest = std::max(largest, rough_size(values_[s]));
        }
        if (!(largest > 0x1p-200 && largest < 0x1p200)) rescale(p, largest);
        if (end - begin > 4096) meter_.poll();
      }
    });
    meter_.spend(work_);
  }

  MATPFQ_INLINE T confluent_update(int s, const Level& level, const T& inverse) const {
    const T below = graph_->sum_down(s, weights_.taken.data(), values_.data());
    const T above = graph_->sum_up(s, weights_.free_value.data(), values_.data());
    const T earlier = weights_.taken_trace[s] * values_[s] + times_power(above, level.from_above);
    return (times_power(level.lower, level.from_below) * below + earlier) * inverse;
  }

  // U[s, i] is split between the two edges of group i. The upward part is brought up to date a
  // sweep late, when J_{k-1}[s + e_i] is known.
  MATPFQ_INLINE T gauss_update(int s, const Level& level, const T& inverse) {
    const StateGraph::Edge* edges = graph_->edges().data();
    const StateGraph::Label* labels = graph_->labels().data();
    const int down = graph_->first_down(s);
    const int up = graph_->first_up(s);
    const int end = graph_->first_down(s + 1);
    T carried(0);
    for (int e = up; e < end; ++e) {
      const StateGraph::Label& label = labels[edges[e].label];
      const T difference = values_[s] - times_power(values_[edges[e].state], level.from_above);
      accumulators_[e] = x_[label.group] * (accumulators_[e] + level.upper * difference *
                                                                   static_cast<double>(label.free));
      carried += accumulators_[e];
    }
    for (int e = down; e < up; ++e) carried += accumulators_[e];
    const T below = graph_->sum_down(s, weights_.taken.data(), values_.data());
    const T value = (level.lower * times_power(below, level.from_below) + carried) * inverse;
    for (int e = down; e < up; ++e) {
      const StateGraph::Label& label = labels[edges[e].label];
      const T difference = times_power(values_[edges[e].state], level.from_below) - value;
      accumulators_[e] =
          x_[label.group] *
          (accumulators_[e] + level.lower * difference * static_cast<double>(label.taken));
    }
    return value;
  }

  // A level that is exactly zero follows its neighbour, so that their ratio stays in range.
  __attribute__((noinline)) void rescale(int p, double largest) {
    Level& level = levels_[p];
    Level& above = levels_[p + 1];
    const std::int64_t gap = levels_[p > 0 ? p - 1 : 1].exponent - level.exponent;
    const std::int64_t shift = largest > 0 ? binary_exponent(largest) : gap;
    const int begin = graph_->first_state(p);
    const int end = graph_->first_state(p + 1);
    for (int s = begin; s < end; ++s) values_[s] = shifted(values_[s], -shift);
    for (int e = graph_->first_down(begin); upper_count_ == 2 && e < graph_->first_down(end); ++e) {
      accumulators_[e] = shifted(accumulators_[e], -shift);
    }
    level.exponent += shift;
    // Levels that hold nothing yet, and the one past the top, start where this one is.
    const int last_empty = degree_ == 0 || p + 1 == graph_->levels() ? graph_->levels() : p;
    for (int q = p + 1; q <= last_empty; ++q) levels_[q].exponent = level.exponent;
    link(level, above);
    if (p > 0) link(levels_[p - 1], level);
  }

  static void link(Level& below, Level& above) {
    below.from_above = power_of_two(above.exponent - below.exponent);
    above.from_below = power_of_two(below.exponent - above.exponent);
  }

  std::shared_ptr<const StateGraph> graph_;
  Meter& meter_;
  std::size_t upper_count_;
  std::int64_t x_exponent_;  // x is divided by this power of two
  std::vector<T> x_;
  EdgeWeights<T> weights_;
  std::vector<Level> levels_;
  std::vector<T> values_;
  LargeVector<T> accumulators_;
  std::vector<Scaled<T>> slopes_;
  double work_;
  std::int64_t degree_ = 0;
};

}  // namespace matpfq

#endif
