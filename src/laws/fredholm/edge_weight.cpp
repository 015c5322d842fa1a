#include "laws/fredholm/edge_weight.h"

#include <algorithm>

#include "numeric/bisection.h"
#include "numeric/complex_log.h"

namespace matpfq {

namespace {

// The sum of the principal logarithms of some factors, from their product and its turns round 0.
template <class Real>
class LogSum {
 public:
  void add(const Complex<Real>& factor) {
    constexpr std::int64_t kWidestExponent = 200;
    const bool was_below = convert<double>(product_.im) < 0;
    product_ = product_ * factor;
    const bool is_below = convert<double>(product_.im) < 0;
    if (was_below != is_below && was_below == (convert<double>(factor.im) < 0))
      turns_ += is_below ? 1 : -1;
    if (const std::int64_t exponent = size_exponent(product_);
        std::abs(exponent) > kWidestExponent) {
      product_ = shifted(product_, -exponent);
      doublings_ += static_cast<double>(exponent);
    }
  }

  Complex<Real> value() const {
    return complex_log(product_, product_ - Complex<Real>(1)) +
           Complex<Real>(convert<Real>(kLog2) * doublings_, convert<Real>(kPi) * (2.0 * turns_));
  }

 private:
  Complex<Real> product_{1};
  int turns_ = 0;
  double doublings_ = 0;
};

}  // namespace

EdgeWeight::EdgeWeight(const ExtremeProblem& problem)
    : theta_(problem.ensemble.theta.hi),
      direction_(problem.direction),
      scale_(direction_ > 0 ? 1 : problem.ensemble.b.radius()) {
  const Ensemble& ensemble = problem.ensemble;
  const DoubleDouble excess = ensemble.a - ensemble.theta * ensemble.dim();
  power_ = direction_ > 0 ? ensemble.a : -excess;
  if (problem.b) odds_power_ = excess + *problem.b;
  for (const Group& group : ensemble.b.groups()) {
    const double b = group.value.re.hi;
    poles_.push_back({direction_ > 0 ? b - 1 : (scale_ - b) / b, group.count});
  }
  if (direction_ > 0) std::reverse(poles_.begin(), poles_.end());
}

int EdgeWeight::simple_points(int most) const {
  const auto tie =
      std::find_if(poles_.begin(), poles_.end(), [](const Pole& pole) { return pole.count > 1; });
  return std::min(most, static_cast<int>(tie - poles_.begin()));
}

// A gap is judged at its middle, or one unit into it.
int EdgeWeight::points_before_peak(double w, int most) const {
  std::pair<double, int> highest{-kInfinity, 0};
  for (int passed = 1; passed <= most; ++passed) {
    const double low = singular_place(passed - 1);
    const bool is_last = static_cast<std::size_t>(passed) == poles_.size();
    const double reach = is_last ? 1 : std::min(1.0, (singular_place(passed) - low) / 2);
    highest = std::max(highest, {terrain(w, -1, low + reach + 1).height, passed});
  }
  return highest.second;
}

template <class Number>
std::pair<Number, Number> EdgeWeight::outer_slopes(double w, Number v) const {
  const double x = w * scale_;
  if (direction_ < 0) return {x / v, -x / v};
  if (odds_power_.hi == 0) return {-x * v, -x * v};
  const Number rest = 1.0 / (1.0 + x * v);
  const Number slope = -odds_power_.hi * x * v * rest;
  return {slope, slope * rest};
}

// At such a point the height still rises, though each point before it takes theta off the slope.
int EdgeWeight::points_beyond_alone(double w, int most) const {
  int count = 0;
  while (count < most && power_.hi + outer_slopes(w, 1 + poles_[count].gap).first > theta_ * count)
    ++count;
  return count;
}

EdgeWeight::Terrain EdgeWeight::terrain(double w, double base, std::complex<double> offset) const {
  const double x = w * scale_;
  const double from = std::exp(base);
  const double distance = -std::expm1(base);
  const std::complex<double> v = from * std::exp(offset);
  const std::complex<double> step = from * exp_minus_one(offset);
  const auto [slope, curvature] = outer_slopes(w, v);
  Terrain found{power_.hi * offset.real(), power_.hi + slope, curvature, kInfinity};
  if (direction_ < 0) {
    found.height -= x / from * exp_minus_one(-offset).real();
  } else if (odds_power_.hi == 0) {
    found.height -= x * step.real();
  } else {
    found.height -= odds_power_.hi * std::log(std::abs(1.0 + x * v) / (1 + x * from));
    found.clearance = std::abs(base + offset - *particle_end(w));
  }
  double nearest = kInfinity;  // the square of |v_i - v| / sqrt(v_i)
  for (const auto& [gap, count] : poles_) {
    const std::complex<double> way = gap + distance - step;
    const double square = std::norm(way);
    const std::complex<double> ratio = v * std::conj(way) * (1 / square);
    found.height -= theta_ * count * std::log(square / ((gap + distance) * (gap + distance))) / 2;
    found.slope += theta_ * count * ratio;
    found.curvature += theta_ * count * ratio * (1.0 + ratio);
    nearest = std::min(nearest, square / (1 + gap));
  }
  found.clearance = std::min(found.clearance, 2 * std::asinh(std::sqrt(nearest / std::abs(v)) / 2));
  return found;
}

double EdgeWeight::slope(double w, double place) const {
  const double v = std::exp(place);
  const double distance = -std::expm1(place);
  double sum = 0;
  for (const auto& [gap, count] : poles_) sum += count / (gap + distance);
  return power_.hi + outer_slopes(w, v).first + theta_ * v * sum;
}

double EdgeWeight::curvature(double w, double place) const {
  const double v = std::exp(place);
  const double distance = -std::expm1(place);
  double sum = 0;
  for (const auto& [gap, count] : poles_)
    sum += count * (1 + gap) / ((gap + distance) * (gap + distance));
  return outer_slopes(w, v).second + theta_ * v * sum;
}

double EdgeWeight::flattest_place(double w) const {
  return -std::exp(first_beyond(kLogNearestPlace, kLogFurthestPlace, kPlaceHalvings,
                                [&](double t) { return curvature(w, -std::exp(t)) < 0; }));
}

template <class Real>
EdgeWeight::Ratios<Real>::Ratios(const EdgeWeight& weight, double w, double base)
    : weight_(weight),
      x_(Real(w) * weight.scale_),
      base_(base),
      v_(complex_exp(Number(base)).re),
      distance_(-complex_expm1(Number(base)).re) {
  for (const Pole& pole : weight.poles_) inverses_.push_back(Real(1) / (distance_ + pole.gap));
}

template <class Real>
auto EdgeWeight::Ratios<Real>::at(const Number& offset) const -> Value {
  return with_poles(offset, nullptr);
}

template <class Real>
auto EdgeWeight::Ratios<Real>::at(const Ratios& other) const -> Value {
  return with_poles(Number(Real(other.base_) - base_), &other.distance_);
}

// `distance` is 1 - v there, if that is known better than from the step.
template <class Real>
auto EdgeWeight::Ratios<Real>::with_poles(const Number& offset, const Real* distance) const
    -> Value {
  const Number one(1);
  const Number step = complex_expm1(offset) * v_;
  Number outer = -step * x_;
  if (weight_.direction_ < 0) outer = -complex_expm1(-offset) * (x_ / v_);
  Number flow = outer;
  if (weight_.odds_power_.hi != 0) {
    const Real rest = Real(1) / (x_ * v_ + 1);
    const Number excess = step * (x_ * rest);
    const auto power = convert<Real>(weight_.odds_power_);
    outer = -complex_log(one + excess, excess) * power;
    flow = -quotient(excess, one + excess) * (power * rest);
  }
  LogSum<Real> simple;
  Number repeated(0);
  for (std::size_t i = 0; i < inverses_.size(); ++i) {
    const auto [gap, count] = weight_.poles_[i];
    const Number excess = -step * inverses_[i];
    const Number factor =
        distance != nullptr ? Number((*distance + gap) * inverses_[i]) : one + excess;
    if (count == 1) {
      simple.add(factor);
    } else {
      repeated += complex_log(factor, excess) * Real(count);
    }
  }
  const Number inner = offset * convert<Real>(weight_.power_ + (weight_.theta_ - 1));
  const Number poles = (simple.value() + repeated) * Real(weight_.theta_);
  return {step, inner + outer - poles, flow,
          modulus(inner) + modulus(outer) + modulus(poles) +
              std::sqrt(static_cast<double>(inverses_.size()))};
}

template class EdgeWeight::Ratios<double>;
template class EdgeWeight::Ratios<DoubleDouble>;

}  // namespace matpfq
