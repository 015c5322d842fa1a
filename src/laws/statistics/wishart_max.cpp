// The largest eigenvalue. The steps serve every point. The series and the dual integral go first
// where they are cheaper, and stand unless their upper tail has lost its digits.
#include <algorithm>
#include <utility>

#include "laws/dual/dual_law.h"
#include "laws/noncentral/noncentral_law.h"
#include "laws/series/loop_law.h"
#include "laws/series/series_law.h"
#include "laws/statistics/wishart.h"
#include "laws/stepped/stepped_law.h"
#include "run/host.h"

namespace matpfq {

namespace {

// In the logarithm, for comparisons with a floor.
constexpr double kMargin = 2;

class LargestLaw final : public Law {
 public:
  LargestLaw(Ensemble ensemble, Meter& meter)
      : Law(edge_shape(ensemble, 1)),
        ensemble_(std::move(ensemble)),
        meter_(meter),
        steps_(rough_shape(), wishart_system(ensemble_, 1), meter),
        series_(rough_shape(), ensemble_, meter),
        dual_(rough_shape(), ensemble_, meter) {}

  void expect(double points) override {
    series_.expect(points);
    dual_.expect(points);
  }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    const auto by = [&](Law& law) {
      route_ = law.route();
      return law.at(w, part, floor);
    };
    route_ = kBound;
    if (part != Part::lower && is_below(w.value(), floor)) return kNothing;
    if (steps_.holds(w)) return by(steps_);
    const double steps = work_of(steps_, steps_.cost(w));
    const double series = work_of(series_, series_.cost(w.value()));
    // Its work is spread over the points, each with a limit of its own.
    const double dual = dual_.cost().work + work_of(dual_, {0, dual_.cost().memory});
    if (!(std::min(series, dual) < steps)) return by(steps_);
    const Estimate first = series < dual ? by(series_) : by(dual_);
    const bool stands = is_enough(first, wanted_error(steps), floor) ||
                        work_of(steps_, steps_.cost(w)) == kInfinity;
    return stands ? first : by(steps_);
  }

  const char* route() const override { return route_; }

 private:
  double work_of(const Law& law, const Cost& cost) const {
    return meter_.allows(cost) && meter_.settings().admits(law.route()) ? cost.work : kInfinity;
  }

  // Whether the upper tail and the density are certainly below the floor. A larger B only lowers
  // the tail, and for B = I the density is at most a multiple of a gamma density. For real and
  // complex matrices, Gordon's inequality and Gaussian concentration also bound the root of w.
  bool is_below(double w, double floor) const {
    const double theta = ensemble_.theta.hi;
    const double a = ensemble_.a.hi;
    if (w < rough_shape().centre || floor == -kInfinity) return false;
    const double excess = std::sqrt(w) - std::sqrt(a) - std::sqrt(theta * inverse_trace_);
    if ((theta == 0.5 || theta == 1) && excess > kMargin + std::sqrt(-floor)) return true;
    const double shape = a + theta * (ensemble_.dim() - 1);
    const double log_multiple = std::lgamma(theta) + std::lgamma(shape) - std::lgamma(a) -
                                std::lgamma(theta * ensemble_.dim());
    return w > shape && log_multiple + host::gamma_log_tail(w, shape, true) + kMargin < floor;
  }

  Ensemble ensemble_;
  Meter& meter_;
  double inverse_trace_ =
      ensemble_.b.mapped([](const ComplexDD& b) { return ComplexDD(1 / b.re.hi); }).trace().re.hi;
  SteppedLaw steps_;
  SeriesLaw series_;
  DualLaw dual_;
  const char* route_ = kBound;
};

class LargestFamily final : public WishartFamily {
 public:
  LargestFamily(const Arguments& arguments, Meter& meter) : WishartFamily(arguments, meter) {
    parameters.push_back("ncp");
    warn_of_matrix(arguments["ncp"], static_cast<double>(sigma_.dim),
                   "For a noncentrality matrix `Omega` of rank one, pass `sum(diag(Omega))`.",
                   *this);
    limit =
        " (if `Sigma` has many distinct eigenvalues, the upper tail has an absolute error near "
        "1e-12)";
    if (!is_noncentral(arguments.reals("ncp")) || is_missing) return;
    limit = kNoncentralLimit;
    if (sigma_.is_singular() || merged_spectrum(sigma_.positive).groups().size() > 1)
      throw bad_input("`ncp` needs a `Sigma` that is a multiple of the identity");
  }

  void validate(const Setting& setting, Rules& rules) const override {
    WishartFamily::validate(setting, rules);
    rules.require_ncp(setting["ncp"]);
  }

  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(sigma_.positive, setting);
    if (setting.ncp.empty()) return largest_distribution(model, meter);
    const auto central = [](const Ensemble& one) {
      return SteppedModel{edge_shape(one, 1), wishart_system(one, 1)};
    };
    return {std::make_unique<NoncentralLaw>(ensemble_of(model), central, meter),
            wishart_variable(model), setting.ncp};
  }

  std::optional<StandIn> stand_in(const Setting& setting, Meter& meter) const override {
    return without_slight_eigenvalues(setting, 1, largest_distribution, meter);
  }

  Sampler sampler(const Setting& setting, Meter& meter) const override {
    return extreme_sampler(model_of(sigma_.positive, setting), Extreme::largest, setting, meter);
  }
};

}  // namespace

Distribution largest_distribution(const MatrixModel& model, Meter& meter) {
  if (model.dim() == 1) return trace_distribution(model, meter);
  const Ensemble ensemble = ensemble_of(model);
  return {
      with_loop_tail(std::make_unique<LargestLaw>(ensemble, meter), ensemble, std::nullopt, meter),
      wishart_variable(model)};
}

std::unique_ptr<Family> read_wishart_max(const Arguments& arguments, Meter& meter) {
  return std::make_unique<LargestFamily>(arguments, meter);
}

}  // namespace matpfq
