// The chance that all nonzero eigenvalues, or all roots, lie between a point and `upper`. It stands
// as the lower tail at that point, and has no density, quantile or draw.
#include "laws/counts/count_laws.h"
#include "laws/statistics/isotropic.h"
#include "laws/statistics/manova.h"

namespace matpfq {

namespace {

class BetweenFamily final : public IsotropicFamily {
 public:
  explicit BetweenFamily(bool has_roots) : has_roots_(has_roots) {
    if (has_roots) parameters = {"dim", "df1", "df2", "beta"};
    parameters.insert(parameters.begin(), "upper");
    is_interval = true;
  }

  void validate(const Setting& setting, Rules& rules) const override {
    if (has_roots_) return validate_manova(setting, setting["dim"], rules);
    IsotropicFamily::validate(setting, rules);
  }
  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = has_roots_ ? manova_model(setting) : model_of(setting);
    return {interval_law({model, "The chance of an interval"}, setting["upper"], meter),
            Variable::endless()};
  }
  Sampler sampler(const Setting& /*setting*/, Meter& /*meter*/) const override { return {}; }

 private:
  bool has_roots_;
};

}  // namespace

std::unique_ptr<Family> read_wishart_between(const Arguments& /*arguments*/, Meter& /*meter*/) {
  return std::make_unique<BetweenFamily>(false);
}

std::unique_ptr<Family> read_roy_between(const Arguments& /*arguments*/, Meter& /*meter*/) {
  return std::make_unique<BetweenFamily>(true);
}

}  // namespace matpfq
