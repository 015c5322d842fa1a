#include "laws/inversion/inverted_law.h"

#include <algorithm>
#include <utility>

namespace matpfq {

namespace {

using Number = std::complex<double>;

// The contour leans by half of the 45 degrees within which a normal law's integrand falls.
constexpr double kBend = 0.4142135623730951;
// The trapezoid rule's error is squared each time its step is halved. From this first step, one
// halving is usually enough.
constexpr double kFirstStep = 0.16;
constexpr std::size_t kMostRounds = 8;
constexpr std::size_t kUsualNodes = 40;
constexpr double kSettledChange = 1e-7;
// Of the integrand at the apex: where the nodes end, and where the contour leans the wrong way.
constexpr double kNegligible = 1e-16;
constexpr double kOvergrown = 1e4;
// Beyond this u the integrand is a power, and a geometric series bounds the rest of it.
constexpr double kFarthest = 300;
// The saddle is bracketed to this square of the width, and this step in its logit.
constexpr double kSaddleSquare = 0.03;
constexpr double kSaddleStep = 0.25;
constexpr double kWidestLogit = 705;
// An error that ends the search for a better contour, unless it is that of rounding.
constexpr double kGoodError = 1e-13;
constexpr double kRoundingMultiple = 16;
constexpr double kBearableError = 1e-10;
// A kept contour also serves a point if its error there is within this factor of that at its own.
constexpr double kSharedLoss = 3;
constexpr std::size_t kKeptContours = 64;
// Once the decay is this large, nothing else shows in the logarithm.
constexpr double kPureDecay = 1e100;

// What rounding does to the exponent, from the apex to a few widths away.
double rounding_of(double gross_slope, double t, double width) {
  return kEpsilon<double> * (4 + gross_slope * (std::fabs(t) + width));
}

}  // namespace

RoughShape Transform::rough_shape(double power) {
  constexpr double kVarianceStep = 0.03;  // relative to the edge, and to the inverse of the mean
  constexpr double kLeastSpread = 1e-7;
  const double mean = move_to({0, edge(1)}).value;
  const double step = kVarianceStep * std::min(edge(1), 1 / mean);
  const double variance = -2 * ratio({0, step}).log.real() / (step * step);
  return {mean, std::clamp(std::sqrt(std::max(0.0, variance)) / mean, kLeastSpread, 1.0), power};
}

Estimate LawInRange::at(const Magnitude& w, Part part, double /*floor*/) {
  constexpr double kSmallest = 1e-285;
  const double point = w.value();
  if (std::isinf(point)) return {part == (point > 0 ? Part::lower : Part::upper) ? 0 : -kInfinity};
  if (two_sided_ || point >= kSmallest) return in_range(point, part);
  const bool is_density = part == Part::density;
  Estimate estimate = in_range(kSmallest, is_density ? part : Part::lower);
  estimate.log +=
      (rough_shape().power - (is_density ? 1 : 0)) * (w / Magnitude(kSmallest)).log_size();
  return part == Part::upper ? complement(estimate) : estimate;
}

InvertedLaw::InvertedLaw(RoughShape rough_shape, std::unique_ptr<Transform> transform)
    : LawInRange(rough_shape, transform->is_two_sided()), transform_(std::move(transform)) {}

Estimate InvertedLaw::in_range(double w, Part part) {
  const bool is_tail = part != Part::density;
  if (!is_tail && w == 0 && rough_shape().power <= 1) return {kInfinity};
  const int side = (is_tail ? part == Part::upper : w > rough_shape().centre) ? 1 : -1;
  const Estimate first = from_side(w, side, is_tail);
  if (first.error < kBearableError * log_allowance(first.log)) return first;
  // With very few degrees of freedom, the other side can be the better one.
  Estimate second = from_side(w, -side, is_tail);
  if (is_tail) second = second.log < 0 ? complement(second) : first;
  return second.error < std::min(first.error, kTrustedError) ? second : first;
}

// With singular points on both sides, the contour should lean towards those that act first, which
// need not be on the side of w.
Estimate InvertedLaw::from_side(double w, int side, bool is_tail) {
  const double decay = side * w * transform_->edge(side);
  if (decay > kPureDecay && transform_->edge(side) < kInfinity && side * w > 0) return {-decay};
  if (const std::optional<double> log = transform_->far_log(w); log && side * w > 0) return {*log};
  const auto is_good = [](const Estimate& estimate, const Contour& contour) {
    const double rounding = rounding_of(contour.gross_slope, contour.apex.t, contour.width);
    return estimate.error < kGoodError + kRoundingMultiple * rounding;
  };
  for (Contour& contour : contours_) {
    const double distance = std::fabs(w - contour.point);
    if (contour.apex.t * side < 0 || distance * contour.width > 1 || distance > std::fabs(w)) {
      continue;
    }
    const Estimate estimate = integrate(contour, w, is_tail);
    const bool is_as_good =
        estimate.error < std::min(kSharedLoss * contour.own_error, kTrustedError);
    if (is_good(estimate, contour) || is_as_good || distance == 0) return estimate;
  }
  const Contour straight = contour_for(w, side);
  if (contours_.size() == kKeptContours) contours_.pop_back();
  Estimate best{0, kInfinity};
  const double bend = std::copysign(kBend, w);
  for (const double tried : {bend, -bend, 0.0}) {
    Contour contour = straight;
    contour.bend = tried;
    const Estimate estimate = integrate(contour, w, is_tail);
    if (tried == bend || estimate.error < best.error) {
      best = estimate;
      contour.own_error = estimate.error;
      if (tried != bend) contours_.pop_front();
      contours_.push_front(std::move(contour));
    }
    if (!is_two_sided() || is_good(best, straight)) break;
  }
  return best;
}

Transform::Slope InvertedLaw::move_to(const Apex& apex) {
  apex_ = apex;
  return transform_->move_to(apex);
}

void InvertedLaw::return_to(const Apex& apex) {
  if (apex_.t != apex.t || apex_.gap != apex.gap) move_to(apex);
}

// The saddle of M(t) e^(-tw) / t serves the density too. It is found by bisection in the logit of
// t / edge, or without an edge in log |t|, and the last bracket gives the curvature.
InvertedLaw::Contour InvertedLaw::contour_for(double w, int side) {
  struct Bound {
    double logit;
    double excess;  // the slope of the integrand's logarithm, away from 0
  };
  const double edge = transform_->edge(side);
  const bool has_edge = edge < kInfinity;
  Bound low{-kInfinity, -kInfinity};
  Bound high{kInfinity, kInfinity};
  double logit = -std::log(rough_shape().deviation * (has_edge ? edge : 1));
  for (double stride = 1;; stride *= 2) {
    const double size = has_edge ? edge / (1 + std::exp(-logit)) : std::exp(logit);
    const Apex apex{side * size, has_edge ? edge / (1 + std::exp(logit)) : kInfinity};
    const Transform::Slope slope = move_to(apex);
    const double excess = side * (slope.value - w) - 1 / size;
    (excess < 0 ? low : high) = {logit, excess};
    const double bracket = high.logit - low.logit;
    const double length = bracket * size * (has_edge ? apex.gap / edge : 1);
    const double rise = high.excess - low.excess;
    const double next = std::clamp(
        std::isinf(bracket) ? logit - std::copysign(stride, excess) : low.logit + bracket / 2,
        -kWidestLogit, kWidestLogit);
    const bool is_found = bracket < kSaddleStep && rise * length < kSaddleSquare;
    if (is_found || next == low.logit || next == high.logit) {
      const double width = std::min({size, apex.gap, std::sqrt(length) / std::sqrt(rise)});
      return {w, apex, width, transform_->log_value(), slope.gross};
    }
    logit = next;
  }
}

// Returns false if the integrand grows.
bool InvertedLaw::add_round(Contour& contour, std::size_t round, double w, bool is_tail, Sum& sum) {
  if (contour.rounds.size() == round) contour.rounds.emplace_back().reserve(kUsualNodes);
  std::vector<Node>& nodes = contour.rounds[round];
  const double spacing = std::ldexp(kFirstStep, round > 0 ? 1 - static_cast<int>(round) : 0);
  double last = 0;
  for (std::size_t k = 0;; ++k) {
    const double u = spacing * (static_cast<double>(k) + (round > 0 ? 0.5 : 1));
    if (k == nodes.size()) {
      return_to(contour.apex);
      const double half_growth = std::exp(u) / 2;
      const double sinh = half_growth - 0.25 / half_growth;
      const double cosh = half_growth + 0.25 / half_growth;
      const Number offset(contour.bend * (cosh - 1), sinh);
      nodes.push_back(
          {offset, {contour.bend * sinh, cosh}, transform_->ratio(offset * contour.width)});
    }
    const Node& node = nodes[k];
    const Number log = node.ratio.log - node.offset * (contour.width * w);
    Number value = std::exp(log.real()) * Number(std::cos(log.imag()), std::sin(log.imag()));
    if (!(std::norm(value) < kOvergrown * kOvergrown)) return false;
    value *= node.direction;
    if (sum.has_factor) value *= transform_->factor(node.offset * contour.width, w, is_tail);
    if (is_tail) {
      const Number pole = 1.0 + node.offset * (contour.width / contour.apex.t);
      value *= std::conj(pole) * (1 / std::norm(pole));
    }
    const double size = std::fabs(value.real()) + std::fabs(value.imag());
    sum.value += value.imag();
    sum.size += std::fabs(value.imag());
    sum.error += size * node.ratio.error;
    if (size < kNegligible * std::min(1.0, 2 * sum.size) ||
        size * node.ratio.error > size + sum.size)
      return true;
    if (u > kFarthest || node.offset.imag() * contour.width > 1e300) {
      sum.error += size < last ? size * size / (last - size) : kInfinity;
      return true;
    }
    last = size;
  }
}

// Where rounding leaves only the logarithm, that of the saddle point's approximation is right.
Estimate InvertedLaw::integrate(Contour& contour, double w, bool is_tail) {
  constexpr double kLogOnly = 1e-4;
  const double t = contour.apex.t;
  const double log_peak =
      contour.log_value - t * w + std::log(contour.width) - (is_tail ? std::log(std::fabs(t)) : 0);
  if (1 < std::fabs(log_peak) * kEpsilon<double>) return {log_peak, kLogOnly};
  Sum sum{0.5, 0, 0.5, transform_->has_factor(w, t)};
  if (sum.has_factor) {
    return_to(contour.apex);
    sum.value *= transform_->factor(0, w, is_tail).real();
    sum.size = std::fabs(sum.value);
  }
  double step = 2 * kFirstStep;
  double change = kInfinity;
  const double noise = rounding_of(contour.gross_slope, 0, contour.width);
  const double settled = std::max(kSettledChange, kRoundingMultiple * noise);
  for (std::size_t round = 0; round < kMostRounds && !(change < settled); ++round) {
    const double before = 2 * sum.value;
    step /= 2;
    if (!add_round(contour, round, w, is_tail, sum)) return {log_peak, kInfinity};
    if (round > 0) change = std::fabs(before / sum.value - 1);
  }
  if (!(sum.value > 0)) return {log_peak, kInfinity};
  const double error = (noise * sum.size + sum.error) / sum.value +
                       std::min(kLogOnly, rounding_of(contour.gross_slope, t, 0));
  return {log_peak + std::log(sum.value * step / kPi.hi),
          error + (change < kSettledChange ? change * change : change)};
}

}  // namespace matpfq
