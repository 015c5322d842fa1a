// The recurrence on labels in GMP floats, as it is stated: no grouping, no written-out matrix, and
// elimination for the solve. Load it like high_precision.cpp. The package's tests hold that
// recurrence to the exact definition.
// [[Rcpp::plugins(cpp17)]]
#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "big.h"

namespace {

using Label = std::pair<int, int>;  // a class, and the index of an eigenvalue of Y
using State = std::vector<Label>;
using Values = std::map<State, Big>;

State with_class(State state, std::size_t i, int level) {
  state[i].first = level;
  return state;
}

State exchanged(State state, std::size_t i, std::size_t j) {
  std::swap(state[i], state[j]);
  return state;
}

class Labels {
 public:
  Labels(Bigs a, Bigs b, Bigs x, Bigs y, const Big& theta)
      : a_(std::move(a)),
        b_(std::move(b)),
        x_(std::move(x)),
        y_(std::move(y)),
        theta_(theta),
        flows_(x_.size()) {
    std::vector<int> order(x_.size(), 0);
    if (y_.empty())
      y_.emplace_back(1);
    else
      std::iota(order.begin(), order.end(), 0);
    do orders_.push_back(order);
    while (std::next_permutation(order.begin(), order.end()));
  }

  // T_k, for k = 0, 1, ... The classes are counted upwards, so that a lower one comes first.
  Big next(double k) {
    std::vector<int> classes(x_.size(), 0);
    for (bool more = true; more;) {
      solve(classes, k);
      more = false;
      for (std::size_t i = 0; i < classes.size() && !more; ++i) {
        more = ++classes[i] <= static_cast<int>(b_.size());
        if (!more) classes[i] = 0;
      }
    }
    for (std::size_t i = 0; i < x_.size(); ++i) update_flow(i);
    Big sum;
    for (const std::vector<int>& order : orders_) sum = sum + values_[state_of(classes, order)];
    return sum / static_cast<double>(orders_.size());
  }

 private:
  static State state_of(const std::vector<int>& classes, const std::vector<int>& order) {
    State state;
    for (std::size_t i = 0; i < order.size(); ++i) state.emplace_back(classes[i], order[i]);
    return state;
  }

  Big lower_of(int level) const { return level == 0 ? theta_ * (x_.size() - 1.0) : b_[level - 1]; }

  // One equation for each arrangement of Y, with the right side in the last column.
  void solve(const std::vector<int>& classes, double k) {
    const std::size_t size = orders_.size();
    const bool is_start = k == 0 && *std::max_element(classes.begin(), classes.end()) == 0;
    Matrix rows(size, Bigs(size + 1));
    for (std::size_t row = 0; row < size; ++row) {
      const State state = state_of(classes, orders_[row]);
      Big& own = rows[row][row] = is_start ? 1 : k;
      Big& side = rows[row][size] = is_start ? 1 : 0;
      for (std::size_t i = 0; i < state.size() && !is_start; ++i) {
        own = own + lower_of(classes[i]) - lower_of(0);
        side = side +
               (classes[i] == 0 ? flows_[i][state] : values_[with_class(state, i, classes[i] - 1)]);
        for (std::size_t j = 0; j < i; ++j) {
          own = own + theta_;
          if (classes[i] != classes[j]) continue;
          std::vector<int> order = orders_[row];
          std::swap(order[i], order[j]);
          Big& entry =
              rows[row][std::find(orders_.begin(), orders_.end(), order) - orders_.begin()];
          entry = entry - theta_;
        }
      }
    }
    for (std::size_t j = 0; j < size; ++j) {
      for (std::size_t i = 0; i < size; ++i) {
        if (i == j || rows[i][j].norm() == 0) continue;
        const Big factor = rows[i][j] / rows[j][j];
        for (std::size_t m = j + 1; m <= size; ++m) rows[i][m] = rows[i][m] - factor * rows[j][m];
      }
    }
    for (std::size_t row = 0; row < size; ++row)
      values_[state_of(classes, orders_[row])] = rows[row][size] / rows[row][row];
  }

  void update_flow(std::size_t i) {
    Values u = values_;
    int lowest = static_cast<int>(b_.size()) - static_cast<int>(a_.size());
    for (const Big& a : a_) {
      Values next;
      ++lowest;
      for (const auto& [state, value] : u) {
        const int level = state[i].first;
        if (level < lowest) continue;
        Big sum;
        for (std::size_t j = 0; j < state.size(); ++j) {
          if (j != i && state[j].first >= level) sum = sum + u.at(exchanged(state, i, j));
        }
        next[state] = (level == 0 ? flows_[i][state] : u.at(with_class(state, i, level - 1))) +
                      (a - lower_of(level)) * value + theta_ * sum;
      }
      u = std::move(next);
    }
    for (const auto& [state, value] : u) {
      if (state[i].first == static_cast<int>(b_.size()))
        flows_[i][with_class(state, i, 0)] = x_[i] * y_[state[i].second] * value;
    }
  }

  Bigs a_;
  Bigs b_;
  Bigs x_;
  Bigs y_;
  Big theta_;
  std::vector<std::vector<int>> orders_;
  Values values_;
  std::vector<Values> flows_;
};

}  // namespace

// Any alpha and p <= q + 1. `second` is empty for one argument. Returns log F.
// [[Rcpp::export]]
Rcpp::NumericVector by_labels(const Rcpp::ComplexVector& upper, const Rcpp::ComplexVector& lower,
                              const Rcpp::ComplexVector& first, const Rcpp::ComplexVector& second,
                              double alpha, double least_degree, int bits) {
  mpf_set_default_prec(bits);
  Labels labels(from_r(upper), from_r(lower), from_r(first), from_r(second), Big(1) / alpha);
  Accumulator accumulator(least_degree, 60);
  for (double k = 0; accumulator.add(labels.next(k));) ++k;
  return logarithm(accumulator.sum());
}
