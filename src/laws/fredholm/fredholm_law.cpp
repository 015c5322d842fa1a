#include "laws/fredholm/fredholm_law.h"

#include <algorithm>
#include <array>
#include <utility>

#include "laws/core/root_finder.h"
#include "laws/fredholm/fredholm_determinant.h"

namespace matpfq {

namespace {

// Each value is found on two sets of paths, with different rules. Its error is a multiple of their
// difference, plus a share of the bound on the first one's rounding, which is rarely approached.
constexpr std::array<Resolution, 2> kNarrowRuns{{{13, 37, 3}, {12, 36, 2.2}}};
constexpr std::array<Resolution, 2> kWideRuns{{{25, 72, 3}, {24, 71, 2.2}}};
constexpr double kDifferenceMultiple = 4;
constexpr double kRoundingShare = 0.1;
// The edge is this many widths outside the centre.
constexpr double kEdgeWidths = 1;
// From this place outwards, the tail is a power of w or its decay, to all digits of the logarithm.
constexpr double kPurePlace = 46;
// A point of the inner tail with this error still bounds the deeper ones. So many halvings find it.
constexpr double kFootholdError = 1e-3;
constexpr int kFootholdHalvings = 5;
// The search for the singular points to pass: from this many widths inside the centre, up to this
// many points, until this error is reached or so many more in a row do no better.
constexpr double kPassingWidths = 0.5;
constexpr int kMostPassed = 60;
constexpr double kQuietError = 1e-10;
constexpr int kPatience = 3;
// For the forecast: the panels of both paths, and the functions for each node of a panel.
constexpr double kUsualPanels = 20;
constexpr double kUsualFunctions = 2;

template <class Real>
class FredholmLaw final : public Method {
 public:
  FredholmLaw(const ExtremeProblem& problem, const RoughShape& rough_shape, Meter& meter)
      : Method(rough_shape), problem_(problem), meter_(meter) {}

  const char* route() const override { return kIsWide ? "wide Fredholm" : "Fredholm"; }
  const char* weakness() const override {
    return "the point lies so far into the tail in which many eigenvalues move that the exact "
           "method cancels, and no other does better in this dimension";
  }

  Cost cost(const Magnitude& w, Part /*part*/) const override {
    if (foothold_ && place_of(w) < foothold_->lost_from) return {};
    const double nodes = kRuns[0].nodes;
    const std::size_t poles = problem_.ensemble.b.groups().size();
    return {2 * (path_work(poles) +
                 fredholm_work(kIsWide, kUsualPanels * nodes, kUsualFunctions * nodes, poles)),
            0};
  }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    if (!weight_) weight_.emplace(problem_);
    const double place = place_of(w);
    if (place > kPurePlace) return far_out(w, part);
    const bool is_lost = foothold_ && place < foothold_->lost_from;
    const Estimate estimate = is_lost ? kNoEstimate : estimate_at(w.value(), part);
    if (estimate.error < 1 || place > 0 || part == problem_.outer_tail()) return estimate;
    if (floor == -kInfinity && points() == 1) return kNoEstimate;
    if (!foothold_) find_foothold(place);
    // A tail's slope only steepens.
    const double bound = foothold_->log + foothold_->slope * (place - foothold_->place);
    return bound + (part == Part::density ? log_flow_margin(w) : 0) < floor ? kNothing : kNoEstimate;
  }

 private:
  static constexpr bool kIsWide = kIsDoubleDouble<Real>;
  static constexpr const std::array<Resolution, 2>& kRuns = kIsWide ? kWideRuns : kNarrowRuns;

  // The deepest point of the inner tail that has digits, and a place from which none has any.
  struct Foothold {
    double place;
    double log;
    double slope;
    double lost_from;
  };

  // log(w / centre), counted outwards.
  double place_of(const Magnitude& w) const {
    return problem_.direction * rough_shape().place_of(w);
  }
  double point_at(double place) const {
    return rough_shape().centre * std::exp(problem_.direction * place);
  }

  template <class Scalar>
  Hazard run(int which, double w, int passed, bool wants_slope) {
    constexpr const std::array<Resolution, 2>& runs = kIsDoubleDouble<Scalar> ? kWideRuns : kNarrowRuns;
    static const std::array<PanelRule<Scalar>, 2> rules{PanelRule<Scalar>(runs[0].nodes),
                                                        PanelRule<Scalar>(runs[1].nodes)};
    const double edge = point_at(kEdgeWidths * rough_shape().spread);
    const std::optional<EdgePaths> paths = trace_paths(*weight_, w, edge, passed, runs[which], meter_);
    if (!paths) return {};
    return fredholm_hazard(*weight_, w, *paths, rules[which], runs[which].depth, wants_slope, meter_);
  }

  // In the inner tail, the particle's path should pass about as many singular points as there are
  // eigenvalues that have to move. The number that leaves the least noise in doubles is sought from
  // the last one.
  void choose_passed(double w) {
    int most = 0;
    while (weight_->theta() <= 1 && most < kMostPassed &&
           static_cast<std::size_t>(most) < weight_->singular_points() && weight_->is_simple(most)) {
      ++most;
    }
    std::pair<double, double> least{kInfinity, kInfinity};
    bool is_quiet = most == 0;
    const auto improves = [&](int passed) {
      const Hazard hazard = run<double>(0, w, passed, false);
      const std::pair noise{std::fmin(hazard.error, kFootholdError), hazard.log_terms};
      if (!(hazard.log_terms < kInfinity && noise < least)) return false;
      least = noise;
      passed_ = passed;
      is_quiet = hazard.error < kQuietError;
      return true;
    };
    const int start = passed_;
    if (!is_quiet) improves(start);
    for (const int step : {1, -1}) {
      int misses = 0;
      for (int k = start + step; k >= 0 && k <= most && misses < kPatience && !is_quiet; k += step)
        misses = improves(k) ? 0 : misses + 1;
      if (passed_ != start) break;
    }
  }

  Hazard hazard_at(double w, bool wants_slope) {
    if (place_of(Magnitude(w)) > 0) passed_ = 0;
    if (place_of(Magnitude(w)) < -kPassingWidths * rough_shape().spread && w != std::exchange(last_point_, w)) choose_passed(w);
    Hazard first = run<Real>(0, w, passed_, wants_slope);
    if (!(first.value > 0 && first.error < kInfinity)) return {};
    const Hazard second = run<Real>(1, w, passed_, wants_slope);
    const double unit = std::exp(second.log_unit - first.log_unit);
    const auto error_of = [unit](double rounding, double value, double other) {
      return kRoundingShare * rounding + kDifferenceMultiple * std::fabs(value - other * unit) +
             4 * kEpsilon<double> * std::fabs(value);
    };
    first.error = error_of(first.error, first.value, second.value);
    first.slope_error = error_of(first.slope_error, first.slope, second.slope);
    return first;
  }

  Estimate estimate_at(double w, Part part) {
    const Hazard hazard = hazard_at(w, part == Part::density);
    const double unit = std::exp(hazard.log_unit);
    Estimate found{-hazard.value * unit, hazard.error * unit};
    if (part == Part::density) {
      const double slope = -problem_.direction * hazard.slope;
      found = {found.log + std::log(slope) - std::log(w) + hazard.log_unit,
               found.error + hazard.slope_error / slope};
    } else if (part == problem_.outer_tail()) {
      found = hazard.log_unit == 0 ? complement(found)
                                   : Estimate{std::log(hazard.value) + hazard.log_unit,
                                              hazard.error / hazard.value};
    }
    found.error += kEpsilon<double> * std::fabs(found.log);
    return std::isfinite(found.log) && found.error < kInfinity ? found : kNoEstimate;
  }

  Estimate far_out(const Magnitude& w, Part part) {
    if (part == problem_.inner_tail()) return complement(far_out(w, problem_.outer_tail()));
    const double from = point_at(kPurePlace);
    const double way = place_of(w) - kPurePlace;
    Estimate estimate = estimate_at(from, part);
    if (problem_.direction > 0 && !problem_.b) {
      estimate.log -= w.value() - from;
    } else {
      estimate.log -= way * (problem_.outer_power() + (part == Part::density ? problem_.direction : 0));
    }
    return estimate;
  }

  void find_foothold(double lost_from) {
    foothold_ = {0, 0, 0, lost_from};
    const double spread = rough_shape().spread;
    first_beyond(0, std::log1p(-lost_from / spread), kFootholdHalvings, [&](double t) {
      const double place = -spread * std::expm1(t);
      const Hazard hazard = hazard_at(point_at(place), true);
      if (!(hazard.error < 1)) foothold_->lost_from = place;
      if (!(hazard.error < kFootholdError)) return true;
      foothold_ = {place, hazard.error - hazard.value,
                   std::max(0.0, std::fabs(hazard.slope) - hazard.slope_error), foothold_->lost_from};
      return false;
    });
  }

  const ExtremeProblem& problem_;
  Meter& meter_;
  std::optional<EdgeWeight> weight_;
  std::optional<Foothold> foothold_;
  int passed_ = 0;
  double last_point_ = 0;  // for which that was chosen
};

template <class Real>
std::unique_ptr<Method> method_in(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                  Meter& meter) {
  const double theta = problem.ensemble.theta.hi;
  if (theta != 0.5 && theta != 1 && theta != 2) return nullptr;
  return std::make_unique<FredholmLaw<Real>>(problem, rough_shape, meter);
}

}  // namespace

std::unique_ptr<Method> fredholm_method(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                        Meter& meter) {
  return method_in<double>(problem, rough_shape, meter);
}

std::unique_ptr<Method> wide_fredholm_method(const ExtremeProblem& problem,
                                             const RoughShape& rough_shape, Meter& meter) {
  return method_in<DoubleDouble>(problem, rough_shape, meter);
}

}  // namespace matpfq
