#include "pfq/loops/coordinate.h"

#include <algorithm>

namespace matpfq {

namespace {

// On a shorter interval, repeated derivatives would amplify rounding.
constexpr double kLeastLength = 0.6;

// Solves y = up (e^v - 1) + down (1 - e^-v) for y >= 0, where `room` is up + down - y.
double rising_inverse(double y, double up, double room) {
  const double radical = std::sqrt(room * room + 4 * up * y);
  const double excess = room >= 0 ? 2 * y / (room + radical) : (radical - room) / (2 * up);
  // As exact as log1p, in half its time.
  const double sum = 1 + excess;
  return std::log(sum) + (excess - (sum - 1)) / sum;
}

}  // namespace

// With the singular point at p + ih, v is asinh((y - p) / h) but for a constant.
Coordinate Coordinate::about(std::complex<double> singular, bool is_gauss, bool bends) {
  if (bends) singular /= 1.0 - singular;
  const double larger = (std::abs(singular) + std::fabs(singular.real())) / 2;
  const double smaller = singular.imag() / (4 * larger) * singular.imag();
  Coordinate coordinate;
  coordinate.up_ = singular.real() < 0 ? larger : smaller;
  coordinate.down_ = singular.real() < 0 ? smaller : larger;
  coordinate.is_gauss_ = is_gauss;
  coordinate.bends_ = bends;
  return coordinate;
}

Coordinate Coordinate::about_zero(double origin) {
  Coordinate coordinate;
  coordinate.up_ = coordinate.origin_ = origin;
  return coordinate;
}

Coordinate::Point Coordinate::point(double v) const {
  const double rising = up_ * std::exp(v);
  const double falling = down_ * std::exp(-v);
  const double y = up_ * std::expm1(v) - down_ * std::expm1(-v);
  const double slope = rising + falling;
  const double bend = rising - falling;
  if (!bends_) {
    const double rest = down_ == 1 && up_ == 0 ? falling : 1 - y;
    return {{origin_ + y, is_gauss_ ? rest : 1}, slope, bend};
  }
  const double rest = 1 / (1 + y);
  return {{y * rest, rest}, slope * rest * rest, (bend - 2 * slope * slope * rest) * rest * rest};
}

double Coordinate::of(const Site& site) const {
  const double y = bends_ ? site.z / site.rest : site.z - origin_;
  if (y < 0) return -rising_inverse(-y, down_, up_ + down_ + y);
  const bool is_about_one = is_gauss_ && !bends_ && down_ == 1 && up_ == 0;
  return rising_inverse(y, up_, is_about_one ? site.rest : up_ + down_ - y);
}

// The nearest singular point is that which makes the interval longest.
Interval interval_for(const LoopEquation& bare, const LoopEquation& shifted, const Site& low,
                      const Site& high) {
  const bool is_gauss = bare.is_gauss();
  const bool bends = is_gauss && high.z > 0;
  const auto spanned = [&](const Coordinate& coordinate) {
    return Interval{coordinate, std::min(0.0, coordinate.of(low)),
                    std::max(0.0, coordinate.of(high))};
  };
  Interval best = spanned(Coordinate::about(bare.branch_point(), is_gauss, bends));
  const auto consider = [&](const Interval& other) {
    if (other.length() > best.length() && std::isfinite(other.length())) best = other;
  };
  consider(spanned(Coordinate::about(shifted.branch_point(), is_gauss, bends)));
  if (is_gauss) consider(spanned(Coordinate::about_one()));
  // A short one grows away from that point.
  const double lack = std::max(0.0, kLeastLength - best.length());
  if (best.coordinate.is_singular_below()) {
    best.high += lack;
  } else {
    best.low -= lack;
  }
  return best;
}

}  // namespace matpfq
