#include "laws/pooled/pooled_method.h"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

namespace matpfq {

namespace {

constexpr int kLeastPooledEigenvalues = 3;
// The budget of one zone, as a share of `matpfq.max_work`, and of an exact method that is in reach.
constexpr double kBudgetShare = 1.0 / 12;
constexpr double kShareOfExact = 1.0 / 3;
// The forecast is that of the first laws, without which there is no estimate.
constexpr int kFirstLaws = 3;
// It stops at this error if the next law is cheap, and else once no warning is needed.
constexpr double kPolishedError = 3e-10;
constexpr double kPoolingToPolish = 1e8;

// The error does not fall evenly, so it is taken from the distances to the two values before.
Estimate settled_estimate(const std::vector<Estimate>& values) {
  Estimate last = values.back();
  if (values.size() < 2) return {last.log, kInfinity};
  for (std::size_t back = 2; back <= std::min<std::size_t>(3, values.size()); ++back) {
    const double before = values[values.size() - back].log;
    if (before != last.log) last.error += std::fabs(before - last.log);
  }
  if (getenv("PV")) fprintf(stderr, "g %zu %.15g\n", values.size(), last.log);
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
    const int number = pooling_.zone_of(w);
    Zone& zone = zones_[number];
    const double budget = budget_at(w, part);
    const double work_before = meter_.job_work();
    std::vector<Estimate> values;
    Estimate found = kNoEstimate;
    for (int groups = 1; groups < pooling_.distinct; ++groups) {
      if (zone.size() == values.size()) {
        zone.push_back(pooling_.law_with(number, groups));
        zone.back()->expect(points());
      }
      Method& law = *zone[values.size()];
      const Cost cost = law.cost(w, part);
      const double wanted = cost.work < kPoolingToPolish ? kPolishedError : wanted_error(kInfinity);
      if (groups > kFirstLaws && is_enough(found, wanted, floor)) break;
      if (meter_.job_work() - work_before + cost.work > budget || !meter_.allows(cost)) break;
      try {
        values.push_back(law.at(w, part, 2 * floor));
      } catch (const Failure&) {
        break;
      }
      found = settled_estimate(values);
    }
    return found;
  }

 private:
  using Zone = std::vector<std::unique_ptr<Method>>;  // by the number of groups

  double budget_at(const Magnitude& w, Part part) const {
    const double budget = kBudgetShare * meter_.settings().max_work;
    const Cost exact = pooling_.exact.cost(w, part);
    const bool has_rival = meter_.settings().admits(pooling_.exact.route()) && meter_.allows(exact);
    return has_rival ? std::min(budget, kShareOfExact * exact.work) : budget;
  }

  Pooling pooling_;
  Meter& meter_;
  std::map<int, Zone> zones_;
};

}  // namespace

std::unique_ptr<Method> pooled_method(Pooling pooling, Meter& meter) {
  if (pooling.distinct < kLeastPooledEigenvalues) return nullptr;
  return std::make_unique<PooledMethod>(std::move(pooling), meter);
}

}  // namespace matpfq
