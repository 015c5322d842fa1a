// The Hotelling-Lawley trace, of H E^-1.
// Methods for the laws, "The Hotelling-Lawley trace".
#include "laws/core/method_choice.h"
#include "laws/pooled/pooled_method.h"
#include "laws/statistics/manova.h"
#include "laws/stepped/trace_integrator.h"

namespace matpfq {

namespace {

// The mean and the variance, with a stand-in for the power of the tail where they are infinite.
RoughShape hotelling_shape(const Noncentral& roots) {
  const double far_power = roots.null.outer_power();
  const double room = std::max({far_power - 1, far_power / 2, 0.5});
  const double theta = roots.theta().hi;
  const double a = roots.a().hi;
  const double power = a * roots.dim();
  const double total = power + roots.trace().hi;
  const double variance = roots.sum([&](double omega) {
    return (a + 2 * omega + (a + omega) * (a + omega) / room) / total;
  }) * (room + theta * roots.dim()) /
                          (total * (room + theta));
  return {total / room, std::min(1.0, std::sqrt(variance)), power};
}

std::unique_ptr<MethodChoice> exact_hotelling(const Noncentral& roots, Meter& meter) {
  const RoughShape shape = hotelling_shape(roots);
  auto law = std::make_unique<MethodChoice>(shape, meter);
  for (const TracePrecision& precision : kTracePrecisions)
    law->add(trace_steps(roots, shape, precision, meter));
  return law;
}

// The roots' distances from 1 have the model with each odd moment turned. The terms are those of
// the trace of its inverse, less 1.
double hotelling_of(const std::vector<Share>& moments) {
  double trace = 0;
  double term = 0;
  for (std::size_t i = 0; i < moments.size(); i += 2) {
    const Share link = i > 0 ? moments[i - 1] : Share{0, 1};
    const double before = i > 0 ? moments[i - 2].part * (1 + term) : 0;
    term = (link.part * (1 + before) + link.rest * moments[i].part) / (link.rest * moments[i].rest);
    trace += term;
  }
  return std::isnan(trace) ? kInfinity : trace;
}

class HotellingFamily final : public ManovaFamily {
 public:
  using ManovaFamily::ManovaFamily;

  Distribution make(const Setting& setting, Meter& meter) const override {
    const Noncentral roots = roots_of(manova_model(setting), omega_for(setting));
    std::unique_ptr<MethodChoice> law = exact_hotelling(roots, meter);
    const auto law_of = [&meter](const Noncentral& fewer) { return exact_hotelling(fewer, meter); };
    law->add(pooled_noncentral(roots, law->rough_shape(), roots.trace_pole(), law_of, meter));
    return {std::move(law), Variable::multiple(Magnitude::one())};
  }

  Sampler sampler(const Setting& setting, Meter& meter) const override {
    return trace_sampler(setting, ShiftedStatistic::hotelling, hotelling_of, meter);
  }
};

}  // namespace

std::unique_ptr<Family> read_hotelling(const Arguments& arguments, Meter& meter) {
  return std::make_unique<HotellingFamily>(arguments, meter);
}

}  // namespace matpfq
