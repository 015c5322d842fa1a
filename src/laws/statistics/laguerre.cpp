// The extreme eigenvalues of a beta-Laguerre matrix: a Wishart matrix with df = 2a / beta and
// Sigma = beta I.
#include "laws/statistics/wishart.h"

namespace matpfq {

namespace {

class LaguerreFamily final : public Family {
 public:
  explicit LaguerreFamily(bool is_largest) : is_largest_(is_largest) {
    parameters = {"dim", "a", "beta"};
  }

  void validate(const Setting& setting, Rules& rules) const override {
    rules.require_dimension(setting["dim"]);
    rules.require_beta(setting["beta"]);
    rules.require("a", std::isfinite(setting["a"]) && df_of(setting) > setting["dim"] - 1,
                  "finite and above `beta * (dim - 1) / 2`");
  }
  Distribution make(const Setting& setting, Meter& meter) const override {
    return (is_largest_ ? largest_distribution : smallest_distribution)(model_of(setting), meter);
  }
  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(setting);
    return eigenvalue_sampler(model, is_largest_ ? 1 : model.dim(), setting, meter);
  }

 private:
  static double df_of(const Setting& setting) { return 2 * setting["a"] / setting["beta"]; }
  static MatrixModel model_of(const Setting& setting) {
    const Spectrum sigma({{ComplexDD(setting["beta"]), checked_count(setting["dim"], "dim", 1)}});
    return {sigma, df_of(setting), setting["beta"]};
  }

  bool is_largest_;
};

}  // namespace

std::unique_ptr<Family> read_laguerre_max(const Arguments& /*arguments*/, Meter& /*meter*/) {
  return std::make_unique<LaguerreFamily>(true);
}

std::unique_ptr<Family> read_laguerre_min(const Arguments& /*arguments*/, Meter& /*meter*/) {
  return std::make_unique<LaguerreFamily>(false);
}

}  // namespace matpfq
