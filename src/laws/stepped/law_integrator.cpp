#include "laws/stepped/law_integrator.h"

#include <algorithm>
#include <utility>

namespace matpfq {

namespace {

// So many levels add a step's rounding once more to its roughness. Steps that took that for their
// own would shrink without end.
constexpr double kLevelsPerNoise = 500;
constexpr double kSweepTolerance = 1e-14;
// The body is passed when the solution is this close to a multiple of the means over all matrices.
constexpr double kPastBody = 0.1;
// The difference that is taken there magnifies the rounding, the more the later it comes. So from
// this rounding on, the steps through the body take at most this share of its width.
constexpr double kTellingRounding = 1e-12;
constexpr double kBodyWidths = 4;
constexpr double kShareOfBody = 0.25;
// Over a step this short, w cannot come from beyond a double to a size that counts.
constexpr double kShortStep = 10;
// A law that needs steps below this is steep enough to feel the rounding of w.
constexpr double kFineStep = 1e-3;

}  // namespace

LawIntegrator::LawIntegrator(const LawSystem& system, std::unique_ptr<LawEquations> equations,
                             const RoughShape& rough_shape, const Magnitude& from, Meter& meter)
    : Integrator(from),
      system_(system),
      rough_shape_(rough_shape),
      meter_(meter),
      equations_(std::move(equations)),
      stepper_(equations_->step_system(meter), meter),
      control_{rough_shape.spread / std::cbrt(system.dim() + 1)},
      perturbation_(stepper_.system().levels),
      kind_(system.is_cumulative ? StepSolution::Kind::behind : StepSolution::Kind::density),
      is_far_(from.value() > system.far_from),
      spare_(stepper_.states()) {
  const FrozenStart start = equations_->start(from.value(), is_far_);
  stepper_.growth = LevelGrowth(std::vector<double>(stepper_.levels(), start.growth));
  stepper_.start_from(start.values);
}

// At the end of an attempt. Ahead, a state may be far smaller than what it is the difference of.
double LawIntegrator::size_of(int s) const {
  if (!is_ahead()) return stepper_.end(s);
  const double whole = stepper_.end(0) * spare_[s].back();
  return whole > 0 ? std::max(whole, stepper_.end(s)) : whole;
}

// The relative rounding of one step.
double LawIntegrator::noise(double length) const {
  const auto coupling = [&](double w) {
    const Factors at = factors_at(system_, w);
    return at.u * at.v;
  };
  const double share =
      std::max(coupling(w_[0]), coupling(w_.back())) / coupling(rough_shape_.centre);
  return kEpsilon<double> * (4 + 2 * std::fabs(stepper_.exponent(0)(1)) +
                             length * system_.cancelling_rate * std::min(1.0, share));
}

Magnitude LawIntegrator::position_after(double length) const {
  const double way = system_.direction * length;
  return length < kFineStep ? position_ + position_ * std::expm1(way)
                            : position_ * scaled_exp<double>(way);
}

// The nearest length that ends on a double. Rounded ends would add up, times the law's slope.
double LawIntegrator::snapped(double length) const {
  if (length >= kFineStep) return length;
  return std::fabs(std::log1p(((position_after(length) - position_) / position_).value()));
}

Verdict LawIntegrator::attempt(double length) {
  if (!meter_.allows(system_.step_cost))
    meter_.refuse(system_.step_cost, system_.description + " need too many steps", system_.advice);
  w_ = at_nodes<double>([&](int j) {
    const double way = system_.direction * length * Stepper<double>::place(j);
    return length < kShortStep ? position_.value() * std::exp(way)
                               : (position_ * scaled_exp<double>(way)).value();
  });
  equations_->set_rates(w_, length, is_far_, stepper_);
  stepper_.set_up(length);
  if (is_ahead()) find_whole_means(length);
  const double rounding = noise(length);
  const double effort =
      stepper_.solve(std::max({kSweepTolerance, perturbation_.allowed_error(), rounding}),
                     is_ahead() ? spare_.data() : nullptr);
  if (effort > 1) return {kInfinity, effort};

  double worst = 0;
  for (int s = 0; s < stepper_.states(); ++s) {
    const double size = size_of(s);
    if (!(size > 0)) return {kInfinity, effort};
    if (const double rough = stepper_.roughness(s) / size; !(rough <= worst)) worst = rough;
  }
  double first = stepper_.roughness(0);
  if (is_ahead()) {
    const double fall =
        std::fabs(stepper_.exponent(0)(1)) + (is_far_ ? system_.decay.hi * length * w_[0] : 0);
    first +=
        radau_rule().roughness_at_nodes(stepper_.solver().removal(stepper_.values())) / (1 + fall);
  }
  first /= std::min(stepper_.start()[0], stepper_.end(0));
  error_ = first + rounding;
  const double noise_room = (2 + system_.dim() / kLevelsPerNoise) * rounding;
  const double tolerance = is_settled() ? kSolutionRoughness + noise_room : kInfinity;
  return {std::max(worst / perturbation_.state_tolerance(rounding), first / tolerance), effort};
}

void LawIntegrator::settle_within(double way) {
  if (const double steps = perturbation_.fewest_steps(); steps > 0)
    control_.length = std::min(
        control_.length, std::max(way / (steps + 1), StepControl::kLeastFactor * control_.length));
}

bool LawIntegrator::has_passed_body() const {
  for (int s = 1; s < stepper_.states(); ++s) {
    const double ratio = spare_[s].back() * stepper_.end(0) / stepper_.end(s);
    if (!(std::fabs(ratio - 1) < kPastBody)) return false;
  }
  return true;
}

void LawIntegrator::accept(double length) {
  stepper_.record_growth();
  const bool was_settled = is_settled();
  if (!was_settled) perturbation_.follow(stepper_, spare_.data());
  if (kind_ == StepSolution::Kind::behind) find_whole_means(length);
  if (kind_ == StepSolution::Kind::behind && has_passed_body()) {
    kind_ = StepSolution::Kind::ahead;
    has_overshot_ = !was_settled;
    stepper_.growth.forget();
    control_.length = StepControl::kLeastFactor * length;
    const int last = stepper_.states() - 1;
    const double multiple = stepper_.end(last) / spare_[last].back();
    for (int s = 0; s < last; ++s)
      stepper_.values()[s].back() = multiple * spare_[s].back() - stepper_.end(s);
    turn_error_ = noise(rough_shape_.spread) * std::fabs(multiple / stepper_.end(0));
    stepper_.values()[last].back() = 0;
  }
  std::vector<double> sizes(is_ahead() ? stepper_.states() : 0);
  for (std::size_t s = 0; s < sizes.size(); ++s) sizes[s] = size_of(s);
  stepper_.accept(sizes);

  position_ = position_after(length);
  const double w = position_.value();
  if (is_far_ != (w > system_.far_from)) {
    is_far_ = !is_far_;
    const DoubleDouble change = is_far_ ? system_.decay : -system_.decay;
    stepper_.growth.add_decay(change.hi, w, system_.direction);
    far_scale_ += change * w;
  }
}

StepSolution LawIntegrator::step() {
  const double from_centre = rough_shape_.place_of(position_);
  double longest = longest_step(from_centre, from_centre < 0 || system_.is_bounded);
  const double width = rough_shape_.spread;
  if (kind_ == StepSolution::Kind::behind && std::fabs(from_centre) < kBodyWidths * width &&
      kEpsilon<double> * width * system_.cancelling_rate > kTellingRounding)
    longest = std::min(longest, kShareOfBody * width);
  const std::optional<double> found = control_.find(
      kEpsilon<double>, longest, [this](double tried) { return attempt(snapped(tried)); });
  if (!found) throw StepControl::too_short(system_.description);
  const double length = snapped(*found);
  StepSolution solution{kind_,
                        position_,
                        length,
                        system_.direction,
                        stepper_.log_unit(0) + far_scale_,
                        is_far_ ? system_.decay : 0,
                        stepper_.exponent(0)};
  solution.error = error_ + std::exchange(turn_error_, 0);
  (kind_ == StepSolution::Kind::density ? solution.flow : solution.level) =
      Interpolant(stepper_.values()[0], stepper_.start().data());
  if (is_ahead()) {
    Nodes flow = stepper_.solver().removal(stepper_.values());
    for (double& rate : flow) rate /= length;
    solution.flow = Interpolant(flow);
  }
  accept(length);
  return solution;
}

}  // namespace matpfq
