#include "laws/chain/tilts.h"

#include <numeric>

#include "numeric/bisection.h"
#include "numeric/polynomial_root.h"
#include "run/costs.h"
#include "run/failure.h"

namespace matpfq {

namespace {

// The weighted size of the levels' highest coefficients. The error at a step's end is far smaller:
// at most this share of it.
constexpr double kTiltRoughness = 1e-9;
constexpr double kEndErrorShare = 1e-3;
constexpr double kLongestTiltStep = 4;  // in log t
// Laguerre's iteration is cubic, so it is done after a step this small.
constexpr double kLastLaguerreStep = 1e-5;
constexpr int kMostLaguerreSteps = 60;
constexpr int kSaddleHalvings = 30;

}  // namespace

Tilts::Tilts(const Chain& chain, Meter& meter)
    : chain_(chain),
      meter_(meter),
      stepper_(chain, meter),
      end_{0, chain.stationary, ChainLevels(chain, chain.stationary).commonest, 0, 0},
      control_{std::min(1 / chain.deviation(), chain.fastest)} {
  const Magnitude sum =
      std::accumulate(chain.stationary.begin(), chain.stationary.end(), Magnitude::zero());
  for (Magnitude& level : end_.levels) level = level / sum;
}

// The largest eigenvalue of the system at t, less pivot t, by Laguerre's iteration from `above`.
// The determinant is the product of the pivots that a step's elimination has.
double Tilts::frozen_growth(double t, int pivot, double above) const {
  const double order = chain_.dim + 1;
  for (int round = 0; round < kMostLaguerreSteps; ++round) {
    meter_.spend(costs::kFrozenLevel * order);
    std::array<double, 3> absorbed{};  // with two derivatives
    double first = 0;                  // the sums of 1 / distance over the roots, and of its square
    double second = 0;
    for (int p = 0; p <= chain_.dim; ++p) {
      const double rest = above - t * (p - pivot) + chain_.down[p] * absorbed[0];
      if (!(rest + chain_.up[p] > 0)) return above;
      const double inverse = 1 / (rest + chain_.up[p]);
      const double slope = (1 + chain_.down[p] * absorbed[1]) * inverse;
      const double bend = chain_.down[p] * absorbed[2] * inverse;
      first += slope;
      second += slope * slope - bend;
      const double back = chain_.up[p] * inverse;
      absorbed = {rest * inverse, back * slope, back * (bend - 2 * slope * slope)};
    }
    const double step = laguerre_step(order, first, second);
    above -= step;
    if (step < kLastLaguerreStep + kEpsilon<double> * std::fabs(above)) break;
  }
  return above;
}

// The frozen system's growth is divided out. It is convex in t, and its slope is below n.
Tilts::Trial Tilts::attempt(const Step& step) {
  const RadauRule& rule = radau_rule();
  const Tilt& from = step.from;
  const ChainLevels units(chain_, from.levels);
  Nodes t;
  Nodes pace;
  double last_t = 0;
  double growth = 0;
  Nodes rates;  // of the growth in the step's own variable
  DoubleDouble rise = 0;
  for (int j = 0; j < kNodes; ++j) {
    t[j] = step.t_at(rule.places[j]);
    const double above = growth + (chain_.dim - from.pivot) * (t[j] - std::exchange(last_t, t[j]));
    growth = frozen_growth(t[j], from.pivot, above);
    pace[j] = step.pace_at(rule.places[j]);
    rates[j] = growth * pace[j];
    rise += exact_product(rule.weights[j], rates[j]);
  }
  stepper_.restart(from.levels, from.pivot);
  stepper_.solve_along(t, pace, rates);

  Nodes sum{};
  Nodes moment{};
  // Where the chain mixes fast the levels are flat, and the whole error is that of the rise.
  double roughness = rule.roughness_at_nodes(rates);
  double distance = 0;  // the mean one from the pivot
  for (int p = 0; p <= chain_.dim; ++p) {
    add_to<double, 2>(sum, stepper_.values()[p], stepper_.share(p));
    add_to<double, 2>(moment, stepper_.values()[p], stepper_.share(p) * (p - from.pivot));
  }
  const double total = sum[kNodes - 1];
  Tilt end{last_t, from.levels, from.pivot, from.rest + rise + std::log(total), from.error};
  for (int p = 0; p <= chain_.dim; ++p) {
    const double start = stepper_.start()[p];
    const double change = std::fabs(stepper_.end(p) / (start * total)) + kEpsilon<double> / 4096;
    end.levels[p] = end.levels[p] * change;
    roughness += units.weights[p] * stepper_.roughness(p) / (start * std::min(1.0, total));
    distance += units.shares[p] * change * std::abs(p - from.pivot);
  }
  const double rounding =
      kEpsilon<double> * (kNodes + (std::fabs(growth) + last_t * distance) * pace.back());
  end.error += kEndErrorShare * roughness + rounding;
  end.pivot = ChainLevels(chain_, end.levels).commonest;
  end.rest += exact_product(from.pivot - end.pivot, last_t);
  Nodes pull;
  for (int j = 0; j < kNodes; ++j) pull[j] = t[j] * moment[j] / sum[j];
  // The rounding of t, and of the point, each move the tilt.
  end.error += 2 * kEpsilon<double> * std::fabs(pull.back());
  const double excess = total > 0 ? roughness / (kTiltRoughness + rounding) : kInfinity;
  return {std::move(end), Interpolant(pull), excess};
}

void Tilts::extend() {
  const double levels = chain_.dim + 1;
  const Cost cost{costs::line_state(1) * levels,
                  sizeof(Magnitude) * levels * static_cast<double>(steps_.size())};
  const bool is_first = steps_.empty();
  Step step{end_};
  std::optional<Trial> trial;
  const auto try_length = [&](double length) {
    meter_.require(cost, "`dim` is too high for a point so far from the body of the law");
    step.length = length;
    return Verdict{trial.emplace(attempt(step)).excess};
  };
  const double shortest = kEpsilon<double> * std::min(1.0, chain_.fastest);
  if (!control_.find(shortest, is_first ? kInfinity : kLongestTiltStep, try_length) || !trial)
    throw StepControl::too_short("these parameters");
  if (is_first) control_.length = std::log1p(control_.length / step.length);
  step.pull = trial->pull;
  steps_.push_back(std::move(step));
  end_ = std::move(trial->end);
}

Tilts::Saddle Tilts::saddle(DoubleDouble v) {
  const auto is_beyond = [&](const Step& step, double x) {
    return step.pull(x) - step.t_at(x) * (v - step.from.pivot).hi > 1;
  };
  while (steps_.empty() || !is_beyond(steps_.back(), 1)) extend();
  const Step& step = *std::partition_point(steps_.begin(), steps_.end() - 1,
                                           [&](const Step& one) { return !is_beyond(one, 1); });
  const double x =
      first_beyond(0, 1, kSaddleHalvings, [&](double y) { return is_beyond(step, y); });
  // The variance of the tilted law, times t^2.
  const double spread = step.pull.slope(x) / step.pace_at(x) - step.pull(x);
  return {step.t_at(x), step.t_at(x) / std::sqrt(1 + std::max(0.0, spread))};
}

Tilt Tilts::at(double t) {
  while (end_.t < t) extend();
  const Tilt& from =
      std::prev(std::partition_point(steps_.begin(), steps_.end(), [t](const Step& step) {
        return step.from.t < t;
      }))->from;
  return attempt({from, from.t > 0 ? std::log1p((t - from.t) / from.t) : t}).end;
}

}  // namespace matpfq
