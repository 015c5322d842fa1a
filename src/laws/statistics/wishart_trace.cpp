// The trace of a Wishart matrix, whose diagonal entries are independent.
// Methods for the laws, "Quadratic forms and likelihood ratios".
#include "laws/inversion/gamma_sum.h"
#include "laws/statistics/wishart.h"

namespace matpfq {

namespace {

// Of beta times the trace.
QuadraticForm trace_form(const MatrixModel& model) {
  QuadraticForm form;
  form.reserve(model.sigma.groups().size());
  for (const Group& group : model.sigma.groups())
    form.push_back({group.value.re.hi, model.beta * model.df * group.count, 0});
  return form;
}

class TraceFamily final : public WishartFamily {
 public:
  using WishartFamily::WishartFamily;

  Distribution make(const Setting& setting, Meter& meter) const override {
    return trace_distribution(model_of(sigma_.positive, setting), meter);
  }
  std::optional<StandIn> stand_in(const Setting& setting, Meter& meter) const override {
    return without_slight_eigenvalues(setting, setting["df"], trace_distribution, meter);
  }
  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(sigma_.positive, setting);
    require_drawable(model, 0);
    return form_sampler(trace_form(model), model.beta, meter);
  }
};

}  // namespace

Distribution trace_distribution(const MatrixModel& model, Meter& meter) {
  meter.poll();  // millions of eigenvalues take most of a second to group
  return form_distribution(trace_form(model), model.beta, meter);
}

std::unique_ptr<Family> read_wishart_trace(const Arguments& arguments, Meter& meter) {
  return std::make_unique<TraceFamily>(arguments, meter);
}

}  // namespace matpfq
