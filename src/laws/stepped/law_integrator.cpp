#include "laws/stepped/law_integrator.h"

#include <algorithm>
#include <utility>

#include "laws/stepped/frozen_start.h"

namespace matpfq {

namespace {

// So many levels add a step's rounding once more to its roughness. Steps that took that for their
// own would shrink without end.
constexpr double kLevelsPerNoise = 500;
constexpr double kSweepTolerance = 1e-14;
// The body is passed when the solution is this close to a multiple of the means over all matrices.
constexpr double kPastBody = 0.1;
// Over a step this short, w cannot come from beyond a double to a size that counts.
constexpr double kShortStep = 10;

}  // namespace

LawIntegrator::LawIntegrator(const LawSystem& system, const RoughShape& rough_shape,
                             const Magnitude& from, Meter& meter, Rider rider)
    : Integrator(from),
      system_(system),
      rough_shape_(rough_shape),
      meter_(meter),
      rider_(std::move(rider)),
      step_cost_(step_cost(system)),
      lattice_(system.lattice()),
      stepper_(step_system(system, lattice_, meter), meter),
      control_{rider_ ? kShortStep : rough_shape.spread / std::cbrt(system.dim() + 1)},
      perturbation_(stepper_.system().levels, !rider_),
      kind_(system.is_cumulative ? StepSolution::Kind::behind : StepSolution::Kind::density),
      is_far_(from.value() > system.far_from),
      spare_(lattice_.size()) {
  const FrozenStart start = frozen_start(system, lattice_, from.value(), is_far_);
  stepper_.growth = LevelGrowth(std::vector<double>(system.levels.size(), start.growth));
  stepper_.start_from(start.values);
}

// The factor of C[s] below, times the length: direction (w b_i - a + p theta), or if the groups
// have factors, (b - p theta) u_i - a v_i + theta sum s_j v_j.
Nodes LawIntegrator::own_share(int s, int group, double length) const {
  const StepEquations<double>& equations = stepper_.equations();
  const LawSystem::Level& level = system_.levels[equations.system.levels[s]];
  if (!system_.has_group_factors()) {
    return at_nodes<double>([&](int j) {
      return length * system_.direction * (w_[j] * system_.groups[group].b - level.shape);
    });
  }
  Nodes share{};
  const auto add = [&](int rate, double factor) {
    add_to<double, 2>(share, equations.rates[rate], factor);
  };
  add(2 * group, level.fall);
  add(2 * group + 1, -level.rise);
  for (int g = 0; g <= group; ++g) add(2 * g + 1, system_.theta * lattice_.counts(s, g)[1]);
  return share;
}

// The means over all matrices are 1 in the first state, and with each group's U b_i and V,
//   up U b_i C[s + e_i] = share C[s] - theta sum s_j V C[s - e_j].
// Each state is reached through its last group.
void LawIntegrator::find_whole_means(double length) {
  const StepEquations<double>& equations = stepper_.equations();
  spare_[0].fill(1);
  const double work = 10 + 2.0 * static_cast<double>(system_.groups.size());
  in_runs(meter_, lattice_.size(), work, [&](auto lanes, int s) {
    const double down = system_.theta / system_.levels[equations.system.levels[s]].down;
    int last_group = 0;
    std::optional<Nodes> below;
    equations.system.couplings.for_each(s, [&](int channel, const auto& edge) {
      if (edge.column < s) last_group = edge.axis;
      if (edge.column < s || edge.axis < last_group) return;
      if (!below) equations.pull<lanes>(s, spare_.data(), true).store(below.emplace());
      const Nodes share = own_share(s, edge.axis, length);
      const double factor = lattice_.counts(s, edge.axis)[0] / edge.weight;
      spare_[edge.column] = at_nodes<double>([&](int j) {
        return (share[j] * spare_[s][j] - down * (*below)[j]) * factor /
               equations.channels[channel][j];
      });
    });
  });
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

Verdict LawIntegrator::attempt(double length) {
  if (!meter_.allows(step_cost_))
    meter_.refuse(step_cost_, system_.description + " need too many steps", system_.advice);
  w_ = at_nodes<double>([&](int j) {
    const double way = system_.direction * length * Stepper<double>::place(j);
    return length < kShortStep ? position_.value() * std::exp(way)
                               : (position_ * scaled_exp<double>(way)).value();
  });
  set_rates(system_, w_, length, is_far_, stepper_);
  stepper_.set_up(length);
  if (is_ahead()) find_whole_means(length);
  const double rounding = noise(length);
  const double effort =
      stepper_.solve(std::max({kSweepTolerance, perturbation_.allowed_error(), rounding}),
                     is_ahead() ? spare_.data() : nullptr);
  if (effort > 1) return {kInfinity, effort};

  double worst = 0;
  for (int s = 0; s < lattice_.size(); ++s) {
    // Ahead, a state counts by its unit, since it may be far smaller.
    const double size = is_ahead() ? stepper_.end(0) * spare_[s].back() : stepper_.end(s);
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
  double excess = std::max(worst / perturbation_.state_tolerance(rounding), first / tolerance);
  if (rider_ && excess <= 1) excess = std::max(excess, rider_({stepper_, w_, length, rounding}));
  return {excess, effort};
}

bool LawIntegrator::has_passed_body() const {
  for (int s = 1; s < lattice_.size(); ++s) {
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
    const int last = lattice_.size() - 1;
    const double multiple = stepper_.end(last) / spare_[last].back();
    for (int s = 0; s < last; ++s)
      stepper_.values()[s].back() = multiple * spare_[s].back() - stepper_.end(s);
    stepper_.values()[last].back() = 0;
  }
  std::vector<double> sizes(is_ahead() ? lattice_.size() : 0);
  for (std::size_t s = 0; s < sizes.size(); ++s) sizes[s] = stepper_.end(0) * spare_[s].back();
  stepper_.accept(sizes);

  position_ = position_ * scaled_exp<double>(system_.direction * length);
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
  const std::optional<double> length = control_.find(
      kEpsilon<double>, longest_step(from_centre, from_centre < 0 || system_.is_bounded),
      [this](double tried) { return attempt(tried); });
  if (!length) throw StepControl::too_short(system_.description);
  StepSolution solution{kind_,
                        position_,
                        *length,
                        system_.direction,
                        stepper_.log_unit(0) + far_scale_,
                        is_far_ ? system_.decay : 0,
                        stepper_.exponent(0)};
  solution.error = error_;
  (kind_ == StepSolution::Kind::density ? solution.flow : solution.level) =
      Interpolant(stepper_.values()[0], stepper_.start().data());
  if (is_ahead()) {
    Nodes flow = stepper_.solver().removal(stepper_.values());
    for (double& rate : flow) rate /= *length;
    solution.flow = Interpolant(flow);
  }
  accept(*length);
  return solution;
}

}  // namespace matpfq
