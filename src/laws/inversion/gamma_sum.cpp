// A weighted sum of independent noncentral gamma variables and a normal one, with the generating
// function
//   M(t) = exp((sigma t)^2 / 2) prod (1 - weight t)^-shape exp(shift weight t / (1 - weight t)).
#include "laws/inversion/gamma_sum.h"

#include <algorithm>
#include <utility>

#include "laws/inversion/inverted_law.h"
#include "matrix/random_matrix.h"
#include "numeric/complex_log.h"
#include "numeric/log_gamma.h"
#include "run/costs.h"
#include "run/failure.h"
#include "run/host.h"

namespace matpfq {

namespace {

using Number = std::complex<double>;

// Factors of one shape share a logarithm, up to this shape, which multiplies their rounding.
constexpr double kSharedShape = 8;
// Below these shapes, in all and on one side, the integrand needs its factor.
constexpr double kSlowShape = 2;
constexpr double kSlightShape = 0.01;
// Within these, the saddle point stays in range.
constexpr double kLeastWeight = 1e-250;
constexpr double kLeastShape = 1e-9;
constexpr double kMostShape = 1e30;
// From so many standard deviations on, only the normal term shows in the logarithm.
constexpr double kPureNormal = 1e40;

struct Term {
  double weight;  // at most 1 in size
  double shape;
  double shift;
  double base = 1;  // 1 - weight t, at the apex
  double rate = 0;  // weight / base
};

class GammaLaw final : public LawInRange {
 public:
  using LawInRange::LawInRange;

  const Route& route() const override { return routes::kGamma; }

 private:
  Estimate in_range(double w, Part part) override {
    const double shape = rough_shape().power;
    // What the rounding of w does. It is capped where only the logarithm is left, and is right.
    const double error = std::min(kEpsilon<double> * std::fabs(w - shape), 1e-4);
    if (part == Part::density) return {gamma_log_density(w, shape), error};
    return {host::gamma_log_tail(w, shape, part == Part::upper), error};
  }
};

class GammaSum final : public Transform {
 public:
  GammaSum(std::vector<Term> terms, double sigma, Meter& meter)
      : terms_(std::move(terms)), sigma_(sigma), meter_(meter), slopes_(terms_.size()) {
    const auto kind = [](const Term& term) { return std::pair(term.weight > 0, term.shape); };
    const auto precedes = [&](const Term& one, const Term& other) {
      return kind(one) < kind(other);
    };
    if (!std::is_sorted(terms_.begin(), terms_.end(), precedes))
      sort_patiently(terms_, precedes, meter);
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      const Term& term = terms_[i];
      double& extreme = term.weight > 0 ? most_ : least_;
      if (std::fabs(term.weight) > std::fabs(extreme)) extreme = term.weight;
      total_shape_ = total_shape_ + term.shape;
      (term.weight > 0 ? size_above_ : size_below_) += term.shape + term.shift;
      if (term.shift > 0) noncentral_.push_back(i);
      if (i + 1 == terms_.size() || kind(term) != kind(terms_[i + 1]) ||
          term.shape > kSharedShape) {
        run_ends_.push_back(i + 1);
      }
    }
  }

  double edge(int side) const override {
    const double weight = side > 0 ? most_ : -least_;
    return weight > 0 ? 1 / weight : kInfinity;
  }

  bool is_two_sided() const override { return sigma_ > 0 || least_ < 0; }
  std::optional<double> far_log(double w) const override {
    const double score = std::fabs(w) / sigma_;
    if (sigma_ == 0 || edge(w > 0 ? 1 : -1) < kInfinity || score < kPureNormal) return std::nullopt;
    return -score / 2 * score;
  }

  Slope move_to(const Apex& apex) override {
    t_ = apex.t;
    const double extreme = t_ > 0 ? most_ : least_;
    Slope slope{sigma_ * (sigma_ * t_), sigma_ * std::fabs(sigma_ * t_)};
    double steepest = 0;
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      Term& term = terms_[i];
      const double product = term.weight * t_;
      term.base = product > 0.5
                      ? (extreme - term.weight) / extreme + std::fabs(term.weight) * apex.gap
                      : 1 - product;
      const double inverse = 1 / term.base;
      term.rate = term.weight * inverse;
      const double part = term.rate * (term.shape + term.shift * inverse);
      slope.value += part;
      slope.gross += std::fabs(part);
      slopes_[i] = std::fabs(term.rate);
      steepest = std::max(steepest, slopes_[i]);
    }
    steepest_ = steepest;
    meter_.spend(costs::kFormFactor * static_cast<double>(terms_.size()));
    return slope;
  }

  double log_value() override {
    DoubleDouble sum = sigma_ * t_ * (sigma_ * t_) / 2;
    for (const Term& term : terms_) {
      const double log = term.base < 0.5 ? std::log(term.base) : std::log1p(-term.weight * t_);
      sum = sum + (term.shift * term.rate * t_ - term.shape * log);
    }
    meter_.spend(costs::kFormFactor * static_cast<double>(terms_.size()));
    return sum.hi;
  }

  // A factor is (1 - z)^-shape exp((shift / base) z / (1 - z)), where z is the rate times the
  // offset.
  Ratio ratio(Number offset) override {
    Number sum = sigma_ * offset * (sigma_ * (t_ + offset / 2.0));
    std::size_t begin = 0;
    for (const std::size_t end : run_ends_) {
      const Term& first = terms_[begin];
      sum -= first.shape * (end == begin + 1 ? log_one_plus(-first.rate * offset)
                                             : log_of_run(begin, end, offset));
      begin = end;
    }
    for (const std::size_t i : noncentral_) {
      const Number z = terms_[i].rate * offset;
      const double norm = std::norm(z);
      sum += terms_[i].shift / terms_[i].base / std::norm(1.0 - z) * (z - norm);
    }
    meter_.spend(costs::kFormFactor * static_cast<double>(terms_.size() + noncentral_.size()) +
                 costs::kComplexLogarithm * static_cast<double>(run_ends_.size()));
    return {sum};
  }

  bool has_factor(double w, double t) const override {
    return sigma_ == 0 && ((w == 0 && total_shape_.hi < kSlowShape) || is_slight(w, t));
  }

  // At w = 0 the integrand falls only like t^-s, for the total shape s. Integration by parts gives
  // it the factor (s + t M' / M) / s for a tail, and that times s / (s - 1) for the density, which
  // falls like 1 / t.
  //
  // If the terms on the apex's side are slight, so is the integral beside the integrand. But
  // without them it would be zero, and that integrand is taken away.
  Number factor(Number offset, double w, bool is_tail) override {
    Number own = 0;  // the two sides' shares of s + t M' / M
    Number other = 0;
    Number log = 0;  // of the own side's part of M
    for (const Term& term : terms_) {
      const Number base = term.base * (1.0 - term.rate * offset);
      const Number pull = term.shift * term.weight * (t_ + offset) / base;
      const bool is_own = (term.weight > 0) == (t_ > 0);
      (is_own ? own : other) += (term.shape + pull) / base;
      if (is_own) log += pull - term.shape * std::log(base);
    }
    meter_.spend(costs::kComplexLogarithm * static_cast<double>(terms_.size()));
    const Number kept = is_slight(w, t_) ? -exp_minus_one(-log) : 1;
    return w == 0 ? (own + kept * other) / (total_shape_ - (is_tail ? 0.0 : 1.0)).hi : kept;
  }

 private:
  bool is_slight(double w, double t) const {
    const double size = t > 0 ? size_above_ : size_below_;
    return w * std::copysign(1.0, t) >= 0 && size > 0 && size < kSlightShape;
  }

  // The factors of positive weights lie below the real line.
  Number log_of_run(std::size_t begin, std::size_t end, Number offset) const {
    LogOfProduct product;
    const bool is_positive = terms_[begin].weight > 0;
    product.multiply(&slopes_[begin], end - begin, steepest_,
                     is_positive ? -std::conj(offset) : offset);
    return is_positive ? std::conj(product.value()) : product.value();
  }

  std::vector<Term> terms_;
  double sigma_;
  Meter& meter_;
  std::vector<std::size_t> run_ends_;  // a run has one sign and one shape
  std::vector<std::size_t> noncentral_;
  DoubleDouble total_shape_ = 0;
  double size_above_ = 0;  // the shapes and shifts of the positive weights
  double size_below_ = 0;
  double most_ = 0;
  double least_ = 0;
  double t_ = 0;
  std::vector<double> slopes_;  // the sizes of the rates
  double steepest_ = 0;
};

// Terms of equal weight add up, and those below the least weight are raised to it. The form is in
// rising order.
std::vector<Term> terms_of(const QuadraticForm& form, double unit) {
  std::vector<Term> terms;
  terms.reserve(form.size());
  for (const ChiSquare& square : form) {
    const double share = square.weight / unit;
    const double weight = std::copysign(std::max(std::fabs(share), kLeastWeight), share);
    if (terms.empty() || terms.back().weight != weight) terms.push_back({weight, 0, 0});
    terms.back().shape += square.df / 2;
    terms.back().shift += square.ncp / 2;
  }
  return terms;
}

RoughShape rough_shape_of(const std::vector<Term>& terms, double sigma) {
  double mean = 0;
  double variance = sigma * sigma;
  double power = sigma > 0 ? kInfinity : 0;
  for (const Term& term : terms) {
    mean += term.weight * (term.shape + term.shift);
    variance += term.weight * term.weight * (term.shape + 2 * term.shift);
    power += term.shape;
  }
  const double deviation = std::sqrt(variance);
  return {mean, std::min(1.0, deviation / std::fabs(mean)), power, deviation};
}

// A law whose least weights were raised. That shows only within their reach of zero, and on a side
// that has no others.
class RaisedWeightsLaw final : public Law {
 public:
  RaisedWeightsLaw(std::unique_ptr<Law> law, const std::vector<Term>& terms)
      : Law(law->rough_shape()), law_(std::move(law)) {
    for (const Term& term : terms) {
      double& side = term.weight > 0 ? above_ : below_;
      side = std::max(side, std::fabs(term.weight));
      if (is_raised(term)) reach_ += kLeastWeight * (1 + term.shape + term.shift);
    }
  }

  static bool is_raised(const Term& term) { return std::fabs(term.weight) == kLeastWeight; }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    Estimate estimate = law_->at(w, part, floor);
    const double shape = rough_shape().power;
    const double power = std::clamp(shape - (part == Part::density ? 1 : 0), 0.0, 1.0);
    const double by_point = (1 + shape) * reach_ / std::fabs(w.value());
    const double by_sides = (1 + shape) * std::pow(reach_ / std::min(above_, below_), power);
    const bool is_alone = (w.mantissa > 0 ? above_ : below_) == kLeastWeight;
    estimate.error += is_alone ? kInfinity : std::min(by_point, by_sides);
    return estimate;
  }
  const Route& route() const override { return law_->route(); }
  void expect(double points) override { law_->expect(points); }

 private:
  std::unique_ptr<Law> law_;
  double above_ = 0;  // the largest weight of each side
  double below_ = 0;
  double reach_ = 0;
};

void check_scale(const std::vector<Term>& terms) {
  for (const Term& term : terms) {
    const char* cause = nullptr;
    if (term.shape < kLeastShape) cause = "a `df` is below 2e-9";
    if (term.shape + term.shift > kMostShape) cause = "a `df` or `ncp` is above 2e30";
    if (cause != nullptr) throw too_large(cause);
  }
}

}  // namespace

Distribution form_distribution(QuadraticForm form, double divisor, Meter& meter, double sigma,
                               bool may_call_host) {
  sort_patiently(
      form, [](const ChiSquare& one, const ChiSquare& other) { return one.weight < other.weight; },
      meter);
  const double least =
      std::min(sigma > 0 ? -sigma : kInfinity, form.empty() ? 0 : form.front().weight);
  const double most =
      std::max(sigma > 0 ? sigma : -kInfinity, form.empty() ? 0 : form.back().weight);
  const double unit = most < 0 ? least : std::max(most, -least);
  const Magnitude rate = Magnitude(divisor / 2) / Magnitude(unit);
  const Variable variable =
      least < 0 && most > 0 ? Variable::two_sided(rate) : Variable::multiple(rate);
  std::vector<Term> terms = terms_of(form, unit);
  meter.spend(costs::kFormFactor * static_cast<double>(form.size()));
  const double own_sigma = sigma > 0 ? std::max(sigma / unit / 2, kLeastWeight) : 0;
  const RoughShape rough_shape = rough_shape_of(terms, own_sigma);
  if (may_call_host && terms.size() == 1 && terms[0].shift == 0 && rough_shape.power > 1e-301 &&
      rough_shape.power < 1e300) {
    return {std::make_unique<GammaLaw>(rough_shape), variable};
  }
  check_scale(terms);
  const auto inverted = [&](std::vector<Term> own) {
    return std::make_unique<InvertedLaw>(
        rough_shape, std::make_unique<GammaSum>(std::move(own), own_sigma, meter));
  };
  if (own_sigma == kLeastWeight) throw too_large("`sigma` is below 1e-250 of the largest weight");
  if (own_sigma > 0 || std::none_of(terms.begin(), terms.end(), RaisedWeightsLaw::is_raised))
    return {inverted(std::move(terms)), variable};
  return {std::make_unique<RaisedWeightsLaw>(inverted(terms), terms), variable};
}

Sampler form_sampler(QuadraticForm form, double divisor, Meter& meter, double sigma) {
  const Cost cost{costs::kVariate * static_cast<double>(form.size()), 0};
  // Terms of both signs may overflow where their sum does not.
  return {[form = std::move(form), divisor, sigma, &meter](double /*ncp*/) {
            auto sum = Scaled<double>(sigma) * (sigma > 0 ? host::draw_normal() / divisor : 0);
            for (const ChiSquare& square : form) {
              const double df = square.df + draw_extra_df(square.ncp);
              const double draw =
                  std::min(host::draw_chi_squared(df), std::numeric_limits<double>::max());
              sum += Scaled<double>(square.weight) * draw / Scaled<double>(divisor);
              meter.spend(costs::kVariate);
            }
            return sum.value();
          },
          cost};
}

}  // namespace matpfq
