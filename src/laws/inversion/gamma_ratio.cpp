#include "laws/inversion/gamma_ratio.h"

#include <utility>

#include "laws/inversion/inverted_law.h"
#include "numeric/complex_log.h"
#include "numeric/log_gamma.h"

namespace matpfq {

namespace {

// The leading terms of Stirling's formula cancel exactly, and leave z^-fall. So nothing large is
// computed, at any degrees of freedom.
class GammaRatioTransform final : public Transform {
 public:
  GammaRatioTransform(const GammaRatio& ratio, Meter& meter) : meter_(meter) {
    DoubleDouble pole = 0;
    DoubleDouble fall = 0;
    for (const GammaFactor& factor : ratio.factors) {
      const DoubleDouble place = ratio.theta * factor.row / factor.scale;
      if (factor.power > 0 && (place - pole).hi > 0) pole = place;
      fall += (ratio.theta * factor.row + 0.5) * factor.power;
    }
    for (const GammaFactor& factor : ratio.factors) {
      if (factor.power == 0) continue;
      const DoubleDouble shift = ratio.theta * factor.row;
      const double base = (factor.scale * pole - shift).hi;
      terms_.push_back({factor.scale.hi,
                        base > kEpsilon<double> * kEpsilon<double> * 16 * shift.hi ? base : 0,
                        -shift.hi, factor.power});
      rounding_ += kEpsilon<double> * std::fabs(factor.power) * (1 + shift.hi);
    }
    pole_ = pole.hi;
    fall_ = fall.hi;
    edge_ = (ratio.origin - pole).hi;
    at_origin_ = rests(edge_).real();
  }

  double fall() const { return fall_; }
  double edge(int side) const override { return side > 0 ? edge_ : kInfinity; }

  Slope move_to(const Apex& apex) override {
    t_ = apex.t;
    gap_ = t_ > 0 ? apex.gap : edge_ - t_;
    const double step = kSlopeStep * gap_;
    const std::complex<double> near = rests({gap_, -step});
    at_apex_ = near.real();
    const double slope = fall_ / (pole_ + gap_) + near.imag() / step;
    return {slope, slope};
  }

  double log_value() override {
    const double share = t_ / (pole_ + edge_);
    return at_apex_ - at_origin_ -
           fall_ * (share < 0.5 ? std::log1p(-share) : std::log((pole_ + gap_) / (pole_ + edge_)));
  }

  Ratio ratio(std::complex<double> offset) override {
    return {rests(gap_ - offset) - at_apex_ - fall_ * log_one_plus(-offset / (pole_ + gap_)),
            rounding_};
  }

 private:
  struct Term {
    double scale;
    double base;  // the argument at the pole
    double shift;
    double power;
  };

  // At this distance from the pole.
  std::complex<double> rests(std::complex<double> gap) const {
    std::complex<double> sum = 0;
    for (const Term& term : terms_) {
      sum += term.power *
             log_gamma_rest(term.base + term.scale * gap, term.scale * (pole_ + gap), term.shift);
    }
    meter_.spend(costs::kGammaFactor * static_cast<double>(terms_.size()));
    return sum;
  }

  Meter& meter_;
  std::vector<Term> terms_;
  double pole_ = 0;  // the z of the nearest
  double fall_ = 0;
  double edge_ = 0;
  double rounding_ = 0;
  double at_origin_ = 0;
  double t_ = 0;
  double gap_ = 0;
  double at_apex_ = 0;
};

}  // namespace

std::unique_ptr<Law> gamma_ratio_law(const GammaRatio& ratio, Meter& meter) {
  auto transform = std::make_unique<GammaRatioTransform>(ratio, meter);
  const RoughShape rough_shape = transform->rough_shape(transform->fall());
  return std::make_unique<InvertedLaw>(rough_shape, std::move(transform));
}

}  // namespace matpfq
