#include "laws/pooled/pooled_extreme.h"

#include <algorithm>
#include <utility>

#include "laws/fredholm/edge_weight.h"
#include "laws/stepped/stepped_law.h"
#include "matrix/pooling.h"

namespace matpfq {

namespace {

// The steps of a pooled ensemble. Its least b is 1 again, so its w is `rate` times the true one.
class PooledSteps final : public Method {
 public:
  PooledSteps(const ExtremeProblem& pooled, double rate, Meter& meter)
      : Method(pooled.rough_shape()), rate_(rate), steps_(rough_shape(), system_of(pooled), meter) {
    const RoughShape& own = steps_.rough_shape();
    set_rough_shape({own.centre / rate, own.spread, own.power});
  }

  const Route& route() const override { return steps_.route(); }
  Cost cost(const Magnitude& w, Part part) const override { return steps_.cost(w * rate_, part); }
  Estimate at(const Magnitude& w, Part part, double floor) override {
    Estimate estimate = steps_.at(w * rate_, part, floor);
    if (part == Part::density) estimate.log += std::log(rate_);
    return estimate;
  }

 private:
  double rate_;
  SteppedLaw steps_;
};

// `distance` is that from the saddle point to the nearest v_i, which is 1.
std::unique_ptr<Method> steps_with(const ExtremeProblem& problem, double distance, int groups,
                                   Meter& meter) {
  const Ensemble& ensemble = problem.ensemble;
  const bool is_largest = problem.direction > 0;
  std::vector<Tie> inverses;
  for (const Group& group : ensemble.b.groups()) {
    const double b = group.value.re.hi;
    const double gap = is_largest ? b - 1 : (ensemble.b.radius() - b) / b;
    inverses.push_back({distance / (gap + distance), group.count});
  }
  if (is_largest) std::reverse(inverses.begin(), inverses.end());
  std::vector<Tie> ties = pool(inverses, groups, meter).ties;
  double least = kInfinity;
  for (Tie& tie : ties) {
    const double v = 1 - distance + distance / tie.value;
    tie.value = is_largest ? v : ensemble.b.radius() / v;
    least = std::min(least, tie.value);
  }
  std::vector<Group> b;
  b.reserve(ties.size());
  for (const auto& [value, count] : ties) b.push_back({ComplexDD(value / least), count});
  const ExtremeProblem pooled{
      {ensemble.theta, ensemble.a, Spectrum(std::move(b))}, problem.direction, problem.b};
  return std::make_unique<PooledSteps>(pooled, least, meter);
}

}  // namespace

std::unique_ptr<Method> pooled_extreme(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                       Meter& meter) {
  const auto law_with = [&](int groups) {
    const double saddle = EdgeWeight(problem).flattest_place(rough_shape.centre);
    return steps_with(problem, -std::expm1(saddle), groups, meter);
  };
  return pooled_method(
      {rough_shape, static_cast<int>(problem.ensemble.b.groups().size()), law_with,
       "`Sigma` has too many distinct eigenvalues for an exact method here, and pooling them had "
       "not settled within its budget. A larger `matpfq.max_work` buys more digits"},
      meter);
}

}  // namespace matpfq
