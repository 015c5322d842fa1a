#include "laws/series/positive_series.h"

#include <algorithm>

#include "run/costs.h"
#include "run/failure.h"

namespace matpfq {

namespace {

constexpr double kNegligible = 1e-18;
// The terms fall like Poisson's, or a negative binomial's, so this many standard deviations pass
// kNegligible. The latter ends like z^k, of which this many powers of e do.
constexpr double kDeviations = 9;
constexpr double kGeometricDepth = 40;

}  // namespace

Cost PositiveSeries::cost(const Magnitude& w, Part /*part*/) const {
  const double mean = w.value() * form_.decay.hi;
  const double odds = form_.is_bounded ? w.value() : 0;
  const double terms = std::max(0.0, mean - form_.power.hi) + form_.shift * std::sqrt(mean) +
                       kDeviations * (std::sqrt(mean * (1 + odds)) + 2) + kGeometricDepth * odds;
  const double unknown = terms - (log_constant_ ? static_cast<double>(ratios_.size()) : 0);
  const Cost term = term_cost();
  return {std::max(0.0, unknown) * term.work + terms * costs::kLawTermAtPoint * points(),
          term.memory + sizeof(double) * terms};
}

Estimate PositiveSeries::at(const Magnitude& w, Part part, double /*floor*/) {
  constexpr int kRescale = 500;  // bits
  if (!log_constant_) {
    ratios_.clear();
    log_constant_ = start();
  }
  const DoubleDouble divisor = DoubleDouble(1) + (form_.is_bounded ? w.value() : 0);
  const double point = (DoubleDouble(w.value()) / divisor).hi;
  const DoubleDouble mean = form_.decay * w.value();
  const double lead = (form_.power - mean).hi;
  // Term k has the slope (k + lead) / divisor in log w.
  double term = 1;
  double sum = 1;
  double flow = lead;
  double halvings = 0;
  double k = 0;
  for (std::size_t i = 0; !(term * divisor.hi < kNegligible * sum && k + lead > 0); ++i) {
    if (i == ratios_.size()) {
      meter_.set_position("term", k, 0);
      ratios_.push_back(next_ratio());
      if (!(ratios_.back() < kInfinity)) throw too_large("the series leaves the range of a double");
    }
    term *= ratios_[i] * point;
    sum += term;
    flow += term * (++k + lead);
    if (sum < power_of_two(kRescale)) continue;
    for (double* value : {&term, &sum, &flow}) *value *= power_of_two(-kRescale);
    halvings += kRescale;
  }
  meter_.spend(costs::kLawTermAtPoint * k);
  const DoubleDouble log_w = precise_log(w.mantissa) + kLog2 * static_cast<double>(w.exponent);
  const DoubleDouble fall =
      form_.is_bounded ? (form_.power + form_.decay) * precise_log(divisor) : mean;
  const double log =
      (*log_constant_ + form_.power * log_w - fall + kLog2 * halvings + precise_log(sum)).hi;
  const double error = kEpsilon<double> * (4 + 4 * k + std::fabs(log));
  if (part == Part::lower) return {std::min(log, 0.0), error};
  if (part == Part::upper) return complement({std::min(log, -error), error});
  // Terms near the largest have nearly the same error, which drops out of the slope.
  const double noise = kEpsilon<double> * (4 + mean.hi * divisor.hi);
  const double slope = std::max(flow / sum, noise);
  return {log + std::log(slope / divisor.hi) - log_w.hi, error + noise / slope};
}

}  // namespace matpfq
