#include "laws/fredholm/paths.h"

#include <algorithm>
#include <optional>

#include "laws/core/root_finder.h"
#include "run/costs.h"

namespace matpfq {

namespace {

using Place = std::complex<double>;

// The search for the tilt.
constexpr int kTiltHalvings = 9;
constexpr double kLogLeastTilt = -7;
constexpr double kLogMostTilt = 23;
constexpr std::size_t kMostPanels = 60;
// The other path may be this share of the distance to its apex away. No singular point is further
// than the widest clearance, since the functions have the period 2 pi i.
constexpr double kPathClearance = 0.8;
constexpr double kWidestClearance = 3;
// A panel's ellipse keeps this share of its clearance, and the panel is no longer than its radius.
constexpr double kEllipseShare = 0.85;
constexpr double kLongestPanel = 1.2;
// The border passes at most this far below the real line, where e^(-x / v) still falls.
constexpr double kDeepestBorder = 0.6;

// The paths are the steepest ones of the height at `guide`, less `tilt` times the place.
struct Apexes {
  double particle;
  double hole;
  double guide;
  double tilt;
};

// The slope of the height has one minimum. Outside the edge it is negative, and has a saddle point
// on each side. At the edge those merge, and a tilt keeps them apart. Inside it the height rises
// from one apex to the other, so they stay as close as the tension asks.
Apexes find_apexes(const EdgeWeight& weight, double w, double edge, double tension) {
  double middle = weight.flattest_place(w);
  const bool is_inside = weight.slope(w, middle) > 0;
  // Far inside, the slope for the largest eigenvalue has no minimum left.
  const double guide = is_inside && weight.direction() > 0 ? std::max(w, edge) : w;
  if (guide != w) middle = weight.flattest_place(guide);
  const double log_middle = std::log(-middle);
  const double least_tilt = is_inside ? weight.slope(guide, middle) : 0;
  const double rise = is_inside ? weight.slope(w, middle) : 0;
  const auto apexes_for = [&](double log_tilt) {
    const double tilt = least_tilt + std::exp(log_tilt);
    const double left = first_beyond(log_middle - 20, kLogFurthestPlace, kPlaceHalvings, [&](double t) {
      return weight.slope(guide, middle - std::exp(t)) > tilt;
    });
    const double right = first_beyond(kLogNearestPlace, log_middle, kPlaceHalvings, [&](double t) {
      return weight.slope(guide, -std::exp(t)) < tilt;
    });
    return Apexes{middle - std::exp(left), -std::exp(right), guide, tilt};
  };
  return apexes_for(first_beyond(kLogLeastTilt, kLogMostTilt, kTiltHalvings, [&](double t) {
    const Apexes apexes = apexes_for(t);
    return (rise + std::exp(t)) * (apexes.hole - apexes.particle) > tension * weight.theta();
  }));
}

// Lays panels that are as long as the error allows, until the integrand is negligible.
class Tracer {
 public:
  // `other` is the offset of the other path's apex.
  Tracer(const EdgeWeight& weight, double w, double apex, double other, PathRole role,
         const Resolution& resolution)
      : weight_(weight), w_(w), apex_(apex), other_(other), role_(role), resolution_(resolution) {}

  // `heading(corner)` is a unit. The path ends at `goal` if it comes that far.
  template <class Heading>
  std::vector<Place> follow(Place start, Place first_heading, const Heading& heading,
                            std::optional<Place> goal = std::nullopt) {
    std::vector<Place> corners{start};
    for (Spot here = spot_at(start); corners.size() <= kMostPanels;) {
      const Place from = corners.back();
      double length = here.length;
      const Place way = corners.size() == 1 ? first_heading : heading(from + heading(from) * length / 2.0);
      for (int i = 0; i < 2; ++i) length = std::min(length, spot_at(from + way * length / 2.0).length);
      if (goal && length >= std::abs(*goal - from)) {
        corners.push_back(*goal);
        return corners;
      }
      corners.push_back(from + way * length);
      here = spot_at(corners.back());
      if (here.log_size < peak_ - resolution_.depth) return corners;
    }
    return {};
  }

 private:
  struct Spot {
    double log_size;  // of the integrand
    double length;    // of a panel with this middle
  };

  // Gauss's rule errs by the integrand on an ellipse, times (length / 4 radius)^(2 nodes).
  Spot spot_at(Place offset) {
    const EdgeWeight::Terrain terrain = weight_.terrain(w_, apex_, offset);
    const double log_size = role_.exponent * terrain.height -
                            role_.kernels() * std::log(std::abs(std::sinh((offset - other_) / 2.0)));
    peak_ = std::max(peak_, log_size);
    // An iterated integral has the weight twice.
    const double scale = 2 * std::fabs(role_.exponent) / role_.kernels();
    const double slope = scale * std::abs(terrain.slope) + 1;
    const double curvature = scale * std::abs(terrain.curvature);
    const double order = 2.0 * resolution_.nodes;
    const double clearance =
        std::min({terrain.clearance, kPathClearance * std::abs(offset - other_), kWidestClearance});
    const double radius =
        std::min(2 * order / (slope + std::sqrt(slope * slope + 4 * order * curvature)),
                 kEllipseShare * clearance);
    const double growth = (slope + curvature * radius / 2) * radius;
    const double depth = std::max(0.0, resolution_.depth + log_size - peak_);
    return {log_size, radius * std::min(kLongestPanel, 4 * std::exp(-(growth + depth) / order))};
  }

  const EdgeWeight& weight_;
  double w_;
  double apex_;
  double other_;
  PathRole role_;
  Resolution resolution_;
  double peak_ = -kInfinity;
};

Path border_path(const EdgeWeight& weight, double w, const Apexes& apexes,
                 const Resolution& resolution) {
  const double gap = apexes.hole - apexes.particle;
  const double width = 1 / std::sqrt(std::fabs(weight.curvature(w, apexes.particle)));
  const Place start(0, -std::min({width, gap / 2, kDeepestBorder}));
  Tracer tracer(weight, w, apexes.particle, 0, hole_role(weight.theta()), resolution);
  const auto straight = [&](Place way, std::optional<Place> goal) {
    return tracer.follow(
        start, way, [way](Place /*corner*/) { return way; }, goal);
  };
  const std::vector<Place> right = straight((gap - start) / std::abs(gap - start), gap);
  const std::vector<Place> left = straight(-1, std::nullopt);
  if (left.empty() || right.empty()) return {};
  Path path{apexes.particle, {left.rbegin(), left.rend() - 1}};
  path.corners.insert(path.corners.end(), right.begin(), right.end());
  return path;
}

}  // namespace

PathRole hole_role(double theta) {
  return {theta < 1 ? Pairing::ordered : theta > 1 ? Pairing::wronskian : Pairing::product, 1};
}

PathRole particle_role(double theta) { return {hole_role(1 / theta).pairing, -1 / theta}; }

EdgePaths trace_paths(const EdgeWeight& weight, double w, double edge,
                      const Resolution& resolution, Meter& meter) {
  meter.spend(path_work(weight.singular_points()));
  const Apexes apexes = find_apexes(weight, w, edge, resolution.tension);
  const auto steepest = [&](double apex, double other, PathRole role) {
    const auto heading = [&](Place corner) {
      Place way = -role.exponent * std::conj(weight.terrain(apexes.guide, apex, corner).slope - apexes.tilt);
      // The hole's own descent would creep along the singular points.
      if (role.exponent > 0 && way.imag() < 0) way = 1;
      return way / std::abs(way);
    };
    return Path{apex,
                Tracer(weight, w, apex, other - apex, role, resolution).follow(0, {0, 1}, heading)};
  };
  const PathRole hole = hole_role(weight.theta());
  EdgePaths paths{steepest(apexes.hole, apexes.particle, hole),
                  steepest(apexes.particle, apexes.hole, particle_role(weight.theta())),
                  {}};
  if (hole.pairing == Pairing::ordered) paths.border = border_path(weight, w, apexes, resolution);
  const bool is_lost = paths.hole.corners.empty() || paths.particle.corners.empty() ||
                       (hole.pairing == Pairing::ordered && paths.border.corners.empty());
  return is_lost ? EdgePaths{} : paths;
}

}  // namespace matpfq
