#include "ode/step_solution.h"

#include <algorithm>
#include <utility>

namespace matpfq {

namespace {

// The rule integrates a piece to rounding while its exponent changes and bends no more than this.
constexpr double kMostChange = 7;
constexpr double kMostBend = 2;
// Pieces this far below the highest are left out.
constexpr double kPieceDepth = 42;

// The reciprocal gaps of Newton's divided differences, by order and last place.
using GapTable = std::array<std::array<double, kNodes + 1>, kNodes + 1>;
GapTable inverse_gaps() {
  const auto place = [](int k) { return k < kNodes ? radau_rule().places[kNodes - 1 - k] : 0; };
  GapTable table{};
  for (int order = 1; order <= kNodes; ++order) {
    for (int k = order; k <= kNodes; ++k) table[order][k] = 1 / (place(k) - place(k - order));
  }
  return table;
}

}  // namespace

Log log_sum(Log first, Log second) {
  const double gap = log_ratio(first, second);
  return (gap > 0 ? first : second) + std::log1p(std::exp(-std::fabs(gap)));
}

Log log_difference(Log first, Log second) {
  const double gap = log_ratio(second, first);
  return gap < 0 ? first + std::log(-std::expm1(gap)) : kLogZero;
}

Interpolant::Interpolant(const Nodes& values, const double* start) {
  const int count = start != nullptr ? kNodes + 1 : kNodes;
  std::copy(values.rbegin(), values.rend(), coefficients_.begin());
  if (start != nullptr) coefficients_.back() = *start;
  static const GapTable gaps = inverse_gaps();
  for (int order = 1; order < count; ++order) {
    for (int k = count - 1; k >= order; --k) {
      coefficients_[k] = (coefficients_[k] - coefficients_[k - 1]) * gaps[order][k];
    }
  }
}

double Interpolant::operator()(double v) const {
  const Nodes& places = radau_rule().places;
  double sum = coefficients_.back();
  for (int j = 0; j < kNodes; ++j) sum = sum * (v - places[j]) + coefficients_[kNodes - 1 - j];
  return sum;
}

Nodes Interpolant::operator()(const Nodes& v) const {
  const Nodes& places = radau_rule().places;
  Nodes sums;
  sums.fill(coefficients_.back());
  for (int j = 0; j < kNodes; ++j) {
#pragma GCC unroll 12
    for (int i = 0; i < kNodes; ++i) {
      sums[i] = sums[i] * (v[i] - places[j]) + coefficients_[kNodes - 1 - j];
    }
  }
  return sums;
}

double Interpolant::slope(double v) const {
  const Nodes& places = radau_rule().places;
  double sum = coefficients_.back();
  double derivative = 0;
  for (int j = 0; j < kNodes; ++j) {
    derivative = derivative * (v - places[j]) + sum;
    sum = sum * (v - places[j]) + coefficients_[kNodes - 1 - j];
  }
  return derivative;
}

StepSolution::Point StepSolution::point_at(const Magnitude& w) const {
  return {direction * (w / from).log_size() / length, w.value()};
}

Log StepSolution::with_factor(const Point& point, double value) const {
  if (!(value > 0)) return kLogZero;
  const Log log = scale + (exponent(point.v) + std::log(value));
  return decay.hi > 0 ? log - decay * point.w : log;
}

double StepSolution::log_slope(const Point& point) const {
  const Interpolant& lead = kind == Kind::density ? flow : level;
  return (exponent.slope(point.v) + lead.slope(point.v) / lead(point.v)) / length -
         (decay.hi > 0 ? direction * decay.hi * point.w : 0);
}

Log StepSolution::mass(const Point& point, double to) const {
  // The exponent at an offset in v, less that at the point.
  Exponent moved = exponent;
  double constant = 0;
  for (int pass = 0; pass < Exponent::kDegree; ++pass) {
    for (int k = Exponent::kDegree - 2; k >= pass - 1; --k) {
      (k < 0 ? constant : moved.coefficients[k]) += point.v * moved.coefficients[k + 1];
    }
  }
  const auto rise = [&](double offset) {
    return moved(offset) -
           (decay.hi > 0 ? decay.hi * point.w * std::expm1(direction * length * offset) : 0);
  };
  const RadauRule& rule = radau_rule();
  const double whole = to - point.v;
  double peak = std::max(0.0, rise(whole));
  double sum = 0;
  // A piece that is too rough is halved, and the next may be twice as long.
  for (double near = 0, piece = whole; near != whole && !std::isnan(near);) {
    const double far = std::fabs(near + piece) < std::fabs(whole) ? near + piece : whole;
    const double middle = (near + far) / 2;
    const std::array<double, 3> at{rise(near), rise(middle), rise(far)};
    const double bend = std::fabs(at[0] + at[2] - 2 * at[1]);
    if (at[1] > peak) sum *= std::exp(std::exchange(peak, at[1]) - at[1]);
    const bool counts = std::max({at[0], at[1], at[2]}) + bend > peak - kPieceDepth;
    const bool is_rough = std::fabs(at[0] - at[2]) > kMostChange || bend > kMostBend;
    if (counts && is_rough && middle != near && middle != far) {
      piece = middle - near;
      continue;
    }
    if (counts) {
      Nodes offsets;
      Nodes places;
      for (int j = 0; j < kNodes; ++j) {
        offsets[j] = near + (far - near) * rule.places[j];
        places[j] = point.v + offsets[j];
      }
      const Nodes flows = flow(places);
      for (int j = 0; j < kNodes; ++j) {
        sum +=
            std::fabs(far - near) * rule.weights[j] * flows[j] * std::exp(rise(offsets[j]) - peak);
      }
    }
    piece = 2 * (far - near);
    near = far;
  }
  return with_factor(point, sum * length) + peak;
}

}  // namespace matpfq
