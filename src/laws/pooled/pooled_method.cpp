#include "laws/pooled/pooled_method.h"

#include <algorithm>
#include <map>
#include <utility>

#include "matrix/pooling_task.h"

namespace matpfq {

namespace {

constexpr int kLeastPooledEigenvalues = 3;
// The work of one point, as a share of `matpfq.max_work`.
constexpr double kBudgetShare = 1.0 / 12;
// A forecast is corrected by how far the last one was off, with this much room.
constexpr double kForecastRoom = 1.3;
// Beyond so many eigenvalues the groups are large, and the usual cost grows with their square.
constexpr double kUsualDistinct = 32;
// A law whose centre is off by so many widths has no digit to give, and is costly to reach.
constexpr double kMostOffsetWidths = 10;
// The first laws can lie several times as far into a tail as the true one, and all agree if they
// are below their floor. So theirs is lower, by this multiple of its size or of the least size.
constexpr double kFloorRoom = 10;
constexpr double kLeastFloorSize = 30;

// What all points share.
struct PooledLaws {
  Pooling pooling;
  std::map<int, std::unique_ptr<Method>> laws{};  // by the number of groups
  int used = 0;
  double work_of_new = 0;  // of the first point on each
  double share_of_forecast = 1;
};

class PooledPoint final : public PoolingTask<Estimate> {
 public:
  PooledPoint(PooledLaws& shared, const Magnitude& w, Part part, double floor, Meter& meter)
      : shared_(shared), w_(w), part_(part), floor_(floor), meter_(meter) {}

  Estimate run(double work) && {
    const std::optional<Estimate> found = settle(1, shared_.pooling.distinct - 1, work, meter_);
    if (!found) return kNoEstimate;
    if (has_enough_values() && is_below_floor(*found)) return kNothing;
    return found->error < 1 ? *found : without_digits(*found);
  }

 private:
  double own_floor() const {
    return floor_ - kFloorRoom * std::max(std::fabs(floor_), kLeastFloorSize);
  }
  // Without a digit, the error says little.
  bool is_below_floor(const Estimate& value) const {
    return value.log + value.error < floor_ && (value.error < 1 || value.log <= own_floor());
  }

  Method& law_with(int groups) {
    std::unique_ptr<Method>& law = shared_.laws[groups];
    if (law == nullptr) law = shared_.pooling.law_with(groups);
    return *law;
  }

  bool is_off_centre(const Method& law) const {
    const RoughShape& whole = shared_.pooling.rough_shape;
    return std::fabs(whole.place_of(Magnitude(law.rough_shape().centre))) >
           kMostOffsetWidths * whole.spread;
  }

  // One that is off is judged by its own body, whose cost says whether a later one is in reach. One
  // that no point has used must fit beside the work of all those before it.
  Cost cost_of(int groups) override {
    const Method& law = law_with(groups);
    foreseen_ = law.cost(is_off_centre(law) ? Magnitude(law.rough_shape().centre) : w_, part_);
    const double earlier = shared_.work_of_new - (meter_.job_work() - work_before_);
    return {foreseen_.work * shared_.share_of_forecast +
                (groups > shared_.used ? std::max(0.0, earlier) : 0),
            foreseen_.memory};
  }

  std::optional<Estimate> value_with(int groups) override {
    Method& law = law_with(groups);
    if (is_off_centre(law)) return std::nullopt;
    const double before = meter_.job_work();
    const Estimate estimate = law.at(w_, part_, own_floor());
    if (groups > shared_.used) {
      const double work = meter_.job_work() - before;
      shared_.used = groups;
      shared_.work_of_new += work;
      shared_.share_of_forecast =
          std::clamp(kForecastRoom * work / foreseen_.work, kBudgetShare, kForecastRoom);
    }
    return Estimate{std::max(estimate.log, own_floor()), estimate.error};
  }

  void give_up(int groups) override { shared_.pooling.distinct = groups; }
  double error_of(const Estimate& value) const override { return value.error; }
  void add_error(Estimate& value, const Estimate& other, double distances,
                 double more) const override {
    value.error += distances * std::fabs(value.log - other.log) + more;
  }
  bool is_within(const Estimate& value, double error) const override {
    return is_below_floor(value) || (value.error < 1 && is_enough(value, error, floor_));
  }

  PooledLaws& shared_;
  Magnitude w_;
  Part part_;
  double floor_;
  Meter& meter_;
  double work_before_ = meter_.job_work();
  Cost foreseen_;  // of the next law
};

class PooledMethod final : public Method {
 public:
  PooledMethod(Pooling pooling, Meter& meter)
      : Method(pooling.rough_shape), shared_{std::move(pooling)}, meter_(meter) {}

  const Route& route() const override { return routes::kPooling; }
  const char* weakness() const override { return shared_.pooling.weakness; }
  double share_of_cost() const override { return 1 / points(); }

  Cost cost(const Magnitude& /*w*/, Part /*part*/) const override {
    if (most_work() < costs::kLeastPooling) return kOutOfReach;
    const double crowding = std::max(1.0, shared_.pooling.distinct / kUsualDistinct);
    return {std::min(most_work(), costs::kUsualPooling * crowding * crowding), 0};
  }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    return PooledPoint(shared_, w, part, floor, meter_).run(most_work());
  }

 private:
  double most_work() const { return kBudgetShare * meter_.settings().max_work; }

  PooledLaws shared_;
  Meter& meter_;
};

}  // namespace

std::unique_ptr<Method> pooled_method(Pooling pooling, Meter& meter) {
  if (pooling.distinct < kLeastPooledEigenvalues) return nullptr;
  return std::make_unique<PooledMethod>(std::move(pooling), meter);
}

std::unique_ptr<Method> pooled_noncentral(const Noncentral& problem, const RoughShape& rough_shape,
                                          double pole, const NoncentralMaker& make, Meter& meter) {
  const auto law_with = [=, &meter](int groups) {
    return make(problem.pooled(groups, pole, meter));
  };
  return pooled_method(
      {rough_shape, static_cast<int>(problem.omega.size()), law_with,
       "`Omega` has too many distinct eigenvalues for an exact method, and pooling them had not "
       "settled within its budget. A larger `matpfq.max_work` buys more digits"},
      meter);
}

}  // namespace matpfq
