#include "ode/perturbation.h"

#include <algorithm>

namespace matpfq {

namespace {

// The error of the start: at first, and once it is forgotten.
constexpr double kFirstStartError = 100;
constexpr double kSettledStartError = 1e-12;
// Until then, a step may add this share of it.
constexpr double kStartErrorShare = 1e-4;
// The rule damps a stiff solution only by its inverse rate, so no step does much better than this.
constexpr double kFullDamping = 1e-2;
constexpr double kStateRoughness = 1e-8;
constexpr double kLoosestRoughness = 1e-3;
// The factor on the noise, which is one sample of the error.
constexpr double kNoiseMargin = 30;
// A step errs by about its roughness to this power. It is set by runs at several precisions.
constexpr double kErrorPower = 1.1;

// The size of the terms of a state's equation at a node.
template <class T>
double size_of_terms(const Stepper<T>& stepper, int s, int j) {
  const StepEquations<double>& equations = stepper.equations();
  const StepSystem<double>& system = equations.system;
  const auto size_of = [&](int channel, const SparseRows<double>::Entry& entry) {
    return std::fabs(entry.weight * equations.channels[channel][j]) *
           modulus(stepper.values()[entry.column][j]);
  };
  double size = (std::fabs(equations.own[s][j]) + (system.has_left() ? 0 : kNodes)) *
                modulus(stepper.values()[s][j]);
  system.couplings.for_each(
      s, [&](int channel, const auto& entry) { size += size_of(channel, entry); });
  system.left.for_each(s, [&](int channel, const auto& entry) {
    if (entry.column == s)
      size += size_of(channel, entry) * (std::fabs(equations.decay[system.levels[s]][j]) + kNodes);
  });
  return size;
}

}  // namespace

Perturbation::Perturbation(const std::vector<int>& levels)
    : levels_(levels), start_error_(levels.size() > 1 ? kFirstStartError : 0) {
  changes_.resize(levels.size());
  if (!is_settled()) set_by_level();
}

void Perturbation::set_by_level() {
  for (std::size_t s = 0; s < levels_.size(); ++s) changes_[s] = 1.0 * levels_[s] / levels_.back();
}

bool Perturbation::is_settled() const { return start_error_ <= kSettledStartError; }

double Perturbation::fewest_steps() const {
  if (damping_ > kFullDamping) return 0;
  return std::ceil(std::log(kSettledStartError / start_error_) / std::log(damping_));
}

double Perturbation::allowed_error() const {
  return is_settled() ? 0 : kStartErrorShare * std::min(start_error_, 1.0);
}

// An error at the end of a step is about the roughness to the power 3/2.
double Perturbation::state_tolerance(double rounding) const {
  return std::clamp(std::cbrt(allowed_error() * allowed_error()) + 100 * rounding, kStateRoughness,
                    kLoosestRoughness + rounding);
}

template <class T>
bool Perturbation::carry(Stepper<T>& stepper, const Nodes* source, Nodes* values) const {
  std::vector<double> start = changes_;
  for (std::size_t s = 0; s < start.size(); ++s) start[s] *= convert<double>(stepper.start()[s]);
  return stepper.solver().solve({start.data(), kStartErrorShare, source, source != nullptr},
                                values) <= 1;
}

// The spread of the changes over the states is Hilbert's distance between two positive solutions.
template <class T>
void Perturbation::follow(Stepper<T>& stepper, Nodes* spare) {
  const bool is_carried = carry(stepper, nullptr, spare);
  for (int s = 0; s < stepper.states() && is_carried; ++s)
    changes_[s] = spare[s].back() / convert<double>(stepper.end(s));
  const auto [low, high] = std::minmax_element(changes_.begin(), changes_.end());
  const double spread = *high - *low;
  const double middle = (*high + *low) / 2;
  damping_ = std::min(1.0, spread + 2 * kStartErrorShare);
  start_error_ *= damping_;
  for (double& change : changes_) change = (change - middle) / spread;
  if (!(spread > kStartErrorShare)) set_by_level();
  if (!is_settled()) return;
  // What is left goes on as noise. It is a bound, and needs no margin.
  const double first = changes_[0];
  for (double& change : changes_) change = (change - first) * start_error_ / kNoiseMargin;
}

template <class T>
std::optional<Perturbation::Noise> Perturbation::try_noise(Stepper<T>& stepper, Nodes* spare,
                                                           double unsolved) {
  const auto value = [&](int s, int j) { return convert<double>(stepper.values()[s][j]); };
  std::vector<Nodes> errors(stepper.states());
  for (int s = 0; s < stepper.states(); ++s) {
    errors[s] = at_nodes<double>(
        [&](int j) { return random_sign() * size_of_terms(stepper, s, j) * kEpsilon<T>; });
  }
  if (!carry(stepper, errors.data(), spare)) return std::nullopt;
  Noise noise{0, 0};
  tried_.clear();
  for (int s = 0; s < stepper.states(); ++s) {
    for (int j = 0; j < kNodes; ++j)
      noise.worst = std::max(noise.worst, kNoiseMargin * std::fabs(spare[s][j] / value(s, j)));
    if (s == 0) noise.first = noise.worst;
    const double end = value(s, kNodes - 1);
    const double own =
        std::pow(stepper.roughness(s) / std::fabs(end), kErrorPower) + 4 * kEpsilon<T> + unsolved;
    tried_.push_back(spare[s].back() / end + random_sign() * own);
  }
  return noise;
}

// A change that is the same for all states is one of the scale.
void Perturbation::accept_noise() {
  for (std::size_t s = 0; s < tried_.size(); ++s) changes_[s] = tried_[s] - tried_[0];
}

double Perturbation::random_sign() {
  seed_ = random_code(seed_ + 1);
  return seed_ >> 63 == 0 ? 1 : -1;
}

template void Perturbation::follow(Stepper<double>&, Nodes*);
template void Perturbation::follow(Stepper<DoubleDouble>&, Nodes*);
template std::optional<Perturbation::Noise> Perturbation::try_noise(Stepper<double>&, Nodes*,
                                                                    double);
template std::optional<Perturbation::Noise> Perturbation::try_noise(Stepper<DoubleDouble>&, Nodes*,
                                                                    double);

}  // namespace matpfq
