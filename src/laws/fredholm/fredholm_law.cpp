#include "laws/fredholm/fredholm_law.h"

#include <algorithm>

#include "laws/fredholm/hazard_finder.h"
#include "numeric/bisection.h"

namespace matpfq {

namespace {

// From this place outwards, the tail is a power of w or its decay, to all digits of the logarithm.
constexpr double kPurePlace = 46;
// A point of the inner tail with this error still bounds the deeper ones. So many halvings find it.
constexpr double kTangentError = 1e-2;
constexpr int kTangentHalvings = 5;

// Beyond so many widths of the body, the search for paths is long and seldom finds a digit.
constexpr double kDeepWidths = 20;

class FredholmLaw final : public Method {
 public:
  FredholmLaw(const ExtremeProblem& problem, const RoughShape& rough_shape, bool is_wide,
              Meter& meter)
      : Method(rough_shape), problem_(problem), is_wide_(is_wide), meter_(meter) {}

  const Route& route() const override {
    return is_wide_ ? routes::kWideFredholm : routes::kFredholm;
  }
  const char* weakness() const override {
    return "the point lies so far into the tail in which many eigenvalues move that the exact "
           "method cancels, and no other does better in this dimension";
  }

  Cost cost(const Magnitude& w, Part /*part*/) const override {
    const double place = place_of(w);
    if (has_no_digits_at(place)) return {};
    const double work = HazardFinder::usual_work(is_wide_, problem_.ensemble.b.groups().size());
    if (place < -kDeepWidths * rough_shape().spread) return {work + costs::kFredholmDeep, 0};
    return {work * (place < 0 && !is_wide_ ? costs::kFredholmInner : 1), 0};
  }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    if (!finder_) finder_.emplace(problem_, rough_shape(), is_wide_, meter_);
    const double place = place_of(w);
    if (place > kPurePlace) return far_out(w, part);
    const Estimate estimate = has_no_digits_at(place) ? kNoEstimate : estimate_at(w.value(), part);
    if (estimate.error < 1 || place > 0 || part == problem_.outer_tail()) return estimate;
    if (floor == -kInfinity && points() == 1) return kNoEstimate;
    if (!tangent_) find_tangent(place);
    // A tail's slope only steepens.
    const double bound = tangent_->log + tangent_->slope * (place - tangent_->place);
    return bound + (part == Part::density ? log_flow_margin(w) : 0) < floor ? kNothing
                                                                            : kNoEstimate;
  }

 private:
  // The tangent at the deepest point of the inner tail that has digits, and a place from which none
  // has any.
  struct TailTangent {
    double place;
    double log;
    double slope;
    double no_digits_from;
  };

  // log(w / centre), counted outwards.
  double place_of(const Magnitude& w) const {
    return problem_.direction * rough_shape().place_of(w);
  }
  double point_at(double place) const {
    return rough_shape().centre * std::exp(problem_.direction * place);
  }
  bool has_no_digits_at(double place) const { return tangent_ && place < tangent_->no_digits_from; }

  Estimate estimate_at(double w, Part part) {
    const Hazard hazard = finder_->at(w, part == Part::density);
    const double unit = std::exp(hazard.log_unit);
    Estimate found{-hazard.value * unit, hazard.error * unit};
    if (part == Part::density) {
      const double slope = -problem_.direction * hazard.slope;
      found = {found.log + std::log(slope) - std::log(w) + hazard.log_unit,
               found.error + hazard.slope_error / slope};
    } else if (part == problem_.outer_tail()) {
      found = hazard.log_unit == 0
                  ? complement(found)
                  : Estimate{std::log(hazard.value) + hazard.log_unit, hazard.error / hazard.value};
    }
    found.error += kEpsilon<double> * std::fabs(found.log);
    return std::isfinite(found.log) && found.error < kInfinity ? found : kNoEstimate;
  }

  Estimate far_out(const Magnitude& w, Part part) {
    const double from = point_at(kPurePlace);
    const bool is_density = part == Part::density;
    Estimate estimate = estimate_at(from, is_density ? part : problem_.outer_tail());
    const double power = problem_.outer_power() + (is_density ? problem_.direction : 0);
    estimate.log -= problem_.has_decay() ? w.value() - from : power * (place_of(w) - kPurePlace);
    return part == problem_.inner_tail() ? complement(estimate) : estimate;
  }

  void find_tangent(double no_digits_from) {
    tangent_ = {0, 0, 0, no_digits_from};
    const double spread = rough_shape().spread;
    first_beyond(0, std::log1p(-no_digits_from / spread), kTangentHalvings, [&](double t) {
      const double place = -spread * std::expm1(t);
      const Hazard hazard = finder_->at(point_at(place), true);
      if (!(hazard.error < 1)) tangent_->no_digits_from = place;
      if (!(hazard.error < kTangentError)) return true;
      tangent_ = {place, hazard.error - hazard.value,
                  std::max(0.0, std::fabs(hazard.slope) - hazard.slope_error),
                  tangent_->no_digits_from};
      return false;
    });
  }

  const ExtremeProblem& problem_;
  bool is_wide_;
  Meter& meter_;
  std::optional<HazardFinder> finder_;
  std::optional<TailTangent> tangent_;
};

std::unique_ptr<Method> method_in(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                  bool is_wide, Meter& meter) {
  const double theta = problem.ensemble.theta.hi;
  if (theta != 0.5 && theta != 1 && theta != 2) return nullptr;
  return std::make_unique<FredholmLaw>(problem, rough_shape, is_wide, meter);
}

}  // namespace

std::unique_ptr<Method> fredholm_method(const ExtremeProblem& problem,
                                        const RoughShape& rough_shape, Meter& meter) {
  return method_in(problem, rough_shape, false, meter);
}

std::unique_ptr<Method> wide_fredholm_method(const ExtremeProblem& problem,
                                             const RoughShape& rough_shape, Meter& meter) {
  return method_in(problem, rough_shape, true, meter);
}

}  // namespace matpfq
