#include "laws/pooled/pooled_method.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace matpfq {

namespace {

constexpr int kLeastPooledEigenvalues = 3;
// The budget of one point, as a share of `matpfq.max_work`, and of an exact method that is in
// reach.
constexpr double kBudgetShare = 1.0 / 12;
constexpr double kShareOfExact = 1.0 / 3;
// A forecast is corrected by how far the last one was off, with this much room.
constexpr double kForecastRoom = 1.3;
// Without these there is no estimate to stop on.
constexpr int kFirstLaws = 3;

// The error does not fall evenly, so it is taken from the distances to the two values before.
Estimate settled_estimate(const std::vector<Estimate>& values) {
  Estimate last = values.back();
  if (values.size() < 2) return {last.log, kInfinity};
  for (std::size_t back = 2; back <= std::min<std::size_t>(3, values.size()); ++back) {
    const double before = values[values.size() - back].log;
    if (before != last.log) last.error += std::fabs(before - last.log);
  }
  return last;
}

class PooledMethod final : public Method {
 public:
  PooledMethod(Pooling pooling, Meter& meter)
      : Method(pooling.exact.rough_shape()), pooling_(std::move(pooling)), meter_(meter) {}

  const char* route() const override { return "pooling"; }
  const char* weakness() const override { return pooling_.weakness; }
  double share_of_cost() const override { return pooling_.exact.share_of_cost(); }

  Cost cost(const Magnitude& w, Part part) const override {
    const double budget = budget_at(w, part);
    if (budget < costs::kLeastPooling) return kOutOfReach;
    return {std::min(budget, costs::kUsualPooling), 0};
  }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    const double budget = budget_at(w, part);
    const double work_before = meter_.job_work();
    std::vector<Estimate> values;
    Estimate found = kNoEstimate;
    for (int groups = 1; groups < pooling_.distinct; ++groups) {
      if (laws_.size() == values.size()) {
        laws_.push_back(pooling_.law_with(groups));
        laws_.back()->expect(points());
      }
      Method& law = *laws_[values.size()];
      const Cost foreseen = law.cost(w, part);
      const double work = foreseen.work * share_of_forecast_;
      const double wanted = wanted_error(work < costs::kPolishingMethod ? 0 : kInfinity);
      if (groups > kFirstLaws && is_enough(found, wanted, floor)) break;
      // A law that no point has used must fit beside the work of all those before it.
      const bool is_new = groups > used_;
      const double before = meter_.job_work();
      const double spent = std::max(before - work_before, is_new ? work_of_new_ : 0);
      if (spent + work > budget || !meter_.allows(foreseen)) break;
      try {
        values.push_back(law.at(w, part, 2 * floor));
      } catch (const Failure&) {
        pooling_.distinct = groups;  // its tables may be half made
        break;
      }
      if (is_new) {
        const double real = meter_.job_work() - before;
        work_of_new_ += real;
        share_of_forecast_ =
            std::clamp(kForecastRoom * real / foreseen.work, kBudgetShare, kForecastRoom);
      }
      used_ = std::max(used_, groups);
      found = settled_estimate(values);
    }
    return found;
  }

 private:
  double budget_at(const Magnitude& w, Part part) const {
    const double budget = kBudgetShare * meter_.settings().max_work;
    const Cost exact = pooling_.exact.cost(w, part);
    const bool has_rival = meter_.settings().admits(pooling_.exact.route()) && meter_.allows(exact);
    return has_rival ? std::min(budget, kShareOfExact * exact.work) : budget;
  }

  Pooling pooling_;
  Meter& meter_;
  std::vector<std::unique_ptr<Method>> laws_;  // by the number of groups; all points share them
  int used_ = 0;
  double work_of_new_ = 0;
  double share_of_forecast_ = 1;
};

}  // namespace

std::unique_ptr<Method> pooled_method(Pooling pooling, Meter& meter) {
  if (pooling.distinct < kLeastPooledEigenvalues) return nullptr;
  return std::make_unique<PooledMethod>(std::move(pooling), meter);
}

}  // namespace matpfq
