// A value of many distinct eigenvalues, from the exact values of a few tied ones. The groups grow
// in number until the value settles or the work is spent.
// Methods for pFq, "Pooling".
#ifndef MATPFQ_MATRIX_POOLING_TASK_H
#define MATPFQ_MATRIX_POOLING_TASK_H

#include <array>
#include <deque>
#include <optional>
#include <utility>

#include "run/planner.h"

namespace matpfq {

template <class Value>
class PoolingTask : public Task {
 public:
  // From `fewest` groups up to `most`, within this work. None if there is no value.
  std::optional<Value> settle(int fewest, int most, double work, Meter& meter) {
    groups_ = fewest;
    most_ = most;
    const Meter::Subjob within(meter, std::min(work, meter.work_left()));
    Planner(*this, meter).run();
    return std::move(best_);
  }

 protected:
  // The work that must be left for so many groups.
  virtual Cost cost_of(int groups) = 0;
  // None if it would say nothing.
  virtual std::optional<Value> value_with(int groups) = 0;
  // After that has failed.
  virtual void give_up(int /*groups*/) {}
  virtual double error_of(const Value& value) const = 0;
  virtual void add_error(Value& value, const Value& other, double distances, double more) const = 0;
  virtual bool is_within(const Value& value, double error) const = 0;

  // With fewer values than this the error is no more than a guess.
  bool has_enough_values() const { return count_ >= kFewestValues; }

 private:
  static constexpr std::size_t kFewestValues = 3;
  // The error does not fall evenly, so it is taken from the distances to the values before, with
  // these weights. They cover it in all but about one case in 1,000 of the sweeps.
  static constexpr std::array kDistanceWeights{3.0, 1.0, 0.03};
  // The error of only two values has this further factor, and this floor.
  static constexpr double kFactorOfTwo = 5;
  static constexpr double kLeastErrorOfTwo = 1e-6;

  void make_offers(Turn turn, Planner& planner) final {
    if (turn != Turn::first || groups_ > most_) return;
    const auto run = [this, &planner] {
      if (std::optional<Value> value = value_with(groups_)) keep(std::move(*value));
      groups_ = std::max(groups_ + 1, std::min(most_, groups_ + 1 + groups_ / 8));
      make_offers(Turn::first, planner);
    };
    const Cost cost = cost_of(groups_);
    planner.add({&routes::kPooling, cost, run, cost, 1, 1, [this] { give_up(groups_); }});
  }
  const Route* best_route() const final { return best_ ? &routes::kPooling : nullptr; }
  bool is_within(double error) const final {
    return best_ && has_enough_values() && is_within(*best_, error);
  }

  // The last value stands, unless its own rounding is more than the whole error of the one before.
  void keep(Value value) {
    if (best_ && error_of(value) > error_of(*best_)) return;
    Value& found = best_.emplace(value);
    if (++count_ == 1) add_error(found, value, 0, kInfinity);
    const bool is_pair = count_ == 2;
    for (std::size_t back = 0; back < earlier_.size(); ++back) {
      add_error(found, earlier_[back], kDistanceWeights[back] * (is_pair ? kFactorOfTwo : 1),
                is_pair ? kLeastErrorOfTwo : 0);
    }
    earlier_.push_front(std::move(value));
    if (earlier_.size() > kDistanceWeights.size()) earlier_.pop_back();
  }

  int groups_ = 0;
  int most_ = 0;
  std::size_t count_ = 0;
  std::deque<Value> earlier_;  // the last first
  std::optional<Value> best_;
};

}  // namespace matpfq

#endif
