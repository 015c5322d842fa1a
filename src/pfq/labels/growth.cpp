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
