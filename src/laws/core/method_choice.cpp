#include "laws/core/method_choice.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace matpfq {

void MethodChoice::add(std::unique_ptr<Method> method) {
  if (method == nullptr) return;
  methods_.push_back(std::move(method));
  chosen_ = methods_.front().get();
}

void MethodChoice::expect(double points) {
  for (const std::unique_ptr<Method>& method : methods_) method->expect(points);
}

std::vector<MethodChoice::Offer> MethodChoice::offers(const Magnitude& w, Part part) const {
  std::vector<Offer> list;
  for (const std::unique_ptr<Method>& method : methods_) {
    if (!meter_.settings().admits(method->route())) continue;
    const Cost cost = methods_.size() > 1 ? method->cost(w, part) : Cost{};
    if (!meter_.allows(cost)) continue;
    const double work = cost.work * method->share_of_cost();
    list.push_back(
        {method.get(), work, work < costs::kPolishingMethod && cost.work < costs::kDearMethod});
  }
  std::stable_sort(list.begin(), list.end(), [](const Offer& first, const Offer& second) {
    return first.work < second.work;
  });
  return list;
}

Estimate MethodChoice::at(const Magnitude& w, Part part, double floor) {
  // Most points of a vector are in the table that the last one used.
  if (meter_.settings().admits(chosen_->route()) && chosen_->holds(w, part)) {
    const Estimate estimate = chosen_->at(w, part, floor);
    if (is_enough(estimate, wanted_error(0), floor)) return estimate;
  }
  std::optional<Estimate> best;
  std::optional<Failure> refusal;
  for (const auto& [method, work, is_cheap] : offers(w, part)) {
    if (best && is_enough(*best, wanted_error(is_cheap ? 0 : kInfinity), floor)) break;
    try {
      Estimate estimate = method->at(w, part, floor);
      if (std::isnan(estimate.error)) estimate.error = kInfinity;
      if (std::isnan(estimate.log) || (best && !(estimate.error < best->error))) continue;
      best = estimate;
      chosen_ = method;
    } catch (const Failure& failure) {
      if (!refusal) refusal = failure;
      if (meter_.is_exhausted()) break;
    }
  }
  if (best) return *best;
  if (refusal) throw Failure(*refusal);
  chosen_ = methods_.front().get();
  return chosen_->at(w, part, floor);
}

}  // namespace matpfq
