#include "laws/core/method_choice.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace matpfq {

class MethodChoice::Point final : public Task {
 public:
  Point(MethodChoice& law, const Magnitude& w, Part part, double floor)
      : law_(law), w_(w), part_(part), floor_(floor) {}

  Estimate run() && {
    Planner planner(*this, law_.meter_);
    planner.run();
    if (!best_ && planner.failure()) throw Failure(*planner.failure());
    return best_.value_or(kNoEstimate);
  }

 private:
  void make_offers(Turn turn, Planner& planner) override {
    if (turn == Turn::last_resort) return planner.add(offer_of(law_.methods_.front(), {}));
    for (Entry& entry : law_.methods_) {
      const Route& route = entry.method->route();
      if (route.turn != turn || entry.is_given_up || !law_.meter_.settings().admits(route))
        continue;
      const Cost cost = entry.method->cost(w_, part_);
      if (law_.meter_.allows(cost)) planner.add(offer_of(entry, cost));
    }
  }

  Offer offer_of(Entry& entry, const Cost& cost) {
    const auto discard = [this, &entry] {
      entry.method->discard();
      entry.is_given_up = law_.meter_.job_work() - work_before_ > costs::kToPolish;
    };
    return {&entry.method->route(),
            cost,
            [this, &entry] { attempt(*entry.method); },
            cost,
            entry.method->share_of_cost(),
            1,
            discard};
  }

  void attempt(Method& method) {
    work_before_ = law_.meter_.job_work();
    Estimate estimate = method.at(w_, part_, floor_);
    estimate.error = infinite_if_nan(estimate.error);
    if (!best_) law_.chosen_ = &method;
    // One with no digit may still show that the value is below the floor.
    const bool is_better =
        !best_ || estimate.error < best_->error ||
        (is_enough(estimate, kTrustedError, floor_) && !is_within(kTrustedError));
    if (std::isnan(estimate.log) || !is_better) return;
    best_ = estimate;
    law_.chosen_ = &method;
  }

  const Route* best_route() const override { return best_ ? &law_.chosen_->route() : nullptr; }

  bool is_within(double error) const override { return best_ && is_enough(*best_, error, floor_); }

  MethodChoice& law_;
  Magnitude w_;
  Part part_;
  double floor_;
  double work_before_ = 0;  // the last attempt
  std::optional<Estimate> best_;
};

void MethodChoice::add(std::unique_ptr<Method> method) {
  if (method == nullptr) return;
  methods_.push_back({std::move(method)});
  chosen_ = methods_.front().method.get();
}

void MethodChoice::expect(double points) {
  for (const Entry& entry : methods_) entry.method->expect(points);
}

Cost MethodChoice::cost(const Magnitude& w, Part part) const {
  Cost least = kOutOfReach;
  for (const Entry& entry : methods_) {
    if (const Cost own = entry.method->cost(w, part); own.work < least.work) least = own;
  }
  return least;
}

void MethodChoice::discard() {
  for (const Entry& entry : methods_) entry.method->discard();
}

Estimate MethodChoice::at(const Magnitude& w, Part part, double floor) {
  // Most points of a vector are in the table that the last one used.
  if (meter_.settings().admits(chosen_->route()) && chosen_->holds(w, part)) {
    const Estimate estimate = chosen_->at(w, part, floor);
    if (is_enough(estimate, kGoodEstimate, floor)) return estimate;
  }
  return Point(*this, w, part, floor).run();
}

}  // namespace matpfq
