// The Hotelling-Lawley trace, of H E^-1.
// Methods for the laws, "The Hotelling-Lawley trace".
#include "laws/core/method_choice.h"
#include "laws/statistics/manova.h"
#include "laws/stepped/stepped_law.h"
#include "laws/stepped/trace_integrator.h"

namespace matpfq {

namespace {

// The mean and the variance, with a stand-in for the power of the tail where they are infinite.
RoughShape hotelling_shape(const Ensemble& hypothesis, double far_power) {
  const double room = std::max({far_power - 1, far_power / 2, 0.5});
  const double theta = hypothesis.theta.hi;
  const double power = hypothesis.a.hi * hypothesis.dim();
  const double variance =
      (1 + hypothesis.a.hi / room) * (room + theta * hypothesis.dim()) / (power * (room + theta));
  return {power / room, std::min(1.0, std::sqrt(variance)), power};
}

class HotellingSteps final : public SteppedLaw {
 public:
  HotellingSteps(const RoughShape& shape, const LawSystem& like, Meter& meter,
                 IntegratorMaker integrator_from, double work)
      : SteppedLaw(shape, like, meter, std::move(integrator_from)), work_(work) {}

  const Route& route() const override { return work_ > 1 ? routes::kWideSteps : routes::kSteps; }
  const char* weakness() const override {
    return "in this dimension the tail beyond that point comes from a part of the law that is lost "
           "in rounding";
  }
  Cost cost(const Magnitude& w, Part part) const override {
    const Cost plain = SteppedLaw::cost(w, part);
    return {work_ * plain.work, plain.memory};
  }

 private:
  double work_;
};

class HotellingFamily final : public TraceTestFamily {
 public:
  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = manova_model(setting);
    const ErrorShape error(model);
    const ExtremeProblem roots{ensemble_of(model), 1, error.b};
    const RoughShape shape = hotelling_shape(roots.ensemble, error.far_power);
    // Its steps start and cost much as those of the largest root do.
    LawSystem like = system_of(roots);
    like.far_power = error.far_power;
    auto law = std::make_unique<MethodChoice>(shape, meter);
    for (const TracePrecision& precision : kTracePrecisions) {
      const auto integrator_from = [roots, shape, precision, &meter](const Magnitude& from) {
        return trace_integrator(roots, shape, from, precision, meter);
      };
      law->add(
          std::make_unique<HotellingSteps>(shape, like, meter, integrator_from, precision.work));
    }
    return {std::move(law), Variable::multiple(Magnitude::one())};
  }

 private:
  // The roots' distances from 1 have the model with each odd moment turned. The terms are those of
  // the trace of its inverse, less 1.
  double statistic(const std::vector<Share>& moments) const override {
    double trace = 0;
    double term = 0;
    for (std::size_t i = 0; i < moments.size(); i += 2) {
      const Share link = i > 0 ? moments[i - 1] : Share{0, 1};
      const double before = i > 0 ? moments[i - 2].part * (1 + term) : 0;
      term =
          (link.part * (1 + before) + link.rest * moments[i].part) / (link.rest * moments[i].rest);
      trace += term;
    }
    return std::isnan(trace) ? kInfinity : trace;
  }
};

}  // namespace

std::unique_ptr<Family> read_hotelling(const Arguments& /*arguments*/, Meter& /*meter*/) {
  return std::make_unique<HotellingFamily>();
}

}  // namespace matpfq
