#include "laws/stepped/trace_integrator.h"

#include <algorithm>
#include <utility>

#include "laws/stepped/stepped_law.h"
#include "laws/stepped/trace_system.h"

namespace matpfq {

namespace {

// Beyond this size the noise is not small.
constexpr double kOverwhelmingNoise = 0.3;
// Noise above the first size has been amplified, and is then less sure by up to this factor.
constexpr double kPlainNoise = 1e-11;
constexpr double kAmplifiedMargin = 50;
// Steps this short, in widths of the body, have met a zero of a spoilt solution.
constexpr double kSpoiltLength = 1e-9;
// The error of a step is far below its roughness, and that of its equations must be too.
constexpr double kShareOfRoughness = 1e-4;
// Sweeps in doubles get no further than this.
constexpr double kSweptEquations = 1e-14;
// A table spans about so many widths of the body.
constexpr double kTraceWidths = 30;
// The share of the jumps that holds the sweeps back, as measured.
constexpr double kFeltJumps = 0.1;

template <class Real>
class TraceIntegrator final : public Integrator {
 public:
  TraceIntegrator(Noncentral problem, bool is_direct, const RoughShape& rough_shape,
                  const Magnitude& from, double roughness, Meter& meter)
      : Integrator(from),
        problem_(std::move(problem)),
        system_(problem_, is_direct),
        rough_shape_(rough_shape),
        roughness_(roughness),
        sweep_tolerance_(is_direct || kIsDoubleDouble<Real> ? 0 : kSweptEquations),
        meter_(meter),
        precise_position_(from.template as<DoubleDouble>()),
        stepper_(system_.step_system<Real>(meter), meter),
        control_{rough_shape.spread},
        perturbation_(stepper_.system().levels),
        spare_(stepper_.states()),
        sizes_(stepper_.states()) {
    system_.start(from.value(), stepper_);
  }

  bool is_settled() const override { return perturbation_.is_settled(); }

  StepSolution step() override {
    const double longest = longest_step(rough_shape_.place_of(position_), true);
    if (!has_digits_) return guess(longest);
    const std::optional<double> length =
        control_.find(is_settled() ? kSpoiltLength * rough_shape_.spread : kEpsilon<double>,
                      longest, [this](double tried) { return attempt(tried); });
    if (!length && !is_settled()) throw StepControl::too_short(problem_.description());
    if (!length || noise_.first > kOverwhelmingNoise) return guess(longest);
    StepSolution solution{
        StepSolution::Kind::density, position_, *length, 1, stepper_.log_unit(0), 0,
        stepper_.exponent(0)};
    const auto start = convert<double>(stepper_.start()[0]);
    solution.flow = Interpolant(first_values(), &start);
    solution.error = error_;
    if (is_settled()) {
      perturbation_.accept_noise();
    } else {
      perturbation_.follow(stepper_, spare_.data());
    }
    stepper_.record_growth();
    stepper_.accept(sizes_);
    precise_position_ = precise_position_ * scaled_exp<DoubleDouble>(*length);
    position_ = precise_position_.template as<double>();
    return solution;
  }

 private:
  Nodes first_values() const {
    return at_nodes<double>([&](int j) { return convert<double>(stepper_.values()[0][j]); });
  }

  // The part in which one root has left the rest falls at least as fast as the far tail. While the
  // whole still steepens, that part may gain on it unseen.
  double hidden_growth(double length) const {
    const double slope = stepper_.exponent(0).slope(1);
    const bool steepens = slope < stepper_.exponent(0).slope(0);
    return steepens && stepper_.states() > 1 ? -slope - problem_.null.outer_power() * length : 0;
  }

  Verdict attempt(double length) {
    meter_.require({costs::line_state(1, true) * stepper_.states(), 0},
                   "`dim` is too high for a point so far from the body of the law");
    TraceSystem::set_rates(precise_position_, length, stepper_);
    stepper_.set_up(length);
    const double hidden = hidden_growth(length);
    if (hidden > StepControl::kMostHiddenGrowth) return {0, 0, hidden};
    const double wanted = is_settled() ? kShareOfRoughness * roughness_ : kSolutionRoughness;
    const double swept = sweep_tolerance_ * (1 + std::fabs(stepper_.exponent(0)(1)) / kNodes);
    const double effort =
        stepper_.solve(std::max({wanted, swept, swept > 0 ? perturbation_.allowed_error() : 0}));
    if (effort > 1) return {kInfinity, effort};
    TraceSystem::find_sizes(stepper_, sizes_);
    double worst = 0;
    for (int s = 0; s < stepper_.states(); ++s) {
      // With a noncentrality, a later state may change its sign while the start is forgotten.
      const bool may_turn = s > 0 && !problem_.omega.empty();
      if (!((may_turn ? sizes_[s] : convert<double>(stepper_.end(s))) > 0)) return {kInfinity};
      const double size = std::max(sizes_[s], may_turn ? modulus(stepper_.start()[s]) : 0);
      worst = std::max(worst, stepper_.roughness(s) / size);
    }
    const double growth = 4 + 2 * std::fabs(stepper_.exponent(0)(1));
    if (!is_settled())
      return {worst / perturbation_.state_tolerance(kEpsilon<double> * growth), effort};
    const std::optional<Perturbation::Noise> noise =
        perturbation_.try_noise(stepper_, spare_.data(), swept);
    if (!noise) return {kInfinity, kInfinity};
    noise_ = *noise;
    const auto start = convert<double>(stepper_.start()[0]);
    const double first = radau_rule().roughness(first_values(), start) /
                         std::min(start, convert<double>(stepper_.end(0)));
    const double rounding = kEpsilon<double> * growth + swept + noise_.first;
    error_ =
        first + rounding + noise_.first * std::min(kAmplifiedMargin, noise_.first / kPlainNoise);
    const double tolerance = roughness_ + 2 * (kEpsilon<Real> * growth + swept +
                                               (kIsDoubleDouble<Real> ? 0 : noise_.worst));
    return {std::max(worst / tolerance, first / (kSolutionRoughness + 2 * rounding)), effort,
            hidden};
  }

  // Once the digits are gone, the tail goes on as the power that it ends in.
  StepSolution guess(double length) {
    has_digits_ = false;
    StepSolution solution{StepSolution::Kind::density,     position_, length, 1,
                          stepper_.log_unit(0) + guessed_, 0,         {}};
    solution.exponent.coefficients[0] = -problem_.null.outer_power() * length;
    solution.flow = Interpolant(
        at_nodes<double>([&](int /*node*/) { return convert<double>(stepper_.start()[0]); }));
    solution.error = kMostError;
    guessed_ += solution.exponent(1);
    position_ = position_ * scaled_exp<double>(length);
    return solution;
  }

  Noncentral problem_;
  TraceSystem system_;
  RoughShape rough_shape_;
  double roughness_;
  double sweep_tolerance_;
  Meter& meter_;
  Scaled<DoubleDouble> precise_position_;
  Stepper<Real> stepper_;
  StepControl control_;
  Perturbation perturbation_;
  std::vector<Nodes> spare_;
  // Of the last attempt.
  std::vector<double> sizes_;
  Perturbation::Noise noise_{0, 0};
  double error_ = 0;
  bool has_digits_ = true;
  double guessed_ = 0;  // the logarithm of the fall since
};

class TraceSteps final : public SteppedLaw {
 public:
  TraceSteps(const RoughShape& shape, const LawSystem& like, Meter& meter,
             IntegratorMaker integrator_from, double work)
      : SteppedLaw(shape, like, meter, std::move(integrator_from)), work_(work) {}

  const Route& route() const override { return work_ > 1 ? routes::kWideSteps : routes::kSteps; }
  const char* weakness() const override {
    return "in this dimension the tail beyond that point comes from a part of the law that is lost "
           "in rounding";
  }
  Cost cost(const Magnitude& w, Part part) const override {
    const Cost plain = SteppedLaw::cost(w, part);
    return {work_ * plain.work, plain.memory};
  }

 private:
  double work_;
};

// The sum of the roots feels its extra sites, and in a large trace the pairs of roots.
double trace_jumps(const Noncentral& problem, double t) {
  const double trace = problem.trace().hi;
  const int zeros = problem.dim() - problem.rank();
  const int swept = zeros < kShortestLine ? problem.dim() : problem.rank();
  return kFeltJumps * Sites::crowding(problem) *
         (std::min(trace, std::sqrt(trace * problem.b().hi * t)) +
          (swept * problem.a().hi + trace) / (1 + 1 / t));
}

}  // namespace

std::unique_ptr<Method> trace_steps(const Noncentral& problem, const RoughShape& rough_shape,
                                    const TracePrecision& precision, Meter& meter) {
  // Its steps start and cost much as those of the largest root do.
  LawSystem plan = system_of(problem.null);
  plan.far_power = problem.null.outer_power();
  const double jumps = kTraceWidths * rough_shape.spread * trace_jumps(problem, rough_shape.centre);
  const bool is_direct =
      problem.omega.empty() || Sites::prefers_direct(problem, TraceSystem::kTraits, jumps);
  if (!problem.omega.empty()) {
    plan.step_cost = Sites::step_cost(problem, TraceSystem::kTraits, is_direct);
    plan.jumps = [problem, is_direct](double w) { return is_direct ? 0 : trace_jumps(problem, w); };
    plan.description = problem.description();
  }
  const auto integrator_from = [=, &meter](const LawSystem& /*plan*/,
                                           const Magnitude& from) -> std::unique_ptr<Integrator> {
    if (precision.is_wide) {
      return std::make_unique<TraceIntegrator<DoubleDouble>>(problem, is_direct, rough_shape, from,
                                                             precision.roughness, meter);
    }
    return std::make_unique<TraceIntegrator<double>>(problem, is_direct, rough_shape, from,
                                                     precision.roughness, meter);
  };
  return std::make_unique<TraceSteps>(rough_shape, plan, meter, integrator_from, precision.work);
}

}  // namespace matpfq
