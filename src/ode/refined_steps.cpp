#include "ode/refined_steps.h"

#include <algorithm>
#include <utility>

#include "ode/degree_recurrence.h"
#include "ode/node_algebra.h"
#include "run/costs.h"

namespace matpfq {

namespace {

constexpr int kMostCorrections = 12;
constexpr double kCorrectionTolerance = 1e-12;
// The error of a step is far below its roughness, and that of its equations must be too.
constexpr double kShareOfRoughness = 1e-4;
constexpr double kRounding = 8 * kEpsilon<DoubleDouble>;

}  // namespace

RefinedSteps::RefinedSteps(LinearSystem<DoubleDouble> system, DoubleDouble slope,
                           LinearSystem<double> rounded, std::vector<double> slopes, double start,
                           Solver solver, Meter& meter)
    : system_(std::move(system)),
      slope_(slope),
      meter_(meter),
      equations_(std::move(rounded), std::move(slopes), solver, meter),
      start_(states_near_zero(system_, DoubleDouble(start), meter)) {
  match_units();
  rates_.by_rate.resize(system_.products.size() + 1);
}

// Brings the system in doubles to the units of the other.
void RefinedSteps::match_units() {
  LinearSystem<double>& rounded = equations_.couplings();
  std::vector<std::int64_t> shifts = system_.exponents;
  for (std::size_t b = 0; b < shifts.size(); ++b) shifts[b] -= rounded.exponents[b];
  rounded.shift_units(shifts, rounded.weights);
  rounded.exponents = system_.exponents;
}

void RefinedSteps::set_rates(double t, DoubleDouble h, double power) {
  length_ = h * t;
  power_ = power;
  for (int j = 0; j < kNodes; ++j) {
    pace_[j] = h / (h * precise_radau_rule().places[j] + 1.0);
    rates_.by_rate[0][j] = pace_[j].hi;
    rates_.growth[j] = power * pace_[j].hi;
  }
  for (std::size_t i = 0; i < system_.products.size(); ++i)
    rates_.by_rate[i + 1].fill((length_ * system_.products[i]).hi);
  rates_.slope.fill(length_.hi);
  equations_.set_up(rates_);
}

MATPFQ_INLINE Nodes RefinedSteps::residual(int s) const {
  const Blocks& blocks = *system_.blocks;
  const int b = blocks.block_of[s];
  const int first = system_.first_segment[s];
  Values rises;
  for (int j = 0; j < kNodes; ++j) rises[j] = values_[j][s] - start_[s];
  Nodes rest;
  for (int j = 0; j < kNodes; ++j) {
    const DoubleDouble* const values = values_[j].data();
    ProductSum slow;
    slow.add(system_.dot(first, system_.weights.data(), values), 1.0);
    slow.add(-(system_.decay[b] + power_), values[s]);
    blocks.for_each_partner(blocks.list[b], s, [&](int partner, double count) {
      slow.add(values[partner] - values[s], system_.theta * count);
    });
    ProductSum fast;
    fast.add(-slope_, values[s]);
    for (int i = first + 1; i < system_.first_segment[s + 1]; ++i) {
      fast.add(system_.products[system_.segments[i].rate - 1],
               system_.dot(i, system_.weights.data(), values));
    }
    ProductSum sum;
    sum.add(slow.value(), pace_[j]);
    sum.add(fast.value(), length_);
    for (int k = 0; k < kNodes; ++k) sum.add(-precise_radau_rule().derivative[j][k], rises[k]);
    rest[j] = sum.value().hi;
  }
  return rest;
}

// Returns the largest change, or infinity.
double RefinedSteps::correct() {
  const auto states = static_cast<int>(start_.size());
  std::vector<Nodes> residuals(states);
  const double work =
      costs::kRefinedState +
      costs::kRefinedEntry *
          static_cast<double>(system_.columns.size() + system_.blocks->partners.size()) / states;
  in_runs(meter_, states, work, [&](auto /*lanes*/, int s) { residuals[s] = residual(s); });
  std::vector<Nodes> changes;
  if (equations_.solve({std::vector<double>(states), &residuals, kCorrectionTolerance}, changes) >
      1)
    return kInfinity;
  double largest = 0;
  for (int s = 0; s < states; ++s) {
    for (int j = 0; j < kNodes; ++j) values_[j][s] = values_[j][s] + changes[s][j];
    if (!(std::fabs(changes[s].back()) <= largest)) largest = std::fabs(changes[s].back());
  }
  return largest;
}

// A derivative may pass through zero, and counts beside the function.
double RefinedSteps::size_of(std::size_t b) const {
  const Block& block = system_.blocks->list[b];
  double size = 0;
  for (std::size_t own = block.is_tangent ? b - 1 : b; own <= b; ++own) {
    const std::int64_t unit = system_.exponents[own] - system_.exponents[b];
    for (int s = system_.blocks->list[own].begin; s < system_.blocks->list[own].end; ++s) {
      size =
          std::max(size, shifted(std::max(modulus(start_[s]), modulus(values_.back()[s])), unit));
    }
  }
  return size;
}

double RefinedSteps::roughness() const {
  double worst = 0;
  for (std::size_t b = 0; b < system_.blocks->list.size(); ++b) {
    const Block& block = system_.blocks->list[b];
    const double size = size_of(b);
    for (int s = block.begin; s < block.end; ++s) {
      ProductSum highest;
      for (int j = 0; j < kNodes; ++j)
        highest.add(precise_radau_rule().highest[j], values_[j][s] - start_[s]);
      if (!(modulus(highest.value()) <= worst * size)) worst = modulus(highest.value()) / size;
    }
  }
  return worst;
}

double RefinedSteps::attempt(double t, DoubleDouble h, double power, double wanted) {
  set_rates(t, h, power);
  values_.fill(start_);
  const double enough = std::max(kRounding, kShareOfRoughness * wanted);
  double before = kInfinity;
  for (int round = 0; round < kMostCorrections; ++round) {
    const double change = correct();
    if (!(change < kInfinity)) break;
    // The next change would fall by as much again. One that has stopped falling is rounding.
    const bool is_falling = 2 * change < before;
    if ((round > 0 && is_falling ? change * (change / before) : change) < enough)
      return roughness();
    if (!is_falling)
      return change < kEpsilon<double> ? std::max(0.0, roughness() - change) : kInfinity;
    before = change;
  }
  return kInfinity;
}

double RefinedSteps::further_power() const {
  double logs = 0;
  double count = 0;
  for (const Block& block : system_.blocks->list) {
    double before = 0;
    double after = 0;
    for (int s = block.begin; s < block.end && !block.is_tangent; ++s) {
      before += modulus(start_[s]);
      after += modulus(values_.back()[s]);
    }
    if (!(before > 0 && after > 0)) continue;
    logs += std::log(after / before);
    ++count;
  }
  return logs / count / -std::log1p(-pace_.back().hi);
}

void RefinedSteps::accept() {
  std::vector<std::int64_t> shifts(system_.blocks->list.size());
  for (std::size_t b = 0; b < shifts.size(); ++b) shifts[b] = binary_exponent(size_of(b));
  start_ = values_.back();
  if (!has_drifted(shifts)) return;
  system_.rescale(shifts, start_);
  match_units();
}

}  // namespace matpfq
