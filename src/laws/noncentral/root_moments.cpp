#include "laws/noncentral/root_moments.h"

#include <algorithm>
#include <utility>

#include "run/costs.h"

namespace matpfq {

namespace {

// Nearer to 0 than this share of the body, the moments are constant.
constexpr double kStartShare = 1e-17;
// The roughness of a moment, and of the other states, which count only at the step's end.
constexpr double kMomentRoughness = 3e-12;
constexpr double kStateRoughness = 1e-8;
// A moment's weight is k^2 m_k over the largest, at most 1. It only falls as w rises. Below the
// first of these it is dropped, and below the second too if it has no digit left.
constexpr double kNegligible = 1e-15;
constexpr double kSlight = 1e-11;
// For the forecast: the steps, which grow with the range of the density, and a state's work.
constexpr double kLeastSteps = 25;
constexpr double kStepsPerLog = 10;

// State s has the rates 2s and 2s + 1, of one site's coupling down and up.
StepSystem<double> chain_of(int size) {
  StepSystem<double> chain({std::vector<int>(size), 2 * size, size});
  for (int s = 0; s < size; ++s) {
    if (s > 0) chain.add_coupling(2 * s, s - 1, s);
    if (s + 1 < size) chain.add_coupling(2 * s + 1, s + 1, size - 1 - s);
    chain.end_row();
  }
  return chain;
}

}  // namespace

RootMoments::Chain::Chain(int sites, int first_level, Meter& meter)
    : first(first_level),
      size(sites + 1 - 2 * first),
      equations(chain_of(size)),
      solver(equations, meter),
      start(size),
      source(size),
      values(size) {}

void RootMoments::Chain::set_up(const LawIntegrator::Trial& trial) {
  const int sites = trial.stepper.states() - 1;
  for (std::size_t c = 0; c < equations.channels.size(); ++c) {
    const int rate = equations.system.channels[c].rate;
    const int p = first + rate / 2;
    const bool is_up = rate % 2 == 1;
    const Nodes whole = trial.stepper.equations().coupling(p, is_up ? p + 1 : p - 1);
    equations.channels[c] =
        at_nodes<double>([&](int j) { return whole[j] / (is_up ? sites - p : p); });
  }
}

void RootMoments::Chain::solve(const LawIntegrator::Trial& trial, int k, const Nodes& shift) {
  const std::size_t row = static_cast<std::size_t>(k) * size;
  for (int s = 0; s < size; ++s) {
    const Nodes& own = trial.stepper.equations().own[s + first];
    equations.own[s] = at_nodes<double>([&](int j) { return own[j] - shift[j]; });
    start[s] = states[row + s] * trial.stepper.start()[s + first];
  }
  solver.factor(start.data());
  solver.solve({start.data(), 0, source.data()}, values.data());
  for (int s = 0; s < size; ++s) ends[row + s] = values[s].back() / trial.stepper.end(s + first);
}

RootMoments::RootMoments(const LawSystem& system, const RoughShape& rough_shape, int order,
                         Meter& meter)
    : system_(system),
      meter_(meter),
      order_(order),
      means_(system.dim(), 0, meter),
      growth_(std::vector<double>(order + 1)),
      integrator_(system, minor_equations(system), rough_shape,
                  Magnitude(kStartShare * std::min(1.0, rough_shape.centre)), meter,
                  [this](const LawIntegrator::Trial& trial) { return ride(trial); }),
      unit_ratios_(system.dim() + 1),
      carried_(system.dim()) {
  if (system.dim() > 1) differences_.emplace(system.dim(), 1, meter);
  start_at_zero();
}

Cost RootMoments::cost(const LawSystem& system, double order) {
  const double steps =
      kLeastSteps + kStepsPerLog * std::log1p(system.cancelling_rate * system.dim());
  const double states = 2.0 * system.dim();
  return {
      steps * order * (costs::kMomentStep + costs::kMomentState * states),
      order * (steps * (sizeof(Interpolant) + sizeof(Magnitude)) + 2 * sizeof(double) * states)};
}

// At 0, Y_11 has the beta law with a - theta and the total c = a + r. Under a minor that has its
// row, the total is one more. The other states are the constant solution of the system.
void RootMoments::start_at_zero() {
  const int n = system_.dim();
  const double theta = system_.theta;
  const double shape = system_.levels[1].shape;
  const double total = system_.levels[0].shape + 1 + theta * n;
  const auto size = static_cast<std::size_t>(order_) + 1;
  means_.states.resize(size * (n + 1));
  means_.ends.resize(size * (n + 1));
  if (differences_) differences_->states.resize(size * (n - 1));
  if (differences_) differences_->ends.resize(size * (n - 1));
  moments_.assign(1, Magnitude::one());
  std::vector<double> without(n + 1, 1);
  for (std::size_t k = 1; k < size; ++k) {
    const auto before = static_cast<double>(k - 1);
    const double mean = (shape + before) / (total + before);
    moments_.push_back(moments_.back() * ((theta * n + before) / (before + 1) * mean));
    const double with = total / (total + before + 1);
    means_.states[k * (n + 1)] = 1;
    for (int p = 1; p <= n; ++p) {
      if (p < n) {
        const double gap = p * (total - theta * (p - 1));
        const double next_level = system_.levels[p + 1].down / (total - theta * p);
        const double source = (without[p] - next_level * total / (total + before)) / mean;
        without[p] = (gap * without[p - 1] + (before + 1) * source) / (gap + before + 1);
        differences_->states[k * (n - 1) + p - 1] = without[p] - with;
      }
      means_.states[k * (n + 1) + p] = ((n - p) * without[p] + p * with) / n;
    }
    meter_.spend(10.0 * n);
  }
}

// Brings the sum of the c_p from the units of k - 1 to those of k.
void RootMoments::carry_on(const LawIntegrator::Trial& trial, int k, const Nodes& factor) {
  const int n = system_.dim();
  const Nodes* means = k == 1 ? trial.stepper.values() : means_.values.data();
  const Nodes none{};
  const auto difference = [&](int p) -> const Nodes& {
    return k > 1 && p > 0 && p < n ? differences_->values[p - 1] : none;
  };
  for (int p = 0; p < n; ++p) {
    const Nodes& own = difference(p);
    const Nodes& above = difference(p + 1);
    const Nodes kept = k > 1 && system_.is_bounded ? carried_[p] : none;
    const double own_share = 1.0 * p / n;
    const double above_share = (n - p - 1.0) / n;
    for (int j = 0; j < kNodes; ++j) {
      const double with = unit_ratios_[p + 1][j] * (means[p + 1][j] - above_share * above[j]);
      carried_[p][j] = factor[j] * (kept[j] + (means[p][j] + own_share * own[j] - with));
    }
  }
}

// The spike moves the coupling upwards of a_p, and for Roy's root also that downwards of b_(p - 1).
void RootMoments::set_sources(const Nodes& lengths) {
  const int n = system_.dim();
  for (int p = 0; p <= n; ++p) {
    const LawSystem::Level& level = system_.levels[p];
    Nodes without{};
    Nodes with{};
    for (int j = 0; j < kNodes && p < n; ++j) without[j] = lengths[j] * level.up * carried_[p][j];
    for (int j = 0; j < kNodes && p > 0 && system_.is_bounded; ++j) {
      with[j] = lengths[j] * level.down * carried_[p - 1][j] / unit_ratios_[p][j];
    }
    const double share = 1.0 * p / n;
    for (int j = 0; j < kNodes; ++j)
      means_.source[p][j] = (1 - share) * without[j] + share * with[j];
    for (int j = 0; j < kNodes && p > 0 && p < n; ++j)
      differences_->source[p - 1][j] = without[j] - with[j];
  }
}

double RootMoments::ride(const LawIntegrator::Trial& trial) {
  const RadauRule& rule = radau_rule();
  const int n = system_.dim();
  means_.set_up(trial);
  if (differences_) differences_->set_up(trial);
  // Of the step in log x.
  const Nodes lengths =
      at_nodes<double>([&](int j) { return trial.length * factors_at(system_, trial.w[j]).v; });
  for (int p = 1; p <= n; ++p) {
    const Stepper<double>& steps = trial.stepper;
    const double power = power_of_two(steps.binary_unit(p) - steps.binary_unit(p - 1));
    unit_ratios_[p] = at_nodes<double>([&](int j) { return steps.unit_ratio(p)[j] * power; });
  }
  growth_.foresee(trial.length, exponents_);
  logs_.assign(1, Nodes{});
  roughness_ = 0;
  double excess = 0;
  Nodes last_exponents{};
  Magnitude largest = Magnitude::one();
  for (int k = 1; k < static_cast<int>(moments_.size()) && excess <= 1; ++k) {
    if (largest < moments_[k]) largest = moments_[k];
    const double weight = std::min(1.0, (moments_[k] / largest).value() * k * k);
    if (weight < kNegligible) break;
    const double scale = (moments_[k - 1] / moments_[k]).value() * (system_.theta * n + (k - 1)) /
                         (system_.is_bounded ? system_.levels[0].up + (k - 1) : 1);
    Nodes factor;
    Nodes shift;
    for (int j = 0; j < kNodes; ++j) {
      const double exponent = exponents_[k](rule.places[j]);
      factor[j] = scale * std::exp(std::exchange(last_exponents[j], exponent) - exponent);
      shift[j] = k * lengths[j] + exponents_[k].slope(rule.places[j]);
    }
    carry_on(trial, k, factor);
    set_sources(lengths);
    means_.solve(trial, k, shift);
    if (differences_) differences_->solve(trial, k, shift);
    meter_.spend(costs::kMomentStep);

    Nodes logs;
    for (int j = 0; j < kNodes; ++j) {
      logs[j] = last_exponents[j] + std::log(means_.values[0][j] / trial.stepper.values()[0][j]);
    }
    const double noise =
        trial.rounding + kEpsilon<double> * (k * lengths[0] + std::fabs(logs.back()));
    const double first = rule.roughness(logs, 0);
    if (!(first < 1)) return weight < kSlight ? excess : kInfinity;
    double worst = 0;
    for (int p = 0; p <= n; ++p) {
      const Nodes& values = means_.values[p];
      worst = std::max(worst, rule.roughness(values, means_.start[p]) / std::fabs(values.back()));
    }
    excess = std::max({excess, weight * first / (kMomentRoughness + 4 * noise),
                       weight * worst / (kStateRoughness + 100 * noise)});
    roughness_ = std::max(roughness_, weight * first + noise);
    logs_.push_back(logs);
  }
  return excess;
}

void RootMoments::advance() {
  meter_.set_position("step", static_cast<double>(pieces_.size()), 0);
  const StepSolution solution = integrator_.step();
  moments_.resize(logs_.size());
  Piece piece{solution, {}, moments_, roughness_};
  piece.logs.reserve(logs_.size());
  std::vector<double> rates(logs_.size());
  constexpr double kStart = 0;
  for (std::size_t k = 0; k < logs_.size(); ++k) {
    piece.logs.emplace_back(logs_[k], &kStart);
    rates[k] = logs_[k].back() / solution.length;
    moments_[k] = moments_[k] * scaled_exp<double>(logs_[k].back());
    const double inverse = k > 0 ? 1 / means_.ends[k * means_.start.size()] : 0;
    for (Chain* chain : {&means_, differences_ ? &*differences_ : nullptr}) {
      const std::size_t size = chain != nullptr && k > 0 ? chain->start.size() : 0;
      for (std::size_t s = k * size; s < (k + 1) * size; ++s)
        chain->states[s] = chain->ends[s] * inverse;
    }
  }
  growth_.record(solution.length, std::move(rates));
  pieces_.push_back(std::move(piece));
}

RootMoments::Values RootMoments::at(const Magnitude& w) {
  while (pieces_.empty() || (integrator_.position() < w && moments_.size() > 1)) advance();
  const Piece& piece =
      *std::prev(std::partition_point(pieces_.begin() + 1, pieces_.end(),
                                      [&](const Piece& one) { return !(w < one.solution.from); }));
  const double v = std::clamp(piece.solution.point_at(w).v, 0.0, 1.0);
  Values values{piece.units, static_cast<int>(piece.units.size()) <= order_,
                piece.error + kMomentRoughness};
  for (std::size_t k = 1; k < piece.units.size(); ++k) {
    values.moments[k] = piece.units[k] * scaled_exp<double>(piece.logs[k](v));
  }
  return values;
}

}  // namespace matpfq
