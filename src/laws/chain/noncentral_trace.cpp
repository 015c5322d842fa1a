#include "laws/chain/noncentral_trace.h"

#include <algorithm>
#include <complex>
#include <utility>

#include "laws/chain/even_rule.h"
#include "laws/chain/ray_saddle.h"
#include "laws/chain/site_chain.h"
#include "laws/core/method_choice.h"
#include "laws/pooled/pooled_method.h"
#include "laws/stepped/law_system.h"

namespace matpfq {

namespace {

// The roughness of a ray's steps in each run.
constexpr std::array kRayRoughness{1e-6, 1e-7, 1e-9, 1e-11};
constexpr double kNoncentralLeftOver = 3e-12;
// Where the integrand has fallen, a ray may be rougher by up to this factor. Its error is about
// this share of its roughness. An integrand that rises again below that is noise.
constexpr double kMostSlack = 100;
constexpr double kRayErrorShare = 1e-3;
// A piece of rays errs by about the square of its roughness, which is the second highest
// coefficient times this.
constexpr double kPieceRoughness = 0.02;
// The sweeps' error in a chain's step, as a share of the run's tolerance, and the least.
constexpr double kChainSweptShare = 1e-5;
constexpr double kFinestChainSweeps = 1e-14;
// The chain takes over where rounding would grow by no more than this power of e, in the first two
// runs, and where its sweeps have no more than so many jumps for each e of |s|.
constexpr double kMostChainLoss = 6;
constexpr double kMostChainJumps = 150;
// With so many states, the chain costs more than a few rays, and neither is kept between points.
constexpr int kManyStates = 500;
// For the forecast: the steps of all rays.
constexpr double kRaySteps = 80;

// On side 1 the variable is the trace, and on side -1 the dimension less that.
class RayInversion final : public VerticalInversion {
 public:
  RayInversion(const Noncentral& problem, const RoughShape& rough_shape, int side,
               std::optional<EvenRule>& like_rule, Meter& meter)
      : VerticalInversion({problem.dim(), side > 0 ? problem.a() : problem.b(),
                           side > 0 ? problem.b() : problem.a(), problem.theta()}),
        problem_(problem),
        rough_shape_(rough_shape),
        side_(side),
        like_rule_(like_rule),
        meter_(meter),
        sites_(problem, false) {}

  void release_large_systems() {
    if (sites_.size() < kManyStates) return;
    chain_steps_.reset();
    ray_.reset();
  }

 private:
  using Number = Complex<double>;

  // There the law is a power, whose factor the inversion finds.
  std::optional<Integral> near_top(DoubleDouble v, Part part) override {
    const double edge = 1 / (kPureMultiple * (1 + chain_.fastest) * (1 + problem_.trace().hi));
    const DoubleDouble distance = DoubleDouble(chain_.dim) - v;
    if (distance.hi >= edge) return std::nullopt;
    const DoubleDouble power = chain_.b * chain_.dim - (part == Part::density ? 1.0 : 0.0);
    Integral found = at(DoubleDouble(chain_.dim) - edge, part, -kInfinity);
    if (distance.hi > 0) found.log_unit += power * (precise_log(distance) - precise_log(edge));
    if (distance.hi <= 0 && power.hi != 0) found.log_unit = -power.hi * kInfinity;
    return found;
  }

  bool has_like_rule(DoubleDouble v) const { return like_rule_ && like_rule_->contour().v == v; }

  void make_ray(const Contour& contour) {
    const int pivot = side_ > 0 ? contour.nearest() : chain_.dim - contour.nearest();
    if (ray_ && ray_->pivot() == pivot) return;
    chain_steps_.reset();
    ray_.emplace(problem_, sites_, pivot, meter_);
  }

  std::optional<Contour> contour_for(DoubleDouble v, double floor) override {
    if (has_like_rule(v)) return like_rule_->contour();
    Contour contour{v, 0, 0, 0, 0, kNoncentralLeftOver, kGoodEstimate / 2};
    make_ray(contour);
    const RaySaddle saddle{problem_, side_, narrowed(1, v), *ray_};
    return saddle.find(rough_shape_, floor, contour) ? std::optional(contour) : std::nullopt;
  }

  // At one site two solutions are like (sqrt(-s) +- sqrt(omega))^(-2b). They part near omega, where
  // the integrand has fallen. The change to the chain's factors cancels too.
  bool is_safe_for_chain(const Contour& contour, double height) const {
    const std::complex<double> t(-side_ * contour.apex, height);
    const std::complex<double> root = std::sqrt(t);
    const double b = problem_.b().hi;
    const double share = std::min(contour.v.hi, chain_.dim - contour.v.hi) / chain_.dim;
    double loss = chain_.dim * std::log1p(2 * share) / 2;
    double jumps = problem_.dim() * std::min(problem_.a().hi, b);
    for (const auto& [omega, count] : problem_.omega) {
      if (root.real() < std::sqrt(omega) / 2)
        loss += count * b * std::log(std::norm(root - std::sqrt(omega)) / (omega / 2 - t.real()));
      jumps += count * b * omega / std::abs(t - omega);
    }
    loss -= std::max(0.0, std::log(problem_.omega.back().value / std::abs(t)));
    const int zeros = problem_.dim() - problem_.rank();
    if (zeros >= kShortestLine) jumps -= zeros * std::min(problem_.a().hi, b);
    return loss < kMostChainLoss / std::max(1, round_) && jumps < kMostChainJumps;
  }

  std::optional<Integrals> shortcut(const Contour& contour, bool is_tail) override {
    restart(contour, 1, 0);
    const auto integrand = [&](double height, double size, bool is_finer) {
      round_ = is_finer ? 2 : 1;
      size_ = std::min(1.0, size);
      const Number turn = ray_to(contour, {contour.apex, height * contour.width});
      return ray_->value(0, ray_unit(contour)).value() * turn;
    };
    std::optional<EvenRule> rule;
    if (has_like_rule(contour.v)) rule = like_rule_->corrected(integrand);
    const double shape = problem_.dim() * problem_.a().hi + problem_.trace().hi;
    const bool has_quick_chain = sites_.size() < kManyStates && is_safe_for_chain(contour, 0);
    if (!rule && shape >= EvenRule::kLeastShape && !has_quick_chain)
      rule = EvenRule::of(contour, integrand);
    if (!rule) return std::nullopt;
    const Integrals found = rule->integrals();
    if (!(found[is_tail ? 0 : 1].error < kGoodEstimate * found[is_tail ? 0 : 1].factor))
      return std::nullopt;
    like_rule_ = std::move(rule);
    return found;
  }

  void restart(const Contour& contour, int round, double tolerance) override {
    make_ray(contour);
    round_ = round;
    tolerance_ = tolerance;
    size_ = 1;
    is_chained_ = false;
    control_ = {kInfinity};
  }

  // Takes the ray to t, and returns the factor from its values to the integrand's.
  Number ray_to(const Contour& contour, Number t) {
    ray_->run(t * side_, kRayRoughness[round_] * std::min(kMostSlack, 1 / size_));
    return unit_at(exact_product(-t.im, contour.offset()));
  }
  static DoubleDouble ray_unit(const Contour& contour) {
    return contour.log_value + (contour.v - contour.nearest()) * contour.apex;
  }

  Verdict find_by_rays(const Contour& contour, Piece& piece) {
    const double before = size_;
    double last = size_;
    for (int j = 0; j < kNodes; ++j) {
      turn_ = ray_to(contour, piece.t[j]);
      set_node(piece.values, j, ray_->value(0, ray_unit(contour)).value() * turn_);
      const double own = modulus(piece.values[j]);
      size_ = std::min(1.0, std::max(own, std::exchange(last, own)));
    }
    piece.size = std::exchange(size_, before);
    const double noise = kRayErrorShare * kRayRoughness[round_];
    piece.is_last = piece.size > before && piece.size < noise;
    const ComplexNodes terms =
        at_nodes<Number>([&](int j) { return piece.values[j] * piece.speeds[j]; });
    const RadauRule& rule = radau_rule();
    const double roughness = rule.roughness_at_nodes(terms.re) + rule.roughness_at_nodes(terms.im);
    const double allowed =
        std::sqrt(tolerance_ * before * piece.speeds[0]) + noise * piece.speeds[0];
    return {roughness / (kPieceRoughness * allowed)};
  }

  Verdict find_by_chain(const Piece& piece) {
    const ComplexNodes s = at_nodes<Number>([&](int j) { return piece.t[j] * side_; });
    const double wanted = kChainSweptShare * tolerance_ / (size_ * piece.speeds.back());
    const double effort = chain_steps_->attempt(s, piece.pace, piece.growth,
                                                std::clamp(wanted, kFinestChainSweeps, 1e-3));
    return {effort > 1 ? kInfinity : 0, effort};
  }

  Piece advance(const Contour& contour, double u, double longest) override {
    if (!is_chained_ && is_safe_for_chain(contour, contour.width * std::sinh(u))) {
      if (u == 0) turn_ = ray_to(contour, contour.apex);
      if (!chain_steps_) chain_steps_.emplace(problem_, sites_, *ray_, meter_);
      chain_steps_->restart(*ray_, ray_unit(contour), turn_);
      is_chained_ = true;
      control_ = {kInfinity};
    }
    Piece piece(contour, u, longest);
    const auto attempt = [&](double length) {
      piece = Piece(contour, u, length);
      return is_chained_ ? find_by_chain(piece) : find_by_rays(contour, piece);
    };
    if (!control_.find(std::sqrt(kEpsilon<double>), longest, attempt))
      throw StepControl::too_short(problem_.description());
    if (is_chained_) piece.size = chain_steps_->accept(piece.values);
    size_ = std::min(1.0, piece.size);
    return piece;
  }

  const Noncentral& problem_;
  RoughShape rough_shape_;
  int side_;
  std::optional<EvenRule>& like_rule_;  // the last one of this law, or of one that pools it
  Meter& meter_;
  Sites sites_;
  std::optional<Ray> ray_;
  std::optional<SiteChain> chain_steps_;

  // Of the present run.
  int round_ = 0;
  double tolerance_ = 0;
  double size_ = 1;  // of the integrand
  Number turn_ = 1;  // that of the last ray
  bool is_chained_ = false;
  StepControl control_{kInfinity};
};

class NoncentralTrace final : public Method {
 public:
  using Rules = std::array<std::optional<EvenRule>, 2>;  // by side

  NoncentralTrace(Noncentral problem, const RoughShape& rough_shape, std::shared_ptr<Rules> rules,
                  Meter& meter)
      : Method(rough_shape),
        problem_(std::move(problem)),
        rules_(std::move(rules)),
        meter_(meter) {}

  const Route& route() const override { return routes::kChain; }
  Cost cost(const Magnitude& /*w*/, Part /*part*/) const override {
    const Cost step = Sites::step_cost(problem_, Ray::kTraits, false);
    return {kOperationCost<Complex<double>> * kRaySteps * step.work, 3 * step.memory};
  }
  void discard() override {
    for (std::optional<RayInversion>& side : sides_) side.reset();
  }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    if (!meter_.allows(cost(w, part))) meter_.refuse(cost(w, part), problem_.description());
    const double v = w.value();
    const bool is_upper = part == Part::density ? v > rough_shape().centre : part == Part::upper;
    std::optional<RayInversion>& side = sides_[is_upper ? 1 : 0];
    if (!side)
      side.emplace(problem_, rough_shape(), is_upper ? 1 : -1, (*rules_)[is_upper ? 1 : 0], meter_);
    const Estimate found =
        side->at(is_upper ? v : DoubleDouble(problem_.dim()) - v, part, floor).estimate();
    side->release_large_systems();
    return found;
  }

 private:
  Noncentral problem_;
  std::shared_ptr<Rules> rules_;
  Meter& meter_;
  std::array<std::optional<RayInversion>, 2> sides_;
};

// Each site is taken as a noncentral beta variable, and their variance is lowered as the null's is.
RoughShape noncentral_trace_shape(const Noncentral& problem) {
  const Chain null(problem.dim(), problem.a(), problem.b(), problem.theta());
  const double a = problem.a().hi;
  const double b = problem.b().hi;
  const auto variance = [&](double omega) {
    const double total = a + b + omega;
    return b / total / total * ((a + omega) / (total + 1) + omega * b / total / total);
  };
  const double mean = problem.sum([&](double omega) { return (a + omega) / (a + b + omega); });
  const double repelled = std::pow(null.deviation(), 2) / (problem.dim() * variance(0));
  return RoughShape::between(0, problem.dim(),
                             std::min(mean, problem.dim() * (1 - kEpsilon<double>)),
                             std::sqrt(repelled * problem.sum(variance)), a * problem.dim());
}

}  // namespace

std::unique_ptr<Method> noncentral_trace(const Noncentral& problem, Meter& meter) {
  const RoughShape shape = noncentral_trace_shape(problem);
  const auto rules = std::make_shared<NoncentralTrace::Rules>();
  const auto law_of = [=, &meter](const Noncentral& own) {
    return std::make_unique<NoncentralTrace>(own, shape, rules, meter);
  };
  auto law = std::make_unique<MethodChoice>(shape, meter);
  law->add(law_of(problem));
  law->add(pooled_noncentral(problem, shape, problem.trace_pole(), law_of, meter));
  return law;
}

}  // namespace matpfq
