// Mauchly's W = det S / (tr S / n)^n, for Sigma = I. Its moments are
//   E W^s = n^(ns) Gamma_n(a + s) Gamma(na) / (Gamma_n(a) Gamma(na + ns)).
// Methods for the laws, "Quadratic forms and likelihood ratios".
#include "laws/inversion/gamma_ratio.h"
#include "laws/statistics/isotropic.h"

namespace matpfq {

namespace {

class SphericityFamily final : public IsotropicFamily {
 public:
  std::optional<Constant> constant(const Setting& setting) const override {
    if (setting["dim"] == 1) return Constant{1, "With `dim` 1 the statistic is 1."};
    return singular_determinant(setting["df"], setting["dim"]);
  }

  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(setting);
    const Ensemble ensemble = ensemble_of(model);
    GammaRatio ratio{ensemble.theta, ensemble.a};
    ratio.multiply(1, model.dim(), 1);
    ratio.multiply(model.dim(), 1, -1);
    return {gamma_ratio_law(ratio, meter), determinant_variable(singular_power(model))};
  }

  // By Gauss's multiplication formula, W is a product of beta variables.
  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(setting);
    const double slope = model.beta / 2 + 1.0 / model.dim();
    return beta_product_sampler(
        model, [slope](int row) { return slope * row; }, meter);
  }
};

}  // namespace

std::unique_ptr<Family> read_sphericity(const Arguments& /*arguments*/, Meter& /*meter*/) {
  return std::make_unique<SphericityFamily>();
}

}  // namespace matpfq
