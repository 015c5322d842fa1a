#include "ode/stepper.h"

#include <algorithm>
#include <utility>

#include "run/costs.h"

namespace matpfq {

namespace {

// Units change once a size is this many powers of two from 1.
constexpr std::int64_t kMostDrift = 2;
// The growth is measured up to these nodes.
constexpr std::array kRecordedNodes{4, 7, kNodes - 1};
constexpr int kMostCorrections = 12;
constexpr double kCorrectionTolerance = 1e-12;
constexpr double kRefinedRounding = 8 * kEpsilon<DoubleDouble>;

int level_count(const StepLayout& layout) {
  return 1 + *std::max_element(layout.levels.begin(), layout.levels.end());
}

template <class Real>
std::optional<StepEquations<double>> rounded_equations(const StepSystem<Real>& system) {
  if constexpr (kIsDoubleDouble<Real>) return StepEquations<double>(system.rounded());
  return std::nullopt;
}

template <class From, class To>
void round_all(const From& from, To& to) {
  to.resize(from.size());
  for (std::size_t i = 0; i < from.size(); ++i)
    to[i] = at_nodes<double>([&](int j) { return from[i][j].hi; });
}

}  // namespace

template <class T>
Stepper<T>::Stepper(StepSystem<Real> system, Meter& meter)
    : growth(std::vector<double>(level_count(system))),
      meter_(meter),
      equations_(std::move(system)),
      rounded_(rounded_equations(equations_.system)),
      solver_(equations(), meter),
      start_(states()),
      units_(states()),
      levels_(level_count(equations_.system)),
      log_factors_(equations_.system.rates),
      values_(states()) {
  equations_.decay.resize(levels_.size());
  for (int s = states() - 1; s >= 0; --s) levels_[equations_.system.levels[s]].first = s;
}

template <class T>
auto Stepper<T>::equations() const -> const StepEquations<Plain>& {
  if constexpr (kIsDoubleDouble<T>) {
    return *rounded_;
  } else {
    return equations_;
  }
}

template <class T>
RealOf<T> Stepper<T>::place(int j) {
  if constexpr (kIsDoubleDouble<T>) {
    return precise_radau_rule().places[j];
  } else {
    return radau_rule().places[j];
  }
}

template <class T>
void Stepper<T>::start_from(const std::vector<Scaled<T>>& values,
                            const std::vector<Magnitude>& sizes) {
  std::vector<std::int64_t> shifts(states());
  bool has_drifted = false;
  for (int s = 0; s < states(); ++s) {
    shifts[s] = (sizes.empty() ? values[s].exponent + size_exponent(values[s].mantissa)
                               : sizes[s].exponent + binary_exponent(sizes[s].mantissa)) -
                units_[s];
    has_drifted = has_drifted || std::abs(shifts[s]) > kMostDrift;
  }
  for (int s = 0; s < states(); ++s) {
    if (has_drifted) units_[s] += shifts[s];
    start_[s] = shifted(values[s].mantissa, values[s].exponent - units_[s]);
  }
  if (!has_drifted) return;
  for (int s = 0; s < states(); ++s) {
    const Level& level = levels_[equations_.system.levels[s]];
    shifts[s] -= units_[level.first] - level.unit;
  }
  for (Level& level : levels_) level.unit = units_[level.first];
  if (static_cast<int>(levels_.size()) == states()) return;
  equations_.system.rescale(shifts);
  if (rounded_) rounded_->system.rescale(shifts);
}

// The system must stay similar to the true one to all digits, so the gaps are found in Real.
template <class T>
void Stepper<T>::set_levels() {
  const NodeVector<Real> places = at_nodes<Real>(place);
  for (std::size_t p = 0; p < levels_.size(); ++p) {
    const auto& own = exponents_[p].coefficients;
    const auto& below = exponents_[p > 0 ? p - 1 : 0].coefficients;
    NodeVector<Real> slopes{};
    NodeVector<Real>& gaps = levels_[p].gap = {};
    for (int k = Exponent::kDegree - 1; k >= 0; --k) {
      const Real slope = Real(own[k]) * (k + 1.0);
      const Real gap = Real(own[k]) - below[k];
      for (int j = 0; j < kNodes; ++j) {
        slopes[j] = slopes[j] * places[j] + slope;
        gaps[j] = (gaps[j] + gap) * places[j];
      }
    }
    equations_.decay[p] = at_nodes<T>([&](int j) { return -slopes[j]; });
    if (p > 0) levels_[p].ratio = at_nodes<Real>([&](int j) { return plain_exp(gaps[j]); });
  }
  meter_.spend(costs::kStepLevel * kOperationCost<Real> * static_cast<double>(levels_.size() - 1));
}

template <class T>
NodeVector<T> Stepper<T>::channel(const StepLayout::Channel& channel) const {
  const Vector& rate = equations_.rates[channel.rate];
  const std::optional<NodeVector<Real>>& logs = log_factors_[channel.rate];
  if (channel.row_level == channel.column_level && !logs) return rate;
  const bool is_up = channel.column_level > channel.row_level;
  const int low = std::min(channel.row_level, channel.column_level);
  const int high = std::max(channel.row_level, channel.column_level);
  const std::int64_t shift = levels_[channel.column_level].unit - levels_[channel.row_level].unit;
  if (logs) {
    return at_nodes<T>([&](int j) {
      DoubleDouble log = (*logs)[j];
      for (int p = low + 1; p <= high; ++p) log += is_up ? levels_[p].gap[j] : -levels_[p].gap[j];
      const Scaled<Real> factor = scaled_exp<Real>(log);
      return rate[j] * shifted(factor.mantissa, factor.exponent + shift);
    });
  }
  NodeVector<Real> ratio = levels_[high].ratio;
  for (int p = low + 1; p < high; ++p)
    ratio = at_nodes<Real>([&](int j) { return ratio[j] * levels_[p].ratio[j]; });
  const double power = power_of_two(shift);
  if (is_up) return at_nodes<T>([&](int j) { return times_power(rate[j], power) * ratio[j]; });
  return at_nodes<T>([&](int j) { return times_power(rate[j], power) / T(ratio[j]); });
}

template <class T>
void Stepper<T>::set_up(double length) {
  length_ = length;
  growth.foresee(length, exponents_);
  set_levels();
  const StepSystem<Real>& system = equations_.system;
  for (std::size_t c = 0; c < system.channels.size(); ++c)
    equations_.channels[c] = channel(system.channels[c]);
  const double work = costs::kSweptEdge * kOperationCost<T> *
                      (1 + static_cast<double>(system.own.entries.size()) / states());
  in_runs(meter_, states(), work, [&](auto lanes, int s) {
    Packed<T, lanes> own;
    system.own.for_each(
        s, [&](int rate, const auto& entry) { own.add(equations_.rates[rate], entry.weight); });
    if (!system.has_left()) own.add(equations_.decay[system.levels[s]], 1);
    own.store(equations_.own[s]);
  });
}

template <class T>
double Stepper<T>::solve(double tolerance, const NodeVector<Plain>* deflator,
                         const NodeVector<Plain>* source) {
  if constexpr (kIsDoubleDouble<T>) {
    return refine(std::max(tolerance, kRefinedRounding));
  } else {
    solver_.factor(start_.data(), deflator);
    return solver_.solve({start_.data(), tolerance, source}, values_.data());
  }
}

template <class T>
double Stepper<T>::refine([[maybe_unused]] double tolerance) {
  if constexpr (kIsDoubleDouble<T>) {
    round_all(equations_.channels, rounded_->channels);
    round_all(equations_.decay, rounded_->decay);
    round_all(equations_.own, rounded_->own);
    std::vector<double> plain(states());
    for (int s = 0; s < states(); ++s) {
      plain[s] = start_[s].hi;
      values_[s].fill(start_[s]);
    }
    solver_.factor(plain.data());
    std::fill(plain.begin(), plain.end(), 0);
    std::vector<Nodes> residuals(states());
    std::vector<Nodes> changes(states());
    const StepSystem<Real>& system = equations_.system;
    const auto entries = static_cast<double>(system.couplings.entries.size());
    const double work = costs::kRefinedState * (system.has_left() ? 3 : 1) +
                        costs::kRefinedEntry * entries / states();
    stalled_change_ = 0;
    double before = kInfinity;
    for (int round = 0; round < kMostCorrections; ++round) {
      in_runs(meter_, states(), work, [&](auto lanes, int s) {
        const Vector rest =
            equations_.template residual<lanes>(s, start_.data(), values_.data()).value();
        residuals[s] = at_nodes<double>([&](int j) { return rest[j].hi; });
      });
      const double effort = solver_.solve(
          {plain.data(), kCorrectionTolerance, residuals.data(), true}, changes.data());
      if (effort > 1) break;
      double change = 0;
      for (int s = 0; s < states(); ++s) {
        for (int j = 0; j < kNodes; ++j) values_[s][j] = values_[s][j] + changes[s][j];
        change = std::max(change, std::fabs(changes[s].back()));
      }
      // The next change would fall by as much again. One that has stopped falling is rounding.
      const bool is_falling = 2 * change < before;
      if ((round > 0 && is_falling ? change * (change / before) : change) < tolerance)
        return effort;
      if (!is_falling) {
        stalled_change_ = change;
        return change < kEpsilon<double> ? effort : kInfinity;
      }
      before = change;
    }
  }
  return kInfinity;
}

template <class T>
double Stepper<T>::roughness(int s) const {
  if constexpr (kIsDoubleDouble<T>) {
    ProductSum highest;
    for (int j = 0; j < kNodes; ++j)
      highest.add(precise_radau_rule().highest[j], values_[s][j] - start_[s]);
    return std::max(modulus(highest.value()) - stalled_change_, 0.0);
  } else if constexpr (kIsComplex<T>) {
    return equations_.rule.roughness(values_[s].re, start_[s].re) +
           equations_.rule.roughness(values_[s].im, start_[s].im);
  } else {
    return equations_.rule.roughness(values_[s], start_[s]);
  }
}

// The square of each level's norm, over that at the start. One state may pass through zero, and
// then has no smooth logarithm.
template <class T>
std::vector<Nodes> Stepper<T>::norm_ratios() const {
  std::vector<double> before(levels_.size());
  std::vector<Nodes> squares(levels_.size());
  const auto square = [](const T& value) { return modulus(value) * modulus(value); };
  for (int s = 0; s < states(); ++s) {
    const int p = equations_.system.levels[s];
    before[p] += square(start_[s]);
    for (const int j : kRecordedNodes) squares[p][j] += square(values_[s][j]);
  }
  for (std::size_t p = 0; p < squares.size(); ++p) {
    for (const int j : kRecordedNodes) squares[p][j] /= before[p];
  }
  return squares;
}

template <class T>
double Stepper<T>::final_growth() const {
  return exponents_[0].slope(1) + std::log(norm_ratios()[0].back()) / 2;
}

// A level that is zero follows the one below.
template <class T>
void Stepper<T>::record_growth() {
  const std::vector<Nodes> squares = norm_ratios();
  std::vector<double> logs(squares.size());
  double from = 0;
  for (const int j : kRecordedNodes) {
    const double to = equations_.rule.places[j];
    const double length = (to - std::exchange(from, to)) * length_;
    std::vector<double> rates(squares.size());
    for (std::size_t p = 0; p < rates.size(); ++p) {
      const double log = exponents_[p](to) + std::log(squares[p][j]) / 2;
      rates[p] = (log - std::exchange(logs[p], log)) / length;
      if (p > 0 && !std::isfinite(rates[p])) rates[p] = rates[p - 1];
    }
    growth.record(length, std::move(rates));
  }
}

template <class T>
void Stepper<T>::accept(const std::vector<double>& sizes) {
  std::vector<Scaled<Real>> level_units{Scaled<Real>::one()};
  for (std::size_t p = 1; p < levels_.size(); ++p)
    level_units.push_back(level_units.back() * scaled_exp<Real>(levels_[p].gap.back()));
  std::vector<Scaled<T>> values(states());
  std::vector<Magnitude> scaled_sizes(sizes.size());
  for (int s = 0; s < states(); ++s) {
    const Scaled<Real>& unit = level_units[equations_.system.levels[s]];
    values[s] = Scaled<T>(end(s), units_[s]) * unit;
    if (!sizes.empty()) scaled_sizes[s] = Magnitude(sizes[s], units_[s]) * unit.size();
  }
  for (const double coefficient : exponents_[0].coefficients) divided_ = divided_ + coefficient;
  start_from(values, scaled_sizes);
}

template class Stepper<double>;
template class Stepper<Complex<double>>;
template class Stepper<DoubleDouble>;

}  // namespace matpfq
