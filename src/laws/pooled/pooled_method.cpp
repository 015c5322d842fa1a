#include "laws/pooled/pooled_method.h"

#include <algorithm>
#include <array>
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
// A law is given up at this multiple of the work that was left for it.
constexpr double kOverrun = 2;
// Beyond so many eigenvalues the groups are large, and the usual cost grows with their square.
constexpr double kUsualDistinct = 32;
// Fewer than these never keep the promise. The error of two has this factor, and this floor.
constexpr std::size_t kFirstLaws = 3;
constexpr double kFactorOfTwoLaws = 5;
constexpr double kLeastErrorOfTwoLaws = 1e-6;
// A law whose centre is off by so many widths has no digit to give, and is dear to reach.
constexpr double kAstrayWidths = 10;
// The first laws can lie several times as far into a tail as the true one, and all agree if they
// are below their floor. So theirs is lower, by this multiple of its size or of the least size.
constexpr double kFloorRoom = 10;
constexpr double kLeastFloorSize = 30;
// The error does not fall evenly, so it is taken from the distances to the values before, with
// these weights. They cover it in all but about one case in 1,000 of the sweep.
constexpr std::array kDistanceWeights{3.0, 1.0, 0.03};

Estimate settled_estimate(const std::vector<Estimate>& values, double floor) {
  Estimate last = values.back();
  if (values.size() == 1) last.error = kInfinity;
  for (std::size_t back = 1; back < std::min(values.size(), kDistanceWeights.size() + 1); ++back)
    last.error +=
        kDistanceWeights[back - 1] * std::fabs(values[values.size() - 1 - back].log - last.log);
  if (values.size() < kFirstLaws) last.error = kFactorOfTwoLaws * last.error + kLeastErrorOfTwoLaws;
  if (values.size() >= kFirstLaws && last.log + last.error < floor) return kNothing;
  return last.error < 1 ? last : without_digits(last);
}

class PooledMethod final : public Method {
 public:
  PooledMethod(Pooling pooling, Meter& meter)
      : Method(pooling.exact.rough_shape()), pooling_(std::move(pooling)), meter_(meter) {}

  const char* route() const override { return "pooling"; }
  const char* weakness() const override { return pooling_.weakness; }
  double share_of_cost() const override {
    return (pooling_.pointwise != nullptr ? *pooling_.pointwise : pooling_.exact).share_of_cost();
  }

  Cost cost(const Magnitude& w, Part part) const override {
    const double budget = budget_at(w, part);
    if (budget < costs::kLeastPooling) return kOutOfReach;
    const double crowding = std::max(1.0, pooling_.distinct / kUsualDistinct);
    return {std::min(budget, costs::kUsualPooling * crowding * crowding), 0};
  }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    const double budget = budget_at(w, part);
    const double work_before = meter_.job_work();
    const double own_floor = floor - kFloorRoom * std::max(std::fabs(floor), kLeastFloorSize);
    std::vector<Estimate> values;
    Estimate found = kNoEstimate;
    for (int groups = 1; groups < pooling_.distinct; ++groups) {
      if (static_cast<int>(laws_.size()) < groups) {
        laws_.push_back(pooling_.law_with(groups));
        laws_.back()->expect(points());
      }
      Method& law = *laws_[groups - 1];
      const bool is_astray =
          std::fabs(rough_shape().place_of(Magnitude(law.rough_shape().centre))) >
          kAstrayWidths * rough_shape().spread;
      // It is judged by its own body, whose cost says whether a later one is in reach.
      const Cost foreseen = law.cost(is_astray ? Magnitude(law.rough_shape().centre) : w, part);
      const double work = foreseen.work * share_of_forecast_;
      const double wanted = wanted_error(work < costs::kPolishingMethod ? 0 : kInfinity);
      if (values.size() >= kFirstLaws && is_enough(found, wanted, floor)) break;
      // A law that no point has used must fit beside the work of all those before it.
      const bool is_new = groups > used_;
      const double before = meter_.job_work();
      const double spent = std::max(before - work_before, is_new ? work_of_new_ : 0);
      if (spent + work > budget || !meter_.allows(foreseen)) break;
      if (is_astray) continue;
      try {
        const Meter::Subjob within(meter_, kOverrun * (budget - spent));
        values.push_back(law.at(w, part, own_floor));
        values.back().log = std::max(values.back().log, own_floor);
      } catch (const Failure&) {
        pooling_.distinct = groups;  // no later point tries it again
        break;
      }
      if (is_new) {
        const double real = meter_.job_work() - before;
        work_of_new_ += real;
        share_of_forecast_ =
            std::clamp(kForecastRoom * real / foreseen.work, kBudgetShare, kForecastRoom);
      }
      used_ = std::max(used_, groups);
      found = settled_estimate(values, floor);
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
