#include "pfq/pfaffian/interpolation.h"

#include <algorithm>
#include <utility>

namespace matpfq {

namespace {

// The numerator's degree passes the denominator's by this, since log F may grow like z^2 log z.
constexpr std::size_t kGrowth = 3;
// One change can be small by chance, so this many are carried forward.
constexpr std::size_t kChanges = 3;
constexpr double kInterpolationSafety = 30;

}  // namespace

// Some zeros of F lie off the ray, so a node is trusted with the root of its factor.
Interpolation::Interpolation(std::complex<double> z,
                             const std::vector<std::complex<double>>& nodes) {
  std::vector<std::complex<double>> weights;
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    std::complex<double> last = 1;
    for (std::size_t j = 0; j < k; ++j) {
      weights[j] *= (z - nodes[k]) / (nodes[j] - nodes[k]);
      last *= (z - nodes[j]) / (nodes[k] - nodes[j]);
      if (j + kGrowth + 1 < k) last *= (nodes[k] + nodes[j]) / (z + nodes[j]);
    }
    weights.push_back(last);
    for (std::size_t j = 0; j <= k && k > kGrowth; ++j)
      weights[j] *= (nodes[j] + nodes[k - kGrowth - 1]) / (z + nodes[k - kGrowth - 1]);
    weights_.push_back(weights);
    gains_.push_back(std::sqrt(node_factor(z.real(), nodes[k].real())));
  }
}

Interpolation::Value Interpolation::best(const std::vector<Slope>& samples,
                                         const std::vector<Slope>* rates) const {
  const DoubleDouble first = samples[0].value.re;
  Value best{first, kInfinity, 0, {1}};
  std::vector<double> changes;
  double last = 0;
  for (std::size_t k = 0; k < weights_.size(); ++k) {
    std::vector<double> weights;
    double sum = 0;
    double rounding = 0;
    const auto add = [&](double weight, DoubleDouble value, double error) {
      sum += weight * value.hi;
      rounding += std::fabs(weight) * error;
    };
    for (std::size_t j = 0; j <= k; ++j) {
      weights.push_back(weights_[k][j].real());
      add(rates != nullptr ? weights_[k][j].imag() / kComplexStep : weights[j],
          samples[j].value.re - first, samples[j].error);
      if (rates != nullptr) add(weights[j], (*rates)[j].value.re, (*rates)[j].error);
    }
    // The rounding is counted apart, and usually comes to about this share of its bound.
    constexpr double kUsualRounding = 0.1;
    changes.push_back(std::fabs(sum - std::exchange(last, sum)) - kUsualRounding * rounding);
    if (k <= kGrowth) continue;
    double next = 0;
    for (std::size_t j = k + 1 - kChanges; j <= k; ++j)
      next = std::max(next, changes[j]) * gains_[j];
    const double truncation = kInterpolationSafety * next / (1 - gains_[k]);
    if (truncation + rounding < best.truncation + best.rounding)
      best = {(rates != nullptr ? 0 : first) + sum, truncation, rounding, std::move(weights)};
  }
  return best;
}

}  // namespace matpfq
