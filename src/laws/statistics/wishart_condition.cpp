// The largest eigenvalue over the smallest that is not zero, for Sigma = I.
#include "laws/counts/count_laws.h"
#include "laws/statistics/isotropic.h"

namespace matpfq {

namespace {

class ConditionFamily final : public IsotropicFamily {
 public:
  std::optional<Constant> constant(const Setting& setting) const override {
    if (root_count(setting["df"], setting["dim"]) > 1) return std::nullopt;
    return Constant{1, "With one nonzero eigenvalue the condition number is 1."};
  }
  Distribution make(const Setting& setting, Meter& meter) const override {
    return {condition_law({model_of(setting), "The condition number's law"}, meter),
            Variable::above_one()};
  }
  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(setting);
    require_drawable(model, 0);
    return {[=, &meter](double /*ncp*/) { return draw_condition(model, meter); },
            bidiagonal_cost(model)};
  }
};

}  // namespace

std::unique_ptr<Family> read_wishart_condition(const Arguments& /*arguments*/, Meter& /*meter*/) {
  return std::make_unique<ConditionFamily>();
}

}  // namespace matpfq
