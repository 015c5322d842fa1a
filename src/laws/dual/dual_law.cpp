#include "laws/dual/dual_law.h"

#include <algorithm>
#include <map>

#include "laws/core/interpolated_method.h"
#include "laws/dual/dual_integral.h"
#include "numeric/dense.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// The nodes on half of the first contour, and the factor for each further one.
constexpr double kNodesPerOrder = 1.25;
constexpr double kLeastNodes = 100;
constexpr double kMoreNodes = 1.3;
// At most this many contours, or while they have few nodes, more.
constexpr int kMostContours = 4;
constexpr int kFewNodes = 500;
// Above the first order, rounding may keep contours from agreeing, and all are tried at this
// multiple of the work. At the second, few digits are left.
constexpr double kSureOrder = 600;
constexpr double kMostOrder = 1000;
// The second contour is wider by these.
constexpr double kWiderSize = 0.04;
constexpr double kWiderSquare = 0.03;
// Two contours agree at this difference in log P. The error is taken as a multiple of it, and at
// least the rounding of the weights.
constexpr double kAgreement = 1e-10;
constexpr double kErrorMultiple = 3;

bool is_agreed(double gap, double log) { return gap < kAgreement * log_allowance(log); }

int more_nodes(double nodes) {
  return kDenseMultiple * static_cast<int>(std::ceil(nodes * kMoreNodes / kDenseMultiple));
}

ContourShape wider(const ContourShape& shape, double order) {
  // What a change of shape costs in digits grows with the order.
  const double share = std::min(1.0, 100 / order);
  return {shape[0] + share * kWiderSize, shape[1], shape[2] + share * kWiderSquare, shape[3]};
}

class DualLaw final : public Method {
 public:
  DualLaw(RoughShape rough_shape, const Ensemble& ensemble, Meter& meter)
      : Method(rough_shape),
        ensemble_(ensemble),
        meter_(meter),
        df_((ensemble.a / ensemble.theta).hi) {}

  Cost cost(const Magnitude& w, Part part) const override;
  Estimate at(const Magnitude& w, Part part, double floor) override;
  const Route& route() const override { return routes::kDualIntegral; }
  const char* weakness() const override {
    return "the point lies too far into a tail for these degrees of freedom, with so many "
           "distinct eigenvalues";
  }

 private:
  // log P and its slope in log w, with their absolute errors.
  struct Value {
    DualValue value;
    DualValue error;
  };
  // Points in one span share it.
  struct Contour {
    ContourShape shape;
    int nodes;
  };

  DualProblem problem_at(const Magnitude& w) const {
    return {ensemble_.b.groups(), ensemble_.theta.hi, static_cast<int>(df_), w};
  }
  int first_nodes() const { return more_nodes((kNodesPerOrder * df_ + kLeastNodes) / kMoreNodes); }
  Value integrate(const Magnitude& w, Contour& first);
  Value value_at(const Magnitude& w);

  const Ensemble& ensemble_;
  Meter& meter_;
  double df_;
  std::map<int, Contour> contours_;
  std::optional<std::pair<Magnitude, Value>> last_;  // a quantile asks twice at each point
};

Cost DualLaw::cost(const Magnitude& /*w*/, Part /*part*/) const {
  Cost cost = dual_cost(ensemble_, df_, more_nodes(first_nodes()));
  cost.work = shape_work(ensemble_.b.groups(), df_) + 2 * cost.work;
  if (df_ > kSureOrder) cost.work *= costs::kUnsureContours;
  return cost;
}

// Adds nodes until two contours agree, or stop getting closer.
DualLaw::Value DualLaw::integrate(const Magnitude& w, Contour& first) {
  const DualProblem problem = problem_at(w);
  const ContourShape shape = first.shape;
  DualValue last = dual_integral(problem, shape, first.nodes, meter_);
  Value best{last, {kInfinity, kInfinity}};
  for (int contour = 1, nodes = first.nodes; contour < kMostContours || nodes < kFewNodes;
       ++contour) {
    const int more = more_nodes(nodes);
    if (contour > 1 && !meter_.allows(dual_cost(ensemble_, df_, more))) break;
    const DualValue next =
        dual_integral(problem, contour % 2 == 1 ? wider(shape, df_) : shape, more, meter_);
    // The two differences are unlikely to be small by chance together.
    const double scale =
        1 / rough_shape().spread + std::fabs(next.slope) / (1 + std::fabs(next.log));
    const double gap =
        std::max(std::fabs(next.log - last.log), std::fabs(next.slope - last.slope) / scale);
    const double error = kErrorMultiple * gap + kEpsilon<double> * (10 * df_ + std::fabs(next.log));
    const bool is_closer = error < best.error.log / 2;
    if (error < best.error.log) best = {next, {error, error * scale}};
    if (is_closer) first.nodes = nodes;
    if (is_agreed(gap, next.log) || (!is_closer && gap < std::sqrt(kAgreement))) break;
    last = next;
    nodes = more;
  }
  return best;
}

DualLaw::Value DualLaw::value_at(const Magnitude& w) {
  const int span = Span(rough_shape(), w).number;
  Value shared{{}, {kInfinity, kInfinity}};
  if (const auto known = contours_.find(span); known != contours_.end()) {
    shared = integrate(w, known->second);
    if (is_agreed(shared.error.log / kErrorMultiple, shared.value.log) || df_ > kSureOrder)
      return shared;
  }
  Contour& contour = contours_[span] = {best_shape(problem_at(w), meter_), first_nodes()};
  const Value own = integrate(w, contour);
  return shared.error.log < own.error.log ? shared : own;
}

Estimate DualLaw::at(const Magnitude& w, Part part, double /*floor*/) {
  if (!last_ || w < last_->first || last_->first < w) last_ = {w, value_at(w)};
  const auto& [value, error] = last_->second;
  if (part == Part::lower) return {std::min(value.log, 0.0), error.log};
  // What lies below the noise is given as the noise.
  if (part == Part::upper) {
    const double log = std::min(value.log, -error.log);
    return {log_complement(log), error.log / std::expm1(-log)};
  }
  const double slope = std::max(value.slope, error.slope);
  return {value.log + std::log(slope) - w.log_size(), error.log + error.slope / slope};
}

}  // namespace

std::unique_ptr<Method> dual_method(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                    Meter& meter) {
  const double theta = problem.ensemble.theta.hi;
  const double df = (problem.ensemble.a / theta).hi;
  const bool applies = problem.direction > 0 && !problem.b && (theta == 0.5 || theta == 1) &&
                       df == std::floor(df) && df <= kMostOrder;
  return applies ? std::make_unique<DualLaw>(rough_shape, problem.ensemble, meter) : nullptr;
}

}  // namespace matpfq
