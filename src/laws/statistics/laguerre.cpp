// The extreme eigenvalues of a beta-Laguerre matrix: a Wishart matrix with df = 2a / beta and
// Sigma = beta I.
#include "laws/statistics/wishart.h"

namespace matpfq {

namespace {

class LaguerreFamily final : public Family {
 public:
  explicit LaguerreFamily(Extreme extreme) : extreme_(extreme) {
    parameters = {"dim", "a", "beta"};
  }

  void validate(const Setting& setting, Rules& rules) const override {
    rules.require_dimension(setting["dim"]);
    rules.require_beta(setting["beta"]);
    rules.require("a", std::isfinite(setting["a"]) && df_of(setting) > setting["dim"] - 1,
                  "finite and above `beta * (dim - 1) / 2`");
  }
  Distribution make(const Setting& setting, Meter& meter) const override {
    return (extreme_ == Extreme::largest ? largest_distribution : smallest_distribution)(
        model_of(setting), meter);
  }
  Sampler sampler(const Setting& setting, Meter& meter) const override {
    return extreme_sampler(model_of(setting), extreme_, setting, meter);
  }

 private:
  static double df_of(const Setting& setting) { return 2 * setting["a"] / setting["beta"]; }
  static MatrixModel model_of(const Setting& setting) {
    const Spectrum sigma({{ComplexDD(setting["beta"]), checked_count(setting["dim"], "dim", 1)}});
    return {sigma, df_of(setting), setting["beta"]};
  }

  Extreme extreme_;
};

}  // namespace

std::unique_ptr<Family> read_laguerre_max(const Arguments& /*arguments*/, Meter& /*meter*/) {
  return std::make_unique<LaguerreFamily>(Extreme::largest);
}

std::unique_ptr<Family> read_laguerre_min(const Arguments& /*arguments*/, Meter& /*meter*/) {
  return std::make_unique<LaguerreFamily>(Extreme::smallest);
}

}  // namespace matpfq
