// The largest eigenvalue. The steps serve every point. The series and the dual integral go first
// where they are cheaper, and stand unless their upper tail has lost its digits.
#include <utility>

#include "laws/dual/dual_law.h"
#include "laws/noncentral/noncentral_law.h"
#include "laws/series/series_law.h"
#include "laws/stepped/stepped_law.h"
#include "run/host.h"

namespace matpfq {

namespace {

// In the logarithm, for comparisons with a floor.
constexpr double kMargin = 2;

class LargestLaw final : public Law {
 public:
  LargestLaw(Ensemble ensemble, Meter& meter)
      : Law(edge_rough_shape(ensemble, 1)),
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
    if (part != Part::lower && is_below(w.value(), floor)) return kNothing;
    if (steps_.holds(w)) return steps_.at(w, part, floor);
    const double steps = work_of(steps_.cost(w));
    const double series = work_of(series_.cost(w.value()));
    // Its work is spread over the points, each with a limit of its own.
    const double dual = meter_.allows({0, dual_.cost().memory}) ? dual_.cost().work : kInfinity;
    if (!(std::min(series, dual) < steps)) return steps_.at(w, part, floor);
    const Estimate first = series < dual ? series_.at(w, part, floor) : dual_.at(w, part, floor);
    const bool stands =
        is_enough(first, wanted_error(steps), floor) || !meter_.allows(steps_.cost(w));
    return stands ? first : steps_.at(w, part, floor);
  }

 private:
  double work_of(const Cost& cost) const { return meter_.allows(cost) ? cost.work : kInfinity; }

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
};

}  // namespace

std::unique_ptr<Law> make_largest_law(const Ensemble& ensemble, bool noncentral, Meter& meter) {
  if (!noncentral) return std::make_unique<LargestLaw>(ensemble, meter);
  const auto model_of = [](const Ensemble& one) {
    return SteppedModel{edge_rough_shape(one, 1), wishart_system(one, 1)};
  };
  return std::make_unique<NoncentralLaw>(ensemble, model_of, meter);
}

}  // namespace matpfq
