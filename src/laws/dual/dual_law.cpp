#include "laws/dual/dual_law.h"

#include <algorithm>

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
// A span is this many widths of the body. Below the centre, each further one is twice as long.
constexpr double kSpanWidths = 3;
// The points of a span's polynomial, each with its value and slope.
constexpr int kFitPoints = 13;
constexpr double kUsualSpans = 4;
// A quantile alone does not pay for a polynomial.
constexpr double kManyPoints = 12;
constexpr int kFitVisit = 3;

bool is_agreed(double gap, double log) { return gap < kAgreement * log_allowance(log); }

int more_nodes(double nodes) {
  return kDenseMultiple * static_cast<int>(std::ceil(nodes * kMoreNodes / kDenseMultiple));
}

ContourShape wider(const ContourShape& shape, double order) {
  // What a change of shape costs in digits grows with the order.
  const double share = std::min(1.0, 100 / order);
  return {shape[0] + share * kWiderSize, shape[1], shape[2] + share * kWiderSquare, shape[3]};
}

}  // namespace

DualLaw::DualLaw(RoughShape rough_shape, const Ensemble& ensemble, Meter& meter)
    : Law(rough_shape), ensemble_(ensemble), meter_(meter), df_((ensemble.a / ensemble.theta).hi) {}

int DualLaw::first_nodes() const {
  return more_nodes((kNodesPerOrder * df_ + kLeastNodes) / kMoreNodes);
}

void DualLaw::expect(double points) {
  points_ = points;
  const double theta = ensemble_.theta.hi;
  if ((theta != 0.5 && theta != 1) || df_ != std::floor(df_) || df_ > kMostOrder) return;
  cost_ = dual_cost(ensemble_, df_, more_nodes(first_nodes()));
  cost_.work = shape_work(ensemble_.b.groups(), df_) * std::min(points, kUsualSpans) +
               cost_.work * std::min(2 * points, kUsualSpans * kFitPoints);
  if (df_ > kSureOrder) cost_.work *= costs::kUnsureContours;
}

// A new span takes the shape that suits w.
DualLaw::Span& DualLaw::span_at(const Magnitude& w) {
  const double width = kSpanWidths * rough_shape().spread;
  const double place = rough_shape().place_of(w) / width;
  const auto index = static_cast<int>(std::floor(place >= 0 ? place : -std::log2(1 - place)));
  if (const auto known = spans_.find(index); known != spans_.end()) return known->second;
  const ContourShape shape = best_shape(problem_at(w), meter_);
  const auto bound = [&](int k) { return width * (k >= 0 ? k : 1 - std::exp2(-k)); };
  const double middle = (bound(index) + bound(index + 1)) / 2;
  return spans_.emplace(index, Span{middle, bound(index + 1) - middle, shape, first_nodes()})
      .first->second;
}

// Adds nodes until two contours agree, or stop getting closer.
DualLaw::Value DualLaw::integrate(const Magnitude& w, Span& span) {
  const DualProblem problem = problem_at(w);
  const ContourShape shape = span.shape;
  DualValue last = dual_integral(problem, shape, span.nodes, meter_);
  Value best{last, {kInfinity, kInfinity}};
  for (int contour = 1, nodes = span.nodes; contour < kMostContours || nodes < kFewNodes;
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
    if (is_closer) span.nodes = nodes;
    if (is_agreed(gap, next.log) || (!is_closer && gap < std::sqrt(kAgreement))) break;
    last = next;
    nodes = more;
  }
  return best;
}

// Hermite's interpolation at Chebyshev's points. Neighbours take different contours, so a failure
// of the quadrature shows in the last coefficients.
void DualLaw::fit(Span& span) {
  constexpr int kStride = 5;  // spreads the order of the points, which keeps Newton's form stable
  const auto problem_in_span = [&](double place) {
    return problem_at(scaled_exp<double>(span.middle + span.radius * place) * rough_shape().centre);
  };
  span.shape = best_shape(problem_in_span(0), meter_);
  const ContourShape other = wider(span.shape, df_);
  std::vector<double> slopes;
  for (int k = 0; k < kFitPoints; ++k) {
    const int rank = k * kStride % kFitPoints;
    const double place = std::cos(kPi.hi * (rank + 0.5) / kFitPoints);
    meter_.begin_job();
    const DualValue found =
        dual_integral(problem_in_span(place), rank % 2 == 0 ? span.shape : other,
                      rank % 2 == 0 ? span.nodes : more_nodes(span.nodes), meter_);
    span.places.insert(span.places.end(), 2, place);
    span.coefficients.insert(span.coefficients.end(), 2, found.log);
    slopes.push_back(found.slope * span.radius);
  }
  std::vector<double>& c = span.coefficients;
  const int last = 2 * kFitPoints - 1;
  for (int order = 1; order <= last; ++order) {
    for (int k = last; k >= order; --k) {
      const double gap = span.places[k] - span.places[k - order];
      c[k] = gap == 0 ? slopes[k / 2] : (c[k] - c[k - 1]) / gap;
    }
  }
  // On [-1, 1], the product of k well-spread factors is about 2^(1 - k).
  double error = 0;
  for (int k = last - 2; k <= last; ++k) error += std::ldexp(std::fabs(c[k]), 1 - k);
  error = kErrorMultiple * error + kEpsilon<double> * (10 * df_ + std::fabs(c[0]));
  span.error = {error, error * kFitPoints / span.radius};
}

DualLaw::Value DualLaw::value_at(const Magnitude& w) {
  Cost least = dual_cost(ensemble_, df_, more_nodes(first_nodes()));
  least.work *= 2;
  if (!meter_.allows(least)) meter_.refuse(least, ensemble_.description());
  Span& span = span_at(w);
  if (++span.visits == kFitVisit && points_ > kManyPoints) fit(span);
  if (!span.places.empty()) {
    const double at = (rough_shape().place_of(w) - span.middle) / span.radius;
    DualValue value{0, 0};
    for (std::size_t k = span.places.size(); k-- > 0;) {
      value.slope = value.slope * (at - span.places[k]) + value.log / span.radius;
      value.log = value.log * (at - span.places[k]) + span.coefficients[k];
    }
    if (is_agreed(span.error.log / kErrorMultiple, value.log)) return {value, span.error};
  }
  const Value first = integrate(w, span);
  if (is_agreed(first.error.log / kErrorMultiple, first.value.log) || span.visits == 1 ||
      df_ > kSureOrder) {
    return first;
  }
  // The shape was another point's.
  span.shape = best_shape(problem_at(w), meter_);
  span.nodes = first_nodes();
  const Value second = integrate(w, span);
  return second.error.log < first.error.log ? second : first;
}

Estimate DualLaw::at(const Magnitude& w, Part part, double /*floor*/) {
  if (!last_ || w < last_->first || last_->first < w) last_ = {w, value_at(w)};
  const auto& [value, error] = last_->second;
  if (part == Part::lower) return {std::min(value.log, 0.0), error.log};
  // What is lost in the noise is given as the noise.
  if (part == Part::upper) {
    const double log = std::min(value.log, -error.log);
    return {log_complement(log), error.log / std::expm1(-log)};
  }
  const double slope = std::max(value.slope, error.slope);
  return {value.log + std::log(slope) - w.log_size(), error.log + error.slope / slope};
}

}  // namespace matpfq
