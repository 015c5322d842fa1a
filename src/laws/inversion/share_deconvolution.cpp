#include "laws/inversion/share_deconvolution.h"

#include <array>
#include <optional>
#include <utility>

#include "laws/core/method.h"
#include "numeric/chebyshev.h"
#include "numeric/complex_log.h"
#include "numeric/log_gamma.h"

namespace matpfq {

namespace {

// The series reaches these widths of the product's body, and this share of the way back to it.
constexpr double kSeriesWidths = 1.7;
constexpr double kSeriesShare = 0.3;
constexpr int kMostNewtonSteps = 20;
// The trapezoid rule, in widths of the saddle.
constexpr double kVerticalStep = 0.5;
constexpr int kVerticalNodes = 18;
// Bounds the rest of the series over its last two terms.
constexpr double kSeriesRest = 4;

struct Saddle {
  double y;
  double width;
};

// The exponent is convex on the real line, since it is that of a Laplace transform.
template <class Exponent>
std::optional<Saddle> find_saddle(const Exponent& exponent, double width) {
  Saddle saddle{0, width};
  for (int round = 0; round < kMostNewtonSteps && saddle.y - saddle.width > -1; ++round) {
    const double below = exponent(saddle.y - saddle.width);
    const double above = exponent(saddle.y + saddle.width);
    const double bend = above + below - 2 * exponent(saddle.y);
    if (!(bend > 0)) break;
    const double step = (below - above) / (2 * bend);
    saddle = {saddle.y + step * saddle.width, saddle.width / std::sqrt(bend)};
    if (std::fabs(step) < 1 && std::fabs(std::log(bend)) < 1) return saddle;
  }
  return std::nullopt;
}

}  // namespace

Estimate deconvolved(Law& product, double shape, double u, Part part) {
  const double s = part == Part::density ? shape - 1 : shape;
  const auto log_at = [&](double y) {
    return product.at(Magnitude(u * s * (1 + y)), part, -kInfinity);
  };
  const auto log_weight = [s](double y) {
    return ((DoubleDouble(y) - precise_log(exact_sum(1, y))) * s).hi;
  };
  const std::optional<Saddle> saddle =
      find_saddle([&](double y) { return log_weight(y) + log_at(y).log; }, 1 / std::sqrt(s));
  if (!saddle || saddle->y <= -1) return kNoEstimate;
  const double place = product.rough_shape().place_of(Magnitude(u * s * (1 + saddle->y)));
  const double radius =
      (1 + saddle->y) * std::min(kSeriesShare, kSeriesWidths * product.rough_shape().spread +
                                                   kSeriesShare * std::fabs(place));
  const double middle = log_at(saddle->y).log;
  std::array<double, kDeconvolutionNodes> logs{};
  double noise = 0;
  for (int i = 0; i < kDeconvolutionNodes; ++i) {
    const Estimate node = log_at(saddle->y + radius * chebyshev_node(i, kDeconvolutionNodes));
    logs[i] = node.log - middle;
    // The point is rounded too.
    noise = std::max(
        noise, node.error + kEpsilon<double> * (std::fabs(node.log) + std::fabs(logs[i]) / radius));
  }
  const auto series = chebyshev_series(logs);
  const double rest = std::fabs(series.back()) + std::fabs(series[kDeconvolutionNodes - 2]);
  const double term_error = noise + kSeriesRest * rest;

  // The integrals of the integrand times each polynomial say what an error of its term does, to
  // first order. Where that error is large it may wipe the integrand out, so the second order is
  // weighed by the normal curve instead.
  std::array<double, kDeconvolutionNodes> moments{};
  double last_size = 0;
  double second_order = 0;
  for (int j = 0; j <= kVerticalNodes; ++j) {
    const std::complex<double> offset(0, j * kVerticalStep * saddle->width);
    std::array<std::complex<double>, kDeconvolutionNodes> terms{1, offset / radius};
    std::complex<double> log = s * (offset - log_one_plus(offset / (1 + saddle->y)));
    for (int k = 0; k < kDeconvolutionNodes; ++k) {
      if (k > 1) terms[k] = 2.0 * terms[1] * terms[k - 1] - terms[k - 2];
      log += series[k] * terms[k];
    }
    const std::complex<double> value = std::exp(log) * (j > 0 ? 2.0 : 1.0);
    for (int k = 0; k < kDeconvolutionNodes; ++k) moments[k] += (value * terms[k]).real();
    last_size = std::abs(value);
    second_order += 2 * std::exp(-std::pow(j * kVerticalStep, 2) / 2) *
                    std::min(1.0, std::norm(term_error * terms.back()));
  }
  double growth = 0;
  for (const double moment : moments) growth = std::hypot(growth, moment);
  const double error = term_error * growth + second_order + last_size;
  if (!(error < moments[0])) return kNoEstimate;
  // The weight's integral is 2 pi s^(s - 1) e^-s / Gamma(s).
  const double log_mass = std::log(2 * kPi.hi) + gamma_log_density(s, s);
  return {
      middle + log_weight(saddle->y) - log_mass +
          std::log(moments[0] * kVerticalStep * saddle->width * (part == Part::density ? s : 1)),
      error / moments[0] + kEpsilon<double> * s * (std::fabs(saddle->y) + saddle->width)};
}

}  // namespace matpfq
