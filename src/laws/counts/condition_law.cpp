// The condition number c, as an integral over the largest eigenvalue t of the chance that the
// others lie above t / c. Methods for the laws, "The condition number".
#include "laws/counts/count_laws.h"
#include "numeric/bisection.h"
#include "numeric/log_gamma.h"

namespace matpfq {

namespace {

// The trapezoid rule's relative error, and the share of the sum at which a term is its last.
constexpr double kRuleError = 1e-12;
constexpr double kLastTerm = 1e-13;
// The terms beyond that one add up to less than so many of it.
constexpr double kTermsLeft = 10;
// The usual number of terms for each cube root of the dimension; noise ends at the second.
constexpr double kUsualTerms = 20;
constexpr double kMostTerms = 300;
// Below this log c, times the root of the trace's shape, the law is a power of log c to 1e-13.
constexpr double kPowerRange = 1e-6;

// The trace is a gamma variable, independent of the ratios. So the integrand in log t is a mixture
// of shifts of the density of its logarithm, and has no larger a Fourier transform.
double trapezoid_step(double shape) {
  constexpr int kHalvings = 12;
  const double highest = 10 * std::sqrt(shape) + 30;
  const double log_most = std::log(kRuleError / 2) + real_log_gamma(shape);
  return 2 * kPi.hi / first_beyond(0, highest, kHalvings, [&](double frequency) {
           return log_gamma(ComplexDD(shape, frequency)).re < log_most;
         });
}

class ConditionIntegral {
 public:
  ConditionIntegral(const WhiteEnsemble& ensemble, Meter& meter)
      : chances_(ensemble, meter),
        dim_(ensemble.dim),
        mean_(ensemble.gathering_power(dim_, ensemble.powers.near) / dim_),
        step_(trapezoid_step(mean_ * dim_)),
        power_((dim_ - 1) * (1 + ensemble.beta / 2.0 * dim_)),
        top_(ensemble.rough_shape(1, meter)),
        bottom_(ensemble.rough_shape(dim_, meter)) {}

  RoughShape rough_shape() const {
    const double excess = top_.centre / bottom_.centre - 1;
    const double spread = std::hypot(top_.spread, bottom_.spread) * (1 + 1 / excess);
    return {excess, std::min(1.0, spread), power_};
  }

  Estimate at(const Magnitude& w, Part part, int bits) {
    const double least = kPowerRange / std::sqrt(mean_ * dim_);
    const bool is_near = part != Part::upper && w < Magnitude(least);
    const WidePoint ratio = (is_near ? WidePoint(least) : w.as<DoubleDouble>()) + WidePoint::one();
    if (is_near && near_one_.count({part, bits}) == 0)
      near_one_[{part, bits}] = integral(ratio, part, bits);
    Estimate estimate =
        (is_near ? near_one_[{part, bits}] : integral(ratio, part, bits)).estimate();
    estimate.error += kRuleError;
    if (part == Part::density) estimate.log -= (w + Magnitude::one()).log_size();
    if (is_near) {
      const double log_share = w.log_size() - w.value() / 2 - std::log(std::log1p(least));
      estimate.log += (power_ - (part == Part::density ? 1 : 0)) * log_share;
    }
    return estimate;
  }

 private:
  // The middle of the spectrum moves from the mean to its usual place as it is given room.
  double likely_top(double inverse_ratio) const {
    const double middle = (top_.centre + bottom_.centre) / 2;
    const double room = (1 - inverse_ratio) / (1 + inverse_ratio) / (top_.centre / middle - 1);
    return 2 * (mean_ + (middle - mean_) * std::min(1.0, room * room)) / (1 + inverse_ratio);
  }

  // The terms have one peak. They are summed outwards from it.
  Chance integral(const WidePoint& ratio, Part part, int bits) {
    const double start = likely_top(1 / ratio.size().value());
    const double scale = std::cbrt(dim_);
    Event event{part == Part::upper ? Event::Kind::outside : Event::Kind::inside,
                {},
                {},
                part == Part::density ? 2 : 1,
                kUsualTerms * scale};
    std::map<int, Chance> terms;
    const auto term = [&](int node) -> const Chance& {
      const auto [place, is_new] = terms.try_emplace(node);
      if (!is_new) return place->second;
      event.high = scaled_exp<DoubleDouble>(exact_product(step_, node)) * start;
      event.low = *event.high / ratio;
      place->second = chances_.of(event, bits)[0];
      event.terms = 2;  // the whole has been allowed
      return place->second;
    };
    int peak = 0;
    for (int stride = 1; stride > 0 && static_cast<double>(terms.size()) < kMostTerms;) {
      const int side = term(peak).bound() < term(peak + stride).bound()   ? 1
                       : term(peak).bound() < term(peak - stride).bound() ? -1
                                                                          : 0;
      peak += side * stride;
      stride = side == 0 ? stride / 2 : std::min(2 * stride, dim_);
    }
    Chance sum = term(peak);
    for (const int side : {1, -1}) {
      int node = peak;
      do {
        sum = sum + term(node += side);
        if (std::abs(node - peak) > kMostTerms * scale) return {};
      } while (sum.bound() * kLastTerm < term(node).bound());
      sum.error += term(node).bound() * kTermsLeft;
    }
    return sum * Magnitude(step_);
  }

  Chances chances_;
  int dim_;
  double mean_;  // of an eigenvalue
  double step_;
  double power_;
  RoughShape top_;
  RoughShape bottom_;
  std::map<std::pair<Part, int>, Chance> near_one_;  // by the bits too
};

}  // namespace

std::unique_ptr<Law> condition_law(const WhiteEnsemble& ensemble, Meter& meter) {
  const auto integral = std::make_shared<ConditionIntegral>(ensemble, meter);
  const auto at = [integral](const Magnitude& w, Part part, int bits) {
    return integral->at(w, part, bits);
  };
  return rising_law(integral->rough_shape(), at, true, meter);
}

}  // namespace matpfq
