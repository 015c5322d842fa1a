#include "laws/distribution.h"

#include <algorithm>

#include "laws/root_finder.h"

namespace matpfq {

namespace {

constexpr double kLogUnderflow = -750;
constexpr double kLogBelowRounding = -40;  // of 1
constexpr double kLogHalf = -0.6931471805599453;
// A point this many powers of two from the centre stands for the end of the support.
constexpr std::int64_t kEndExponent = 4096;
// A search for a quantile asks for about this many points.
constexpr double kQuantilePoints = 5;

Part tail_of(bool lower) { return lower ? Part::lower : Part::upper; }
Part other(Part tail) { return tail == Part::lower ? Part::upper : Part::lower; }

// A logarithm far below 0 is right to more digits than its value.
Answer finish(const Estimate& estimate, bool log) {
  if (!log && estimate.log + estimate.error < kLogUnderflow) return {0, 0};
  if (!log) return {std::exp(estimate.log), estimate.error};
  const bool has_digits = estimate.error < 1e-3 + 1e-13 * std::fabs(estimate.log);
  return {estimate.log, estimate.error / (has_digits ? std::max(1.0, -estimate.log / 100) : 1)};
}

}  // namespace

Distribution::Tails Distribution::tails_at(const Magnitude& w, Part wanted, double floor,
                                           double other_floor) {
  constexpr double kLogLarge = -0.35;  // of 0.7
  Part tail = Magnitude(law_->outline().centre) < w ? Part::upper : Part::lower;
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
  const double power = x == 0 ? law_->outline().power : odds_power_;
  if (power != 1) return {power > 1 ? -kInfinity : kInfinity};
  const Magnitude w(law_->outline().centre, x == 0 ? -kEndExponent : kEndExponent);
  Estimate estimate = law_->at(w, Part::density, -kInfinity);
  estimate.log += x == 0 ? rate_.log_size() : 2 * w.log_size();
  return estimate;
}

Answer Distribution::density(double x, bool log) {
  if (x < 0 || x == kInfinity || (is_odds() && x > 1)) return finish(kNothing, log);
  if (x == 0 || (is_odds() && x == 1)) return finish(density_at_end(x), log);
  const double log_jacobian = is_odds() ? -2 * std::log1p(-x) : rate_.log_size();
  Estimate estimate =
      law_->at(to_law(x), Part::density, log ? -kInfinity : kLogUnderflow - log_jacobian);
  estimate.log += log_jacobian;
  return finish(estimate, log);
}

Answer Distribution::probability(double x, const Query& query) {
  if (x <= 0 || x >= (is_odds() ? 1 : kInfinity)) {
    return finish({(x > 0) == query.lower_tail ? 0 : -kInfinity}, query.log);
  }
  const Part wanted = tail_of(query.lower_tail);
  const Tails tails = query.log ? tails_at(to_law(x), wanted, -kInfinity, kLogUnderflow)
                                : tails_at(to_law(x), wanted, kLogUnderflow, kLogBelowRounding);
  if (tails.computed == wanted) return finish(tails.estimate, query.log);
  if (!query.log) return {-std::expm1(tails.estimate.log), tails[wanted].error};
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
  if (log_p == -kInfinity) return {tail == Part::lower ? 0 : is_odds() ? 1 : kInfinity, 0};
  const Outline& outline = law_->outline();
  // As a function of log w, log(-log P) is close to a line in an exponential tail, and bends gently
  // in the others.
  const auto point = [&](double t) { return scaled_exp<double>(t) * outline.centre; };
  const double direction = tail == Part::upper ? 1 : -1;
  double error = 0;
  const double t = find_root(outline.spread, [&](double at) {
    const Magnitude w = point(at);
    const double floor = 2 * log_p - 50;
    const Estimate estimate = tails_at(w, tail, floor, kLogUnderflow)[tail];
    // A tail that is lost in its noise before it has fallen to p gives nothing to search by.
    if (estimate.error > 0.5 && estimate.log > log_p) {
      error = kInfinity;
      return Tangent{0, kNaN};
    }
    const double log_flow =
        estimate.log < floor ? -kInfinity : law_->at(w, Part::density, floor).log + w.log_size();
    // Far out, the two logarithms are too large for their difference to mean anything.
    const double slope = estimate.log > -1e9 ? std::exp(log_flow - estimate.log) : kNaN;
    error = estimate.error < 1e-3 && slope > 1 ? estimate.error / slope : estimate.error;
    const bool is_noise = std::fabs(estimate.log - log_p) < estimate.error;
    return Tangent{direction * std::log(estimate.log / log_p), slope / -estimate.log, is_noise};
  });
  const Magnitude w = point(t);
  return {(is_odds() ? w / (Magnitude::one() + w) : w / rate_).value(), error};
}

std::vector<Answer> Distribution::answer(const Query& query, const std::vector<double>& inputs,
                                         Meter& meter) {
  const auto count = static_cast<double>(inputs.size());
  law_->expect(query.function == Function::quantile ? kQuantilePoints * count : count);
  const auto answer_to = [&](double input) {
    meter.begin_job();
    meter.spend(1000);
    Answer found = query.function == Function::density       ? density(input, query.log)
                   : query.function == Function::probability ? probability(input, query)
                                                             : quantile(input, query);
    if (std::isnan(found.value) || std::isnan(found.error)) found.error = kInfinity;
    return found;
  };
  // The two ends go first, so that one table serves all points, which keeps the answers monotone.
  if (inputs.size() > 2) {
    const auto [least, most] = std::minmax_element(inputs.begin(), inputs.end());
    answer_to(*least);
    answer_to(*most);
  }
  std::vector<Answer> answers;
  answers.reserve(inputs.size());
  for (const double input : inputs) {
    meter.set_batch_position(static_cast<double>(answers.size()), count);
    answers.push_back(answer_to(input));
  }
  return answers;
}

}  // namespace matpfq
