#include "laws/stepped/law_integrator.h"

#include <algorithm>
#include <utility>

#include "laws/stepped/frozen_start.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// So many levels add a step's rounding once more to its roughness. Steps that took that for their
// own would shrink without end.
constexpr double kLevelsPerNoise = 500;
constexpr double kSweepTolerance = 1e-14;
// The body is passed when the solution is this close to a multiple of the means over all matrices.
constexpr double kPastBody = 0.1;
// Sweeps are slow above this effort.
constexpr double kEasyEffort = 0.5;
// Over a step this short, w cannot come from beyond a double to a size that counts.
constexpr double kShortStep = 10;

}  // namespace

LawIntegrator::LawIntegrator(const LawSystem& system, const RoughShape& rough_shape,
                             const Magnitude& from, Meter& meter, Rider rider)
    : Integrator(from, system.dim() > 0 && !rider ? kFirstDoubt : 0),
      system_(system),
      rough_shape_(rough_shape),
      meter_(meter),
      rider_(std::move(rider)),
      step_cost_(LineSweeps::cost(system)),
      lattice_(system, meter),
      sweeps_(system, lattice_, meter),
      kind_(system.is_cumulative ? StepSolution::Kind::behind : StepSolution::Kind::density),
      start_(lattice_.size()),
      length_(rider_ ? kShortStep : rough_shape.spread / std::cbrt(system.dim() + 1)),
      unit_ratios_(system.levels.size(), 1) {
  step_.levels.resize(system.levels.size());
  step_.is_far = from.value() > system.far_from;
  values_.resize(lattice_.size());
  spare_.resize(lattice_.size());
  if (system.has_group_factors()) {
    group_up_.resize(system.groups.size());
    group_down_.resize(system.groups.size());
    state_rates_.resize(lattice_.size());
    step_.group_up = group_up_.data();
    step_.group_down = group_down_.data();
    step_.state_rates = state_rates_.data();
  }
  const FrozenStart start = frozen_start(system, lattice_, from.value(), step_.is_far);
  growth_.emplace(system.dim() + 1, start.growth);
  rescale(start.values, start.values);
  for (int s = 0; s < lattice_.size() && !is_settled(); ++s) {
    shadow_.push_back(start_[s] * lattice_[s].level / system.dim());
  }
}

// `values` become the start, each in the power of two of its `units`.
void LawIntegrator::rescale(const std::vector<Magnitude>& values,
                            const std::vector<Magnitude>& units) {
  std::vector<std::int64_t> shifts(values.size());
  for (std::size_t s = 0; s < values.size(); ++s) {
    shifts[s] = units[s].exponent + binary_exponent(units[s].mantissa);
    start_[s] = shifted(values[s].mantissa, values[s].exponent - shifts[s]);
  }
  lattice_.rescale(shifts);
  scale_ += kLog2 * static_cast<double>(shifts[0]);
}

void LawIntegrator::set_up_step() {
  const RadauRule& rule = radau_rule();
  const double signed_length = system_.direction * length_;
  growth_->foresee(length_, exponents_);
  std::array<Factors, kNodes> at{};
  for (int j = 0; j < kNodes; ++j) {
    step_.w[j] = length_ < kShortStep
                     ? position_.value() * std::exp(signed_length * rule.places[j])
                     : (position_ * scaled_exp<double>(signed_length * rule.places[j])).value();
    at[j] = system_.has_group_factors() ? Factors{0, 0, 1, 1} : factors_at(system_, step_.w[j]);
    step_.fall[j] = -signed_length * at[j].u;
  }
  for (std::size_t p = 0; p < step_.levels.size(); ++p) {
    const LawSystem::Level& level = system_.levels[p];
    const auto& own = exponents_[p].coefficients;
    const auto& below = exponents_[p > 0 ? p - 1 : 0].coefficients;
    Nodes growth{};
    Nodes gap{};
    for (int k = Exponent::kDegree - 1; k >= 0; --k) {
      for (int j = 0; j < kNodes; ++j) {
        growth[j] = growth[j] * rule.places[j] + (k + 1) * own[k];
        gap[j] = (gap[j] + (own[k] - below[k])) * rule.places[j];
      }
    }
    StepSystem::Level& rates = step_.levels[p];
    for (int j = 0; j < kNodes; ++j) {
      if (p > 0) unit_ratios_[p] = std::exp(gap[j]);
      rates.own[j] = signed_length * level.rise * at[j].v - growth[j];
      rates.up[j] = length_ * level.up * at[j].up;
      rates.down[j] = length_ * level.down * at[j].down / unit_ratios_[p];
      if (p > 0) step_.levels[p - 1].up[j] *= unit_ratios_[p];
    }
  }
  meter_.spend(costs::kStepLevel * static_cast<double>(step_.levels.size()));
  if (system_.has_group_factors()) set_up_groups();
}

void LawIntegrator::set_up_groups() {
  for (std::size_t g = 0; g < system_.groups.size(); ++g) {
    const double b = system_.groups[g].b;
    for (int j = 0; j < kNodes; ++j) {
      const Factors at = factors_at(system_, step_.w[j] * b);
      group_up_[g][j] = at.u / b;
      group_down_[g][j] = at.v;
    }
  }
  const auto groups = static_cast<int>(system_.groups.size());
  in_runs(meter_, lattice_.size(), costs::kStepGroup * groups, [&](auto lanes, int s) {
    const LawSystem::Level& level = system_.levels[lattice_[s].level];
    Packed<lanes> rate;
    for (int g = 0; g < groups; ++g) {
      const int taken = lattice_.taken(s, g);
      const int free = system_.groups[g].count - taken;
      rate.add(Packed<lanes>(group_down_[g]), length_ * (free * level.rise - taken * level.down));
      rate.add(Packed<lanes>(group_up_[g]), -length_ * free * level.fall * system_.groups[g].b);
    }
    rate.store(state_rates_[s]);
  });
}

// The factor of C[s] below: direction (w b_i - a + p theta), or if the groups have factors,
// (b - p theta) u_i - a v_i + theta sum s_j v_j.
Nodes LawIntegrator::own_share(int s, int group) const {
  const LawSystem::Level& level = system_.levels[lattice_[s].level];
  const double b = system_.groups[group].b;
  Nodes share;
  if (!system_.has_group_factors()) {
    for (int j = 0; j < kNodes; ++j) share[j] = system_.direction * (step_.w[j] * b - level.shape);
    return share;
  }
  for (int j = 0; j < kNodes; ++j) {
    share[j] = level.fall * b * group_up_[group][j] - level.rise * group_down_[group][j];
  }
  for (int e = lattice_[s].first_down; e < lattice_[s].first_up; ++e) {
    const int g = lattice_.edge(e).group;
    const double count = system_.theta * lattice_.taken(s, g);
    for (int j = 0; j < kNodes; ++j) share[j] += count * group_down_[g][j];
  }
  return share;
}

// The means over all matrices are 1 in the first state, and with each group's U b_i and V,
//   up U b_i C[s + e_i] = share C[s] - theta sum s_j V C[s - e_j].
void LawIntegrator::find_whole_means() {
  spare_[0].fill(1);
  in_runs(meter_, lattice_.size(), 2 * lattice_.edges_per_state() + 10, [&](auto lanes, int s) {
    const Lattice::State& state = lattice_[s];
    // Each state is reached through its last group.
    const int last_group = s > 0 ? lattice_.edge(state.first_up - 1).group : 0;
    int e = lattice_[s + 1].first_down - 1;
    if (e < state.first_up || lattice_.edge(e).group < last_group) return;
    const LawSystem::Level& level = system_.levels[state.level];
    const StepSystem::Level& rates = step_.levels[state.level];
    Nodes below;
    lattice_.sum<lanes>(state.first_down, state.first_up, spare_.data(), step_.group_down)
        .store(below);
    for (; e >= state.first_up && lattice_.edge(e).group >= last_group; --e) {
      const Lattice::Edge& edge = lattice_.edge(e);
      const LawSystem::Sites& sites = system_.groups[edge.group];
      const double factor = (sites.count - lattice_.taken(s, edge.group)) / edge.weight;
      const double down = system_.theta / level.down;
      Nodes mean = own_share(s, edge.group);
      for (int j = 0; j < kNodes; ++j) {
        mean[j] = (length_ * mean[j] * spare_[s][j] - down * rates.down[j] * below[j]) * factor /
                  rates.up[j];
      }
      for (int j = 0; j < kNodes && system_.has_group_factors(); ++j)
        mean[j] /= group_up_[edge.group][j];
      spare_[edge.state] = mean;
    }
  });
}

// The relative rounding of one step.
double LawIntegrator::noise() const {
  const auto coupling = [&](double w) {
    const Factors at = factors_at(system_, w);
    return at.u * at.v;
  };
  const double share =
      std::max(coupling(step_.w[0]), coupling(step_.w.back())) / coupling(rough_shape_.centre);
  return kEpsilon<double> * (4 + 2 * std::fabs(exponents_[0](1)) +
                             length_ * system_.cancelling_rate * std::min(1.0, share));
}

LawIntegrator::Verdict LawIntegrator::attempt() {
  set_up_step();
  const bool is_ahead = kind_ == StepSolution::Kind::ahead;
  if (is_ahead) find_whole_means();
  step_.deflator = is_ahead ? spare_.data() : nullptr;
  const double rounding = noise();
  sweeps_.factor(step_, start_);
  const double effort = sweeps_.solve(
      step_, start_, std::max({kSweepTolerance, allowed_error(), rounding}), values_.data());
  if (effort > 1) return {kInfinity, effort, 0};

  const RadauRule& rule = radau_rule();
  double worst = 0;
  for (int s = 0; s < lattice_.size(); ++s) {
    // Ahead, a state counts by its unit, since it may be far smaller.
    const double size = is_ahead ? values_[0].back() * spare_[s].back() : values_[s].back();
    if (!(size > 0)) return {kInfinity, effort, 0};
    const double rough = rule.roughness(values_[s], start_[s]) / size;
    if (!(rough <= worst)) worst = rough;
  }
  double first = rule.roughness(values_[0], start_[0]);
  if (is_ahead) {
    const Nodes flow = sweeps_.removal<2>(step_, values_.data());
    const double fall =
        std::fabs(exponents_[0](1)) + (step_.is_far ? system_.decay.hi * length_ * step_.w[0] : 0);
    first += rule.roughness_at_nodes(flow) / (1 + fall);
  }
  first /= std::min(start_[0], values_[0].back());
  const double noise_room = (2 + system_.dim() / kLevelsPerNoise) * rounding;
  const double solution_tolerance = is_settled() ? kSolutionRoughness + noise_room : kInfinity;
  double excess = std::max(worst / state_tolerance(rounding), first / solution_tolerance);
  if (rider_ && excess <= 1) {
    excess = std::max(excess, rider_({step_, lattice_, start_, values_.data(), length_, rounding}));
  }
  return {excess, effort, first + rounding};
}

// The spread of shadow / value over the states is Hilbert's distance between two solutions.
void LawIntegrator::follow_shadow() {
  const bool is_solved = sweeps_.solve(step_, shadow_, kDoubtShare, spare_.data()) <= 1;
  double low = kInfinity;
  double high = -kInfinity;
  for (int s = 0; s < lattice_.size(); ++s) {
    shadow_[s] = is_solved ? spare_[s].back() / values_[s].back() : shadow_[s] / start_[s];
    low = std::min(low, shadow_[s]);
    high = std::max(high, shadow_[s]);
  }
  doubt_ *= std::min(1.0, high - low + 2 * kDoubtShare);
  for (int s = 0; s < lattice_.size(); ++s) {
    shadow_[s] = high - low > kDoubtShare ? (shadow_[s] - (low + high) / 2) / (high - low)
                                          : 1.0 * lattice_[s].level / system_.dim();
  }
}

bool LawIntegrator::has_passed_body() const {
  for (int s = 1; s < lattice_.size(); ++s) {
    const double ratio = spare_[s].back() * values_[0].back() / values_[s].back();
    if (!(std::fabs(ratio - 1) < kPastBody)) return false;
  }
  return true;
}

void LawIntegrator::accept() {
  const std::size_t levels = step_.levels.size();
  const int last = lattice_.size() - 1;
  std::vector<double> before(levels);
  std::vector<double> rates(levels);
  for (int s = 0; s <= last; ++s) {
    before[lattice_[s].level] += start_[s];
    rates[lattice_[s].level] += values_[s].back();
  }
  std::vector<Magnitude> level_units{Magnitude::one()};
  for (std::size_t p = 0; p < levels; ++p) {
    const bool is_held = p == 0 || (before[p] > 0 && rates[p] > 0);
    rates[p] =
        is_held ? (exponents_[p](1) + std::log(rates[p] / before[p])) / length_ : rates[p - 1];
    if (p > 0) level_units.push_back(level_units.back() * unit_ratios_[p]);
  }
  growth_->record(length_, std::move(rates));

  const bool was_settled = is_settled();
  if (!was_settled) follow_shadow();
  if (kind_ == StepSolution::Kind::behind) find_whole_means();
  if (kind_ == StepSolution::Kind::behind && has_passed_body()) {
    kind_ = StepSolution::Kind::ahead;
    if (!was_settled) doubt_ = kFirstDoubt;
    growth_->forget();
    const double multiple = values_[last].back() / spare_[last].back();
    for (int s = 0; s < last; ++s) {
      values_[s].back() = multiple * spare_[s].back() - values_[s].back();
    }
    values_[last].back() = 0;
  }
  std::vector<Magnitude> values(lattice_.size());
  std::vector<Magnitude> units(kind_ == StepSolution::Kind::ahead ? lattice_.size() : 0);
  for (int s = 0; s <= last; ++s) {
    const Magnitude& unit = level_units[lattice_[s].level];
    values[s] = unit * values_[s].back();
    if (!units.empty()) units[s] = unit * (values_[0].back() * spare_[s].back());
  }
  scale_ = scale_ + exponents_[0](1);
  rescale(values, units.empty() ? values : units);
  for (int s = 0; s <= last && !is_settled(); ++s) shadow_[s] *= start_[s];

  position_ = position_ * scaled_exp<double>(system_.direction * length_);
  const double w = position_.value();
  if (step_.is_far != (w > system_.far_from)) {
    step_.is_far = !step_.is_far;
    const DoubleDouble change = step_.is_far ? system_.decay : -system_.decay;
    growth_->add_decay(change.hi, w, system_.direction);
    scale_ += change * w;
  }
}

StepSolution LawIntegrator::step() {
  const double from_centre = rough_shape_.place_of(position_);
  const bool is_constant = from_centre < 0 || system_.is_bounded;
  length_ = std::min(length_, longest_step(from_centre, is_constant));
  for (double most = kMostFactor;; most = 1) {
    if (!meter_.allows(step_cost_)) {
      meter_.refuse(step_cost_, system_.description + " need too many steps", system_.advice);
    }
    require_length(length_, system_.description);
    const Verdict verdict = attempt();
    double factor = std::min(most, kSafety * std::pow(verdict.excess, -1.0 / kNodes));
    if (verdict.effort > 0) factor = std::min(factor, kEasyEffort / verdict.effort);
    if (!(factor > kLeastFactor)) factor = kLeastFactor;
    if (!(verdict.excess <= 1)) {
      length_ *= factor;
      continue;
    }
    StepSolution solution{kind_,        position_,
                          length_,      system_.direction,
                          scale_,       step_.is_far ? system_.decay : 0,
                          exponents_[0]};
    solution.error = verdict.error;
    (kind_ == StepSolution::Kind::density ? solution.flow : solution.level) =
        Interpolant(values_[0], start_.data());
    if (kind_ == StepSolution::Kind::ahead) {
      Nodes flow = sweeps_.removal<2>(step_, values_.data());
      for (double& rate : flow) rate /= length_;
      solution.flow = Interpolant(flow);
    }
    accept();
    length_ *= kind_ == solution.kind ? factor : kLeastFactor;
    return solution;
  }
}

}  // namespace matpfq
