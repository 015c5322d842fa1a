#include "laws/distribution.h"

#include <algorithm>

#include "laws/root_finder.h"

namespace matpfq {

namespace {

constexpr double kLogUnderflow = -750;
constexpr double kLogBelowRounding = -40;  // of 1
constexpr double kLogHalf = -0.6931471805599453;
// Above this error, a law that can move on to double-double does.
constexpr double kWanted = 3e-10;
// Beyond these, a tail that is a power of w is that power to all digits.
constexpr double kSmallestPoint = 1e-285;
constexpr double kLargestOdds = 1e40;

// log(1 - e^x).
double log_complement(double x) {
  return x > kLogHalf ? std::log(-std::expm1(x)) : std::log1p(-std::exp(x));
}

Part other(Part tail) { return tail == Part::lower ? Part::upper : Part::lower; }

// A logarithm far below 0 is right to more digits than its value.
Answer finish(const Estimate& estimate, bool log) {
  if (!log) return {std::exp(estimate.log), estimate.error};
  return {estimate.log,
          estimate.error / (estimate.error < 1e-3 ? std::max(1.0, -estimate.log / 100) : 1)};
}

}  // namespace

Estimate Distribution::Tails::operator[](Part tail) const {
  if (tail == computed) return estimate;
  const double log = log_complement(estimate.log);
  // A tail with no right digit is known to be below the noise that stands in for it.
  return {log, std::exp(estimate.log - log) * std::min(estimate.error, 1e6)};
}

Estimate Distribution::law_at(const Magnitude& w, Part part, double floor) {
  const double point = w.value();
  const bool is_small = point < kSmallestPoint;
  if (!is_small && !(is_odds() && point > kLargestOdds)) {
    return point < kInfinity ? law_->at(point, part, floor)
                             : Estimate{part == Part::lower ? 0 : -kInfinity};
  }
  const double edge = is_small ? kSmallestPoint : kLargestOdds;
  const Part outer = is_small ? Part::lower : Part::upper;
  const double power =
      (is_small ? law_->outline().power : -odds_power_) - (part == Part::density ? 1 : 0);
  const double fall = power == 0 ? 0 : power * (w / Magnitude(edge)).log_size();
  if (std::isinf(fall) && part == Part::density) return {fall};
  Estimate estimate = law_->at(edge, part == Part::density ? part : outer, floor - fall);
  estimate.log += fall;
  return part == other(outer) ? Tails{outer, estimate}[part] : estimate;
}

Distribution::Tails Distribution::tails_at(const Magnitude& w, Part wanted, double floor,
                                           double other_floor) {
  constexpr double kLogLarge = -0.35;  // of 0.7
  Part tail = Magnitude(law_->outline().centre) < w ? Part::upper : Part::lower;
  Estimate estimate = law_at(w, tail, tail == wanted ? floor : other_floor);
  if (estimate.log > kLogLarge) {
    tail = other(tail);
    estimate = law_at(w, tail, tail == wanted ? floor : other_floor);
  }
  estimate.log = std::min(estimate.log, 0.0);
  return {tail, estimate};
}

Answer Distribution::density(double x, bool log) {
  if (x < 0 || x == kInfinity || (is_odds() && x > 1)) return finish(kNothing, log);
  if (is_odds() && x == 0) {
    if (odds_power_ != 1) return finish({odds_power_ > 1 ? -kInfinity : kInfinity}, log);
    x = 1 / kLargestOdds;
  }
  const double log_jacobian = is_odds() ? -2 * std::log(x) : rate_.log_size();
  Estimate estimate =
      law_at(to_law(x), Part::density, log ? -kInfinity : kLogUnderflow - log_jacobian);
  estimate.log += log_jacobian;
  return finish(estimate, log);
}

Answer Distribution::probability(double x, const Query& query) {
  if (x <= 0 || x >= (is_odds() ? 1 : kInfinity)) {
    return finish({(x > 0) == query.lower_tail ? 0 : -kInfinity}, query.log);
  }
  const Part wanted = law_tail(query.lower_tail);
  const Tails tails = query.log ? tails_at(to_law(x), wanted, -kInfinity, kLogUnderflow)
                                : tails_at(to_law(x), wanted, kLogUnderflow, kLogBelowRounding);
  if (tails.computed == wanted) return finish(tails.estimate, query.log);
  if (!query.log) return {-std::expm1(tails.estimate.log), tails[wanted].error};
  // The logarithm is about minus the small tail, whose digits count down to 1e-20.
  const double small = std::exp(tails.estimate.log);
  const double error =
      small > 1e-20 ? tails.estimate.error : std::min(tails.estimate.error, 1e6) * small;
  return {tails[wanted].log,
          is_refined() || tails.estimate.error < 1 ? error : tails.estimate.error};
}

Answer Distribution::quantile(double p, const Query& query) {
  double log_p = query.log ? p : std::log(p);
  Part tail = law_tail(query.lower_tail);
  if (log_p > kLogHalf) {
    log_p = query.log ? log_complement(p) : std::log(1 - p);
    tail = other(tail);
  }
  if (log_p == -kInfinity) return {tail == law_tail(true) ? 0 : is_odds() ? 1 : kInfinity, 0};
  // An absolute error shows at the centre already; the search itself would wander in the noise.
  const Outline& outline = law_->outline();
  if (!is_refined() && law_->is_difference(tail)) {
    const Estimate centre = law_->at(outline.centre, tail, -kInfinity);
    if (centre.error * std::exp(centre.log - log_p) > 10 * kWanted) return {kNaN, kInfinity};
  }
  // As a function of log w, log(-log P) is close to a line in an exponential tail, and bends gently
  // in the others.
  const auto point = [&](double t) { return scaled_exp<double>(t) * outline.centre; };
  const double direction = tail == Part::upper ? 1 : -1;
  double error = 0;
  const double t = find_root(outline.spread, [&](double at) {
    const Magnitude w = point(at);
    const double floor = 2 * log_p - 50;
    const Estimate estimate = tails_at(w, tail, floor, kLogUnderflow)[tail];
    const double log_flow =
        estimate.log < floor ? -kInfinity : law_at(w, Part::density, floor).log + w.log_size();
    // Far out, the two logarithms are too large for their difference to mean anything.
    const double slope = estimate.log > -1e9 ? std::exp(log_flow - estimate.log) : kNaN;
    error = estimate.error < 1e-3 && slope > 1 ? estimate.error / slope : estimate.error;
    return Tangent{direction * std::log(estimate.log / log_p), slope / -estimate.log};
  });
  const Magnitude w = point(t);
  return {(is_odds() ? Magnitude::one() / (Magnitude::one() + w) : w / rate_).value(), error};
}

std::vector<Answer> Distribution::answer(const Query& query, const std::vector<double>& inputs,
                                         Meter& meter) {
  std::vector<Answer> answers(inputs.size());
  for (std::size_t i = 0; i < inputs.size();) {
    meter.set_batch_position(static_cast<double>(i), static_cast<double>(inputs.size()));
    meter.begin_job();
    meter.spend(1000);
    if (query.function == Function::density) answers[i] = density(inputs[i], query.log);
    if (query.function == Function::probability) answers[i] = probability(inputs[i], query);
    if (query.function == Function::quantile) answers[i] = quantile(inputs[i], query);
    if (std::isnan(answers[i].value) || std::isnan(answers[i].error)) answers[i].error = kInfinity;
    // All the answers come from one precision, which keeps them monotone.
    const bool again = answers[i].error > kWanted && law_->refine();
    i = again ? 0 : i + 1;
  }
  return answers;
}

}  // namespace matpfq
