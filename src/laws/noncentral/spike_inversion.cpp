#include "laws/noncentral/spike_inversion.h"

#include <algorithm>
#include <array>
#include <complex>
#include <functional>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include "laws/plan/extreme_law.h"
#include "laws/stepped/law_system.h"
#include "numeric/complex_log.h"

namespace matpfq {

namespace {

using Number = std::complex<double>;

// Below this shape, log S is too skewed.
constexpr double kLeastShape = 40;
// The nodes lie one deviation of log S apart, which magnifies their errors by at most e^(pi^2 / 2).
constexpr int kLeastNodes = 4;
constexpr int kMostNodes = 48;
constexpr double kSettled = 3e-11;
// What is left of the series, over its last two terms.
constexpr double kRestMultiple = 3;
// Where the terms do not settle, the least of them are small by chance. The error is then this
// multiple of a longer run of them.
constexpr double kUnsettledMultiple = 20;
constexpr std::size_t kUnsettledTerms = 6;
// A series that turns at a larger error than this also lacks a part that no term shows.
constexpr double kEarlyError = 1e-6;
constexpr double kUnseenMultiple = 10;
constexpr int kMostTilts = 8;
// By monotonicity, a tail is at most about e^kSlack times that at the nodes beside nu / a.
constexpr double kSlack = 3;
// Hankel's integral by the trapezoid rule: its points, half a deviation apart.
constexpr std::size_t kPoints = 32;
constexpr double kPointStep = 0.25;
// A spike that is smaller has no effect, and would not differ from the other eigenvalues.
constexpr double kLeastSpike = 1e-15;

class SpikeInversion final : public Method {
 public:
  SpikeInversion(const ExtremeProblem& null, double nu, Meter& meter)
      : Method(null.rough_shape()), null_(null.ensemble), b_(null.b), nu_(nu), meter_(meter) {}

  const Route& route() const override { return routes::kSpikeInversion; }
  Cost cost(const Magnitude& /*w*/, Part /*part*/) const override {
    return {costs::kSpikeInversion, 0};
  }
  void discard() override { laws_.clear(); }
  Estimate at(const Magnitude& w, Part part, double floor) override;

 private:
  // The nodes have log tau = index * spacing, so that points share them.
  Estimate at_node(double index, const Magnitude& w, Part part, double floor);
  Estimate unmix(double place, double shape, const std::function<Estimate(double)>& tilted) const;

  Ensemble null_;
  std::optional<DoubleDouble> b_;  // of the error matrix, if there is one
  double nu_;
  Meter& meter_;
  double spacing_ = 1 / std::sqrt(null_.a.hi);
  std::map<double, std::unique_ptr<Law>> laws_;
};

Estimate SpikeInversion::at_node(double index, const Magnitude& w, Part part, double floor) {
  const double variance = 1 + std::max(kLeastSpike, std::exp(index * spacing_));
  const Magnitude point = w / Magnitude(variance);
  if (laws_.count(index) == 0) {
    const Spectrum b({{ComplexDD(1), 1}, {ComplexDD(variance), null_.dim() - 1}});
    const ExtremeProblem spiked{{null_.theta, null_.a, b}, 1, b_};
    const double bytes = system_of(spiked).step_cost.memory;
    const auto count = static_cast<double>(laws_.size());
    if (count > 2 * kMostNodes || !meter_.allows({0, 2 * count * bytes})) laws_.clear();
    laws_.emplace(index, extreme_law(spiked, meter_)).first->second->expect(points());
  }
  Estimate estimate = laws_.at(index)->at(point, part, floor);
  if (part == Part::density) estimate.log -= std::log(variance);
  return estimate;
}

// The mean of the interpolant at tau = nu / s, under e^s s^-shape on the parabola
// s = shape (1 + iv)^2. Newton's form takes the nodes outwards from `place`, that of nu / shape.
Estimate SpikeInversion::unmix(double place, double shape,
                               const std::function<Estimate(double)>& tilted) const {
  std::array<Number, kPoints> offsets;
  std::array<Number, kPoints> basis;
  double mass = 0;
  for (std::size_t i = 0; i < kPoints; ++i) {
    const double v = kPointStep * static_cast<double>(i) / std::sqrt(shape);
    const Number log = log_one_plus({0, v});
    offsets[i] = -2.0 * log / spacing_;
    basis[i] = std::exp(shape * (Number(-v * v, 2 * v) - 2.0 * log) + log) * (i > 0 ? 2.0 : 1.0);
    mass += basis[i].real();
  }
  struct Node {
    double index;
    double value;
    double error;
    double divisor;  // the product of its distances to the others
    double weight;
  };
  std::vector<Node> nodes;
  Estimate best{0, kInfinity};
  double sum = 0;
  std::array<double, kUnsettledTerms> sizes{};  // of the latest terms, the last first
  for (int count = 0; count < kMostNodes; ++count) {
    const double index = std::floor(place) + (count % 2 == 0 ? -count / 2 : (count + 1) / 2);
    const Estimate estimate = tilted(index);
    Node added{index, std::exp(estimate.log), estimate.error, 1, 0};
    for (Node& node : nodes) {
      node.divisor *= node.index - index;
      added.divisor *= index - node.index;
    }
    nodes.push_back(added);
    double mean = 0;
    for (std::size_t i = 0; i < kPoints; ++i) {
      mean += basis[i].real() / mass;
      basis[i] *= offsets[i] + (place - index);
    }
    double term = 0;
    double noise = 0;
    for (Node& node : nodes) {
      node.weight += mean / node.divisor;
      term += node.value * mean / node.divisor;
      noise += std::fabs(node.weight) * node.value * node.error;
    }
    sum += term;
    std::rotate(sizes.begin(), sizes.end() - 1, sizes.end());
    sizes[0] = std::fabs(term);
    if (count + 1 < kLeastNodes || !(sum > 0)) continue;
    const double rest = kRestMultiple * (sizes[0] + sizes[1]);
    if (rest < kSettled * sum + noise && rest + noise < best.error * sum)
      return {std::log(sum), (rest + noise) / sum};
    const double error =
        (kUnsettledMultiple * std::accumulate(sizes.begin(), sizes.end(), 0.0) + noise) / sum;
    if (error < best.error) best = {std::log(sum), error};
    if (rest < noise) break;
  }
  if (best.error > kEarlyError) best.error *= kUnseenMultiple;
  // Without a digit, even the logarithm may be anything.
  return best.error < 1 ? best : kNoEstimate;
}

// The power tau^tilt that fits best is divided out, which keeps a tail's relative accuracy.
Estimate SpikeInversion::at(const Magnitude& w, Part part, double floor) {
  const auto node = [&](double index) { return at_node(index, w, part, -kInfinity); };
  const auto place_for = [&](double tilt) {
    return (std::log(nu_) - std::log(null_.a.hi + tilt)) / spacing_;
  };
  double index = std::floor(place_for(0));
  const double least = floor - kSlack;
  if (at_node(index, w, part, least).log < least && at_node(index + 1, w, part, least).log < least)
    return kNothing;
  double tilt = 0;
  for (int round = 0; round < kMostTilts; ++round) {
    tilt = (node(index + 1).log - node(index).log) / spacing_;
    if (!(null_.a.hi + tilt > kLeastShape / 2) || std::isinf(tilt)) return kNoEstimate;
    if (std::fabs(place_for(tilt) - index - 0.5) < 1 || round + 1 == kMostTilts) break;
    index = std::floor(place_for(tilt));
  }
  const double base = node(index).log;
  Estimate estimate = unmix(place_for(tilt), null_.a.hi + tilt, [&](double other) {
    const Estimate found = node(other);
    return Estimate{found.log - base - tilt * spacing_ * (other - index),
                    found.error + kEpsilon<double> * (1 + std::fabs(found.log))};
  });
  const DoubleDouble power = (precise_log(nu_) - exact_product(index, spacing_)) * tilt +
                             precise_log_gamma(null_.a) - precise_log_gamma(null_.a + tilt);
  estimate.log += base + power.hi;
  return estimate;
}

}  // namespace

std::unique_ptr<Method> spike_inversion(const Noncentral& problem, Meter& meter) {
  if (problem.rank() > 1 || problem.a().hi < kLeastShape || problem.dim() == 1) return nullptr;
  return std::make_unique<SpikeInversion>(problem.null, problem.largest(), meter);
}

}  // namespace matpfq
