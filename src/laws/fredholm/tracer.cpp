#include "laws/fredholm/tracer.h"

#include <algorithm>

namespace matpfq {

namespace {

constexpr std::size_t kMostCorners = 100;
// The other path may be this share of the distance to its apex away. No singular point is further
// than the widest clearance, since the functions have the period 2 pi i.
constexpr double kPathClearance = 0.8;
constexpr double kWidestClearance = 3;
// A panel's ellipse keeps this share of its clearance, and the panel is about its radius at most.
constexpr double kEllipseShare = 0.85;
constexpr double kLongestPanel = 1.2;

}  // namespace

// Gauss's rule errs by the integrand on an ellipse, times (length / 4 radius)^(2 nodes).
Tracer::Spot Tracer::spot_at(Offset offset) {
  const EdgeWeight::Terrain terrain = weight_.terrain(w_, apex_, offset);
  double log_size = role_.exponent * terrain.height -
                    role_.kernels() * std::log(std::abs(std::sinh((offset - other_) / 2.0)));
  // Near its end, what is left of a path is short.
  if (const std::optional<Offset> end = weight_.particle_end(w_); end && role_.exponent < 0) {
    const double rest = std::abs(apex_ + offset - *end);
    log_size += rest < kNearestEnd ? -kInfinity : std::log(std::min(1.0, rest));
  }
  peak_ = std::max(peak_, log_size);
  // An iterated integral has the weight twice.
  const double scale = 2 * std::fabs(role_.exponent) / role_.kernels();
  const double slope = scale * std::abs(terrain.slope) + 1;
  const double curvature = scale * std::abs(terrain.curvature);
  const double order = 2.0 * resolution_.nodes;
  const double clearance =
      std::min(room_ * std::min(terrain.clearance, kPathClearance * std::abs(offset - other_)),
               kWidestClearance);
  const double radius =
      std::min(2 * order / (slope + std::sqrt(slope * slope + 4 * order * curvature)),
               kEllipseShare * clearance);
  const double growth = (slope + curvature * radius / 2) * radius;
  const double depth = std::max(0.0, resolution_.depth + log_size - peak_);
  return {log_size, radius * std::min(kLongestPanel, 4 * std::exp(-(growth + depth) / order)),
          terrain.slope.real() < role_.kernels() / 2.0};
}

// `way_from` takes a corner and about the length of the next panel.
bool Tracer::trace(std::vector<Offset>& corners,
                   const std::function<Offset(Offset, double)>& way_from,
                   std::optional<Offset> goal) {
  for (Spot here = spot_at(corners.back()); corners.size() < kMostCorners && here.length > 0;) {
    const Offset from = corners.back();
    const Offset way = way_from(from, here.length);
    double length = here.length;
    for (int i = 0; i < 2; ++i)
      length = std::min(length, spot_at(from + way * length / 2.0).length);
    const bool arrives = goal && length >= std::abs(*goal - from);
    corners.push_back(arrives ? *goal : from + way * length);
    if (arrives) return true;
    here = spot_at(corners.back());
    // The hole's weight also falls towards v = 0, on the wrong side of its ridge.
    const bool may_end = goal || role_.exponent < 0 || here.falls_rightwards;
    if (may_end && here.log_size < peak_ - resolution_.cut) return false;
  }
  has_failed_ = true;
  return false;
}

void Tracer::follow(std::vector<Offset>& corners, const std::function<Offset(Offset)>& heading) {
  const auto way_from = [&](Offset from, double length) {
    return from == 0.0 ? Offset(0, 1) : heading(from + heading(from) * length / 2.0);
  };
  trace(corners, way_from, std::nullopt);
}

bool Tracer::go_to(std::vector<Offset>& corners, Offset goal) {
  const Offset way = (goal - corners.back()) / std::abs(goal - corners.back());
  return trace(
      corners, [way](Offset /*from*/, double /*length*/) { return way; }, goal);
}

}  // namespace matpfq
