#include "laws/fredholm/paths.h"

#include <algorithm>

#include "laws/fredholm/tracer.h"
#include "numeric/bisection.h"

namespace matpfq {

namespace {

// The search for the tilt.
constexpr int kTiltHalvings = 9;
constexpr double kLogLeastTilt = -7;
constexpr double kLogMostTilt = 23;
// The search between two singular points. After the last, it goes this far.
constexpr int kApexRounds = 4;
constexpr double kLastGap = 30;
// The border and the arches keep this near the real line, where e^(-x / v) still falls, and end
// before this offset.
constexpr double kFurthestDetour = 0.6;
constexpr double kFarLeft = -1000;
// The hole's path always moves right, and never down: its own descent would creep along the
// singular points. It stays below this height, or below the second if e^(-xv) has to fall.
constexpr double kSteepestHole = 1.2;
constexpr double kHighestHole = 2;
constexpr double kHighestFallingHole = 1;
// Among singular points, the particle's path keeps to these angles until it is this high. From the
// second height on, that of the odds makes for its end.
constexpr std::pair<double, double> kParticleAngles{1.75, 2.15};
constexpr double kFreeHeight = 1.7;
constexpr double kHomingHeight = 2.3;
// There the paths have this share of the usual room.
constexpr double kRoomAmidPoints = 0.65;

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
    const double left =
        first_beyond(log_middle - 20, kLogFurthestPlace, kPlaceHalvings,
                     [&](double t) { return weight.slope(guide, middle - std::exp(t)) > tilt; });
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

// Between two singular points, they make the fall of the height least, with a tension between the
// two, and between the particle and the point that it has passed.
Apexes apexes_after(const EdgeWeight& weight, double w, int passed, double tension) {
  const double low = weight.singular_place(passed - 1);
  const bool is_last = static_cast<std::size_t>(passed) == weight.singular_points();
  const double high = is_last ? low + kLastGap : weight.singular_place(passed);
  const double force = tension * weight.theta();
  Apexes found{low, high, w, 0};
  for (int round = 0; round < kApexRounds; ++round) {
    found.particle = first_beyond(low, found.hole, kPlaceHalvings, [&](double y) {
      return weight.slope(w, y) + (force + weight.theta()) / (y - low) < force / (found.hole - y);
    });
    found.hole = first_beyond(found.particle, high, kPlaceHalvings, [&](double z) {
      return weight.slope(w, z) > force / (z - found.particle);
    });
  }
  return found;
}

// Whether the particle's path is above the hole's wherever it is to the right of that one's apex.
bool is_above(const EdgePath& particle, const EdgePath& hole) {
  return std::all_of(particle.corners.begin(), particle.corners.end(), [&](Offset corner) {
    const double offset = corner.real() + (particle.apex - hole.apex);
    const auto next = std::find_if(hole.corners.begin(), hole.corners.end(),
                                   [&](Offset other) { return other.real() > offset; });
    if (next == hole.corners.begin()) return true;
    const Offset last = *std::prev(next);
    const Offset way = next == hole.corners.end() ? Offset(1) : *next - last;
    return corner.imag() > last.imag() + way.imag() / way.real() * (offset - last.real());
  });
}

class PathFinder {
 public:
  PathFinder(const EdgeWeight& weight, double w, double edge, int passed,
             const Resolution& resolution)
      : weight_(weight),
        w_(w),
        passed_(passed),
        resolution_(resolution),
        apexes_(passed > 0 ? apexes_after(weight, w, passed, resolution.tension)
                           : find_apexes(weight, w, edge, resolution.tension)) {}

  std::optional<EdgePaths> find() {
    const PathRole hole = hole_role(weight_.theta());
    EdgePaths paths{steepest(apexes_.hole, apexes_.particle, hole),
                    steepest(apexes_.particle, apexes_.hole, particle_role(weight_.theta())),
                    {},
                    {}};
    std::optional<double> last_apex;
    for (int i = 0; i < passed_ && !has_failed_; ++i)
      last_apex = paths.arches.emplace_back(arch(i, last_apex)).apex;
    if (hole.pairing == PathPairing::ordered) paths.border = border(last_apex);
    if (has_failed_ || !is_above(paths.particle, paths.hole)) return std::nullopt;
    return paths;
  }

 private:
  Tracer tracer(double apex, double other, PathRole role) const {
    return {weight_, w_, apex, other, role, resolution_, passed_ > 0 ? kRoomAmidPoints : 1};
  }

  // Of the steepest ascent.
  Offset ascent(double apex, Offset corner) const {
    return std::conj(weight_.terrain(apexes_.guide, apex, corner).slope - apexes_.tilt);
  }

  double hole_angle(Offset corner) const {
    const double highest = weight_.has_decay() ? kHighestFallingHole : kHighestHole;
    if (corner.imag() > highest) return 0;
    return std::clamp(std::arg(-ascent(apexes_.hole, corner)), 0.0, kSteepestHole);
  }

  double particle_angle(Offset corner) const {
    const std::optional<Offset> end = weight_.particle_end(w_);
    if (end && corner.imag() > kHomingHeight) return std::arg(*end - apexes_.particle - corner);
    const Offset way = ascent(apexes_.particle, corner);
    const double angle =
        std::atan2(corner.imag() < kPi.hi ? std::max(0.0, way.imag()) : 0, way.real());
    if (passed_ == 0 || corner.imag() > kFreeHeight) return angle;
    return std::clamp(angle, kParticleAngles.first, kParticleAngles.second);
  }

  EdgePath steepest(double apex, double other, PathRole role) {
    EdgePath path{apex, {0}};
    Tracer own = tracer(apex, other, role);
    own.follow(path.corners, [&](Offset corner) {
      return std::polar(1.0, role.exponent > 0 ? hole_angle(corner) : particle_angle(corner));
    });
    has_failed_ = has_failed_ || own.has_failed();
    return path;
  }

  // Leftwards to `end`, or else towards v = 0.
  static void go_left(Tracer& own, EdgePath& path, std::optional<double> end) {
    const Offset goal =
        end ? Offset(*end - path.apex) : Offset(kFarLeft, path.corners.back().imag());
    if (own.go_to(path.corners, goal)) path.last_place = end;
  }

  // Its apex is where the weight stops falling from the singular point, or halfway to the next.
  EdgePath arch(int point, std::optional<double> end) {
    const double place = weight_.singular_place(point);
    const double next = point + 1 < passed_ ? weight_.singular_place(point + 1) : apexes_.particle;
    double reach = std::min((next - place) / 2, kFurthestDetour);
    while (std::fabs(weight_.slope(w_, place + reach)) * reach > resolution_.tension) reach /= 2;
    EdgePath path{place + reach, {0}};
    Tracer own = tracer(path.apex, apexes_.particle, {PathPairing::ordered, 1});
    if (own.go_to(path.corners, {-reach, reach})) go_left(own, path, end);
    has_failed_ = has_failed_ || own.has_failed();
    return path;
  }

  EdgePath border(std::optional<double> start) {
    const double apex = apexes_.particle;
    const double gap = apexes_.hole - apex;
    const double width = 1 / std::sqrt(std::fabs(weight_.curvature(w_, apex)));
    const double depth = std::min({width, gap / 2, kFurthestDetour, start ? apex - *start : gap});
    EdgePath path{apex, {{0, -depth}}};
    Tracer own = tracer(apex, apex, {PathPairing::ordered, 1});
    go_left(own, path, start);
    std::reverse(path.corners.begin(), path.corners.end());
    std::swap(path.first_place, path.last_place);
    if (own.go_to(path.corners, gap)) path.last_place = apexes_.hole;
    has_failed_ = has_failed_ || own.has_failed();
    return path;
  }

  const EdgeWeight& weight_;
  double w_;
  int passed_;
  Resolution resolution_;
  Apexes apexes_;
  bool has_failed_ = false;
};

}  // namespace

PathRole hole_role(double theta) {
  return {theta < 1   ? PathPairing::ordered
          : theta > 1 ? PathPairing::wronskian
                      : PathPairing::product,
          1};
}

PathRole particle_role(double theta) { return {hole_role(1 / theta).pairing, -1 / theta}; }

std::optional<EdgePaths> trace_paths(const EdgeWeight& weight, double w, double edge, int passed,
                                     const Resolution& resolution, Meter& meter) {
  meter.spend(path_work(weight.singular_points()));
  return PathFinder(weight, w, edge, passed, resolution).find();
}

}  // namespace matpfq
