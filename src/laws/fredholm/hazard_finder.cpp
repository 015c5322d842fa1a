#include "laws/fredholm/hazard_finder.h"

#include <algorithm>
#include <array>
#include <utility>

namespace matpfq {

namespace {

// In threes: for doubles, for double-double where doubles keep a digit, and for all of its digits.
// The first two end their paths far apart, or both would leave out the same singular points.
constexpr std::array<Resolution, 9> kResolutions{{{13, 37, 3, 45},
                                                  {12, 36, 2.2, 36},
                                                  {14, 37, 2.6, 41},
                                                  {18, 53, 3, 61},
                                                  {17, 52, 2.2, 52},
                                                  {19, 53, 2.6, 57},
                                                  {25, 72, 3, 80},
                                                  {24, 71, 2.2, 71},
                                                  {26, 72, 2.6, 76}}};
constexpr int kNarrow = 0;
constexpr int kMiddle = 3;
constexpr int kWide = 6;
constexpr double kRoundingForMiddle = 0.03;
// The error is a multiple of the difference of two runs, plus a share of the bound on the first
// one's rounding, which is rarely approached. Beyond the last bound, both can give the same noise.
constexpr double kDifferenceMultiple = 6;
constexpr double kWarnedMultiple = 24;  // where there will be a warning anyway
constexpr double kRoundingShare = 0.03;
constexpr double kOverwhelmingRounding = 0.5;
// Runs that differ by more than that bound, and by this, may both be noise and be close by chance.
constexpr double kChanceDistance = 1e-3;
// A difference above that share, and above this, is one draw of a noise that the bound misses. It
// may be small by chance, so a third run makes another.
constexpr double kTellingDistance = 1e-11;
// The edge is this many widths outside the centre.
constexpr double kEdgeWidths = 1;
// The search for the singular points to pass: from this many widths inside the centre, up to this
// many points, until the rounding is this quiet or so many in a row do no better. Above the last
// bound the rounding says less than the size of the terms.
constexpr double kPassingWidths = 0.5;
constexpr int kMostPassed = 48;
constexpr double kQuietRounding = 1e-9;
constexpr int kPatience = 2;
constexpr double kTellingRounding = 1e-3;
// For the forecast: the panels of both paths, and the functions for each node of a panel.
constexpr double kUsualPanels = 24;
constexpr double kUsualFunctions = 2.2;

template <class Real>
const PanelRule<Real>& rule_for(int resolution) {
  static const std::vector<PanelRule<Real>> rules = [] {
    std::vector<PanelRule<Real>> all;
    all.reserve(kResolutions.size());
    for (const Resolution& one : kResolutions) all.emplace_back(one.nodes);
    return all;
  }();
  return rules[resolution];
}

}  // namespace

double HazardFinder::usual_work(bool is_wide, std::size_t singular_points) {
  const double nodes = kResolutions[is_wide ? kWide : kNarrow].nodes;
  return 2 * (path_work(singular_points) + fredholm_work(is_wide, kUsualPanels * nodes,
                                                         kUsualFunctions * nodes, singular_points));
}

template <class Real>
Hazard HazardFinder::run(int resolution, double w, int passed, bool wants_slope) {
  const double edge =
      rough_shape_.centre * std::exp(weight_.direction() * kEdgeWidths * rough_shape_.spread);
  const std::optional<EdgePaths> paths =
      trace_paths(weight_, w, edge, passed, kResolutions[resolution], meter_);
  if (!paths) return {};
  return fredholm_hazard(weight_, w, *paths, rule_for<Real>(resolution),
                         kResolutions[resolution].depth, wants_slope, meter_);
}

// The second run has other paths, panels, nodes and functions.
template <class Real>
Hazard HazardFinder::checked(int resolution, double w, int passed, bool wants_slope) {
  Hazard first = run<Real>(resolution, w, passed, wants_slope);
  if (!(first.value > 0 && first.error < kOverwhelmingRounding)) return {};
  double distance = 0;
  double slope_distance = 0;
  for (const int later : {1, 2}) {
    const Hazard other = run<Real>(resolution + later, w, passed, wants_slope);
    if (!(other.error < 2 * kOverwhelmingRounding)) return {};
    const double unit = std::exp(other.log_unit - first.log_unit);
    distance = std::max(std::fabs(first.value - other.value * unit), distance);
    slope_distance = std::max(std::fabs(first.slope - other.slope * unit), slope_distance);
    if (distance * std::exp(first.log_unit) > std::max(first.error, kChanceDistance)) return {};
    if (distance < kRoundingShare * first.error + kTellingDistance * std::min(1.0, first.value))
      break;
  }
  const auto error_of = [](double rounding, double value, double difference) {
    const double multiple = difference > kTrustedError ? kWarnedMultiple : kDifferenceMultiple;
    return kRoundingShare * rounding + multiple * difference +
           4 * kEpsilon<double> * std::fabs(value);
  };
  first.error = error_of(first.error, first.value, distance);
  first.slope_error = error_of(first.slope_error, first.slope, slope_distance);
  return first;
}

// In the inner tail, the particle's path should pass about as many singular points as there are
// eigenvalues that have to move. The best number is 0, or near the peak of the weight; but a
// cluster that lies far from w can raise a higher peak than the points that matter.
HazardFinder::Choice HazardFinder::choose(double w) {
  const double inwards = -weight_.direction() * rough_shape_.place_of(Magnitude(w));
  const bool may_pass = weight_.theta() <= 1 && inwards > kPassingWidths * rough_shape_.spread;
  const int most = may_pass ? weight_.simple_points(kMostPassed) : 0;
  Choice best{0, kInfinity};
  if (most == 0 && !is_wide_) return best;
  std::pair<double, double> least{kInfinity, kInfinity};
  const auto improves = [&](int passed) {
    if (best.rounding < kQuietRounding) return false;
    const Hazard hazard = run<double>(kNarrow, w, passed, false);
    const double rounding = hazard.error / std::min(1.0, std::fabs(hazard.value));
    const std::pair noise{std::fmin(rounding, kTellingRounding), hazard.log_terms};
    if (!(hazard.log_terms < kInfinity && noise < least)) return false;
    least = noise;
    best = {passed, rounding};
    return true;
  };
  const int peak = weight_.points_before_peak(w, most);
  improves(peak);
  const int alone = weight_.points_beyond_alone(w, most);
  const int start = alone > 0 && alone != peak && improves(alone) ? alone : peak;
  if (peak == 0 || improves(0)) return best;
  for (const int step : {-1, 1}) {
    for (int k = start + step, misses = 0; k > 0 && k <= most && misses < kPatience; k += step)
      misses = improves(k) ? 0 : misses + 1;
  }
  return best;
}

Hazard HazardFinder::at(double w, bool wants_slope) {
  if (w == last_point_ && (!wants_slope || always_wants_slope_)) return last_;
  always_wants_slope_ = always_wants_slope_ || (wants_slope && w == last_point_);
  wants_slope = wants_slope || always_wants_slope_;
  last_point_ = kNaN;
  const auto [passed, rounding] = choose(w);
  last_ = is_wide_ ? checked<DoubleDouble>(rounding < kRoundingForMiddle ? kMiddle : kWide, w,
                                           passed, wants_slope)
                   : checked<double>(kNarrow, w, passed, wants_slope);
  last_point_ = w;
  return last_;
}

}  // namespace matpfq
