#include "pfq/labels/growth.h"

#include <algorithm>
#include <vector>

namespace matpfq {

namespace {

// The coefficients of prod (x + shift + z), from the highest down.
std::vector<double> expanded(const std::vector<ComplexDD>& values, double shift) {
  std::vector<double> coefficients{1};
  for (const ComplexDD& z : values) {
    coefficients.push_back(0);
    for (std::size_t k = coefficients.size() - 1; k > 0; --k)
      coefficients[k] += (z.re.hi + shift) * coefficients[k - 1];
  }
  return coefficients;
}

// Of a monic polynomial, by Durand and Kerner's iteration.
double rightmost_root(std::vector<double> coefficients) {
  constexpr int kMostRounds = 200;
  constexpr double kEnough = 1e-3;
  const std::size_t degree = coefficients.size() - 1;
  double scale = 1;
  for (std::size_t k = 1; k <= degree; ++k)
    scale = std::max(scale, std::pow(std::fabs(coefficients[k]), 1.0 / static_cast<double>(k)));
  std::vector<Complex<double>> roots{{0.4, 0.9}};
  for (std::size_t k = 1; k <= degree; ++k) {
    coefficients[k] /= std::pow(scale, k);
    if (k > 1) roots.push_back(roots.back() * roots[0]);
  }
  double moved = kInfinity;
  for (int round = 0;
       round < kMostRounds && moved > std::max(kEnough / scale, 4 * kEpsilon<double>); ++round) {
    moved = 0;
    for (Complex<double>& root : roots) {
      Complex<double> value(0);
      Complex<double> others(1);
      for (const double coefficient : coefficients)
        value = value * root + Complex<double>(coefficient);
      for (const Complex<double>& other : roots)
        others = &other == &root ? others : others * (root - other);
      const Complex<double> step = quotient(value, others);
      root = root - step;
      moved = std::max(moved, modulus(step));
    }
  }
  return scale * std::max_element(roots.begin(), roots.end(), [](const auto& a, const auto& b) {
                   return a.re < b.re;
                 })->re;
}

}  // namespace

void GrowthForecast::record(const Nodes& rates, double length) {
  // Spread over the step, so that rounding is not magnified.
  constexpr std::array<int, kPoints> kChosen{11, 8, 6, 4, 2, 0};
  static_assert(kChosen[0] == kNodes - 1);
  for (int i = 0; i < kPoints; ++i) {
    places_[i] = (radau_rule().places[kChosen[i]] - 1) * length;
    differences_[i] = rates[kChosen[i]];
  }
  for (int order = 1; order < kPoints; ++order) {
    for (int i = kPoints - 1; i >= order; --i) {
      differences_[i] = (differences_[i] - differences_[i - 1]) / (places_[i] - places_[i - order]);
    }
  }
}

// The series is cut after its least term, since beyond that it only magnifies noise.
Nodes GrowthForecast::rates_over(double length) const {
  int terms = 1;
  double least = kInfinity;
  double product = 1;
  for (int i = 0; i < kPoints; product *= length - places_[i++]) {
    const double next = i + 1 < kPoints ? differences_[i + 1] * (length - places_[i]) : 0;
    const double size = std::max(std::fabs(differences_[i]), std::fabs(next)) * product;
    if (size >= least) continue;
    least = size;
    terms = i + 1;
  }
  Nodes rates{};
  for (int j = 0; j < kNodes; ++j) {
    for (int i = terms - 1; i >= 0; --i) {
      rates[j] = rates[j] * (radau_rule().places[j] * length - places_[i]) + differences_[i];
    }
  }
  return rates;
}

// The rates x solve x prod (x + b - 1) = t z prod (x + a). Far beyond the parameters they follow
// their leading power, so u is capped there.
double frozen_growth(const Parameters& parameters, double u) {
  constexpr double kFar = 1e3;
  const std::size_t order = parameters.lower.size() + 1 - parameters.upper.size();
  double size = 1;
  parameters.all([&](const ComplexDD& z) { return (size = std::max(size, modulus(z))) > 0; });
  const double cap = std::pow(kFar * size, std::max<std::size_t>(order, 1));
  const double capped = std::clamp(u, -cap, cap);
  std::vector<double> polynomial = expanded(parameters.lower, -1);
  polynomial.push_back(0);
  const std::vector<double> upper = expanded(parameters.upper, 0);
  for (std::size_t k = 0; k < upper.size(); ++k) {
    polynomial[k + order] += capped * ((order == 0 ? polynomial[k] : 0) - upper[k]);
  }
  const double rate = rightmost_root(polynomial);
  if (order == 0) return rate * std::max(1.0, u / cap);
  return rate - std::pow(std::max(capped, 0.0), 1.0 / static_cast<double>(order));
}

}  // namespace matpfq
