#include "laws/core/distribution.h"

#include <algorithm>
#include <array>

#include "laws/core/root_finder.h"

namespace matpfq {

namespace {

constexpr double kLogUnderflow = -750;
// Below this, a double has fewer digits than are promised, so a bound with none stands for 0.
constexpr double kLogFewDigits = -730;
constexpr double kLogBelowRounding = -40;  // of 1
constexpr double kLogHalf = -0.6931471805599453;
constexpr double kLogLarge = -0.35;  // of 0.7
// A search for a quantile asks for about this many points.
constexpr double kQuantilePoints = 5;
// It ends within this share of the stated error, which is usually well above the true one.
constexpr double kNoiseShare = 0.03;
// A tail with this error, above this logarithm, may be no more than the rounding of the other one.
constexpr double kNoiseError = 0.5;
constexpr double kDeepestNoise = -80;
// A search that has converged is within this share of the wanted logarithm.
constexpr double kCloseShare = 1e-5;
// It gives up after so many values with no digit.
constexpr int kMostBlindPoints = 5;
// There a density counts down to e^-kSlopeDepth of the tail over w.
constexpr double kSlopeDepth = 32;

Part other(Part tail) { return tail == Part::lower ? Part::upper : Part::lower; }

Answer finish(const Estimate& estimate, bool log) {
  const double least = estimate.error < kNoiseError ? kLogUnderflow : kLogFewDigits;
  if (!log && estimate.log + estimate.error < least) return {0, 0};
  if (!log) return {std::exp(estimate.log), estimate.error};
  const bool has_digits = estimate.error < 1e-3 + 1e-13 * std::fabs(estimate.log);
  return {estimate.log, estimate.error / (has_digits ? log_allowance(estimate.log) : 1)};
}

// The relative error of the point at which a tail has this value and this slope in its logarithm.
double error_of_point(const Estimate& tail, double slope) {
  if (tail.error > kNoiseError && tail.log > kDeepestNoise) return std::max(1.0, tail.error);
  // The slope holds over a small share of the logarithm.
  const double share = tail.error / std::max(1.0, -tail.log);
  return share < 0.25 && slope > 0 ? tail.error * (1 + 4 * share) / slope : tail.error;
}

}  // namespace

Distribution::Tails Distribution::tails_at(const Magnitude& w, Part wanted, double floor,
                                           double other_floor) {
  Part tail = Magnitude(law_->rough_shape().centre) < w ? Part::upper : Part::lower;
  Estimate estimate = law_->at(w, tail, tail == wanted ? floor : other_floor);
  if (estimate.log > kLogLarge) {
    tail = other(tail);
    estimate = law_->at(w, tail, tail == wanted ? floor : other_floor);
  }
  estimate.log = std::min(estimate.log, 0.0);
  return {tail, estimate};
}

// There the density is a power, so it is zero or infinite unless that power is 0.
Estimate Distribution::density_at_end(double x) {
  const RoughShape& rough_shape = law_->rough_shape();
  const bool is_near = x == variable_.origin();
  const double power = is_near ? rough_shape.power : variable_.far_power();
  if (power != 1) return {power > 1 ? -kInfinity : kInfinity};
  const Magnitude w = is_near ? Variable::near_end(rough_shape) : variable_.far_end(rough_shape);
  Estimate estimate = law_->at(w, Part::density, -kInfinity);
  estimate.log += variable_.log_slope(w);
  return estimate;
}

Answer Distribution::density(double x, bool log) {
  const double lowest = variable_.lowest();
  const double highest = variable_.highest();
  if (x < lowest || x > highest || std::isinf(x)) return finish(kNothing, log);
  if (x == lowest || x == highest) return finish(density_at_end(x), log);
  const Magnitude w = variable_.to_law(x);
  const double log_slope = variable_.log_slope(w);
  Estimate estimate = law_->at(w, Part::density, log ? -kInfinity : kLogUnderflow - log_slope);
  estimate.log += log_slope;
  return finish(estimate, log);
}

Answer Distribution::probability(double x, const Query& query) {
  if (const bool is_above = x >= variable_.highest(); is_above || x <= variable_.lowest()) {
    return finish({is_above == query.lower_tail ? 0 : -kInfinity}, query.log);
  }
  const Magnitude w = variable_.to_law(x);
  const Part wanted = tail_of(query.lower_tail);
  const Tails tails = query.log ? tails_at(w, wanted, -kInfinity, kLogUnderflow)
                                : tails_at(w, wanted, kLogUnderflow, kLogBelowRounding);
  if (tails.computed == wanted) return finish(tails.estimate, query.log);
  if (!query.log) return {-std::expm1(tails.estimate.log), tails[wanted].error};
  // A method that fails can give two large tails.
  if (tails.estimate.log > kLogLarge) return finish(tails[wanted], true);
  // The logarithm is about minus the small tail.
  return {tails[wanted].log, finish(tails.estimate, false).error};
}

Answer Distribution::quantile(double p, const Query& query) {
  double log_p = query.log ? p : std::log(p);
  Part tail = tail_of(query.lower_tail);
  if (log_p > kLogHalf) {
    log_p = query.log ? log_complement(p) : std::log(1 - p);
    tail = other(tail);
  }
  if (log_p == -kInfinity) {
    return {tail == tail_of(true) ? variable_.lowest() : variable_.highest(), 0};
  }
  const RoughShape& rough_shape = law_->rough_shape();
  if (!variable_.is_two_sided()) return search(tail, log_p, rough_shape.centre, rough_shape.spread);
  const Estimate at_zero = tails_at(Magnitude::zero(), tail, -kInfinity, kLogUnderflow)[tail];
  if (std::fabs(at_zero.log - log_p) <= at_zero.error) return {0, at_zero.error};
  const double side = (at_zero.log < log_p) == (tail == Part::lower) ? 1 : -1;
  const double size = std::max(side * rough_shape.centre, rough_shape.deviation);
  return search(tail, log_p, side * size, rough_shape.deviation / size);
}

// Among the points with the sign of `start`. As a function of log |w|, log(-log P) is close to a
// line in an exponential tail, and bends gently in the others.
Answer Distribution::search(Part tail, double log_p, double start, double radius) {
  const RoughShape shape = law_->rough_shape();
  const auto point = [&](double t) {
    return shape.is_bounded() ? shape.point_at(t) : scaled_exp<double>(t) * start;
  };
  const double direction = (tail == Part::upper) == (start > 0) ? 1 : -1;
  double error = 0;
  std::array side_errors{kInfinity, kInfinity};  // of the last points below and above the quantile
  bool is_close = false;
  int blind_points = 0;
  const Route* route = &routes::kBound;
  const char* weakness = nullptr;
  const double t = find_root(radius, [&](double at) {
    const Magnitude w = point(at);
    const double floor = 2 * log_p - 50;
    const Estimate estimate = tails_at(w, tail, floor, kLogUnderflow)[tail];
    route = &law_->route();
    weakness = law_->weakness();
    const double stretch = shape.log_stretch(w);
    // A slope needs only a few digits, which a higher floor asks for.
    const double slope_floor = std::max(floor, estimate.log - stretch - kSlopeDepth);
    const double log_flow =
        estimate.log < floor ? -kInfinity : law_->at(w, Part::density, slope_floor).log + stretch;
    // Far out, the two logarithms are too large for their difference to mean anything.
    const double slope = estimate.log > -1e9 ? std::exp(log_flow - estimate.log) : kNaN;
    const double miss = std::fabs(estimate.log - log_p);
    // Near 0, a law on the whole line has no slope in log |w|.
    error = error_of_point(estimate, variable_.is_two_sided() ? std::fmax(slope, 1) : slope);
    side_errors[estimate.log < log_p ? 0 : 1] = error;
    is_close = miss < estimate.error - kCloseShare * log_p;
    if (error >= 1 && ++blind_points == kMostBlindPoints) return Tangent{0, kNaN};
    const bool is_noise = miss < kNoiseShare * std::min(estimate.error, 1.0);
    return Tangent{direction * std::log(estimate.log / log_p), slope / -estimate.log, is_noise};
  });
  // Else it has stalled, or closed in on a jump, of which either side may be the wrong one.
  if (!is_close && std::fabs(t) < kWidestSearch) error = std::max(side_errors[0], side_errors[1]);
  const Magnitude w = point(t);
  const double x = variable_.from_law(w);
  // A point that rounds to an end of the support does so wherever near it the quantile lies.
  const bool is_at_end =
      (x == variable_.lowest() || x == variable_.highest()) && error < kNoiseError;
  return {x, is_at_end ? 0 : error * variable_.error_factor(w), route, 0, weakness};
}

std::vector<Answer> Distribution::answer(const Query& query, const std::vector<double>& inputs,
                                         Meter& meter, double setup_work) {
  const auto count = static_cast<double>(inputs.size());
  law_->expect(query.function == Function::quantile ? kQuantilePoints * count : count);
  const auto answer_to = [&](std::size_t i) {
    const double input = inputs[i];
    const Meter::Budget budget(meter, std::exchange(setup_work, 0));
    if (!ncp_.empty()) law_->set_noncentrality(ncp_[i % ncp_.size()]);
    meter.spend(1000);
    Answer found = query.function == Function::density       ? density(input, query.log)
                   : query.function == Function::probability ? probability(input, query)
                                                             : quantile(input, query);
    found.error = std::isnan(found.value) ? kInfinity : infinite_if_nan(found.error);
    if (query.function != Function::quantile) {
      found.route = &law_->route();
      found.weakness = law_->weakness();
    }
    found.work = meter.job_work();
    return found;
  };
  // The extremes go first, so that one table serves all points, which keeps the answers monotone.
  if (inputs.size() > 2) {
    const auto [least, most] = std::minmax_element(inputs.begin(), inputs.end());
    answer_to(least - inputs.begin());
    answer_to(most - inputs.begin());
  }
  std::vector<Answer> answers;
  answers.reserve(inputs.size());
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    meter.set_batch_position(static_cast<double>(i), count);
    answers.push_back(answer_to(i));
  }
  return answers;
}

}  // namespace matpfq
