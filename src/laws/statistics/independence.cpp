// W = det S / prod det S_ii, for independent blocks of n_i variables. Its moments are
//   E W^s = Gamma_n(a + s) / Gamma_n(a) prod Gamma_(n_i)(a) / Gamma_(n_i)(a + s).
// Methods for the laws, "Quadratic forms and likelihood ratios".
#include <numeric>

#include "laws/inversion/gamma_ratio.h"
#include "laws/statistics/isotropic.h"

namespace matpfq {

namespace {

class IndependenceFamily final : public Family {
 public:
  explicit IndependenceFamily(const Arguments& arguments)
      : sizes_(read_list(arguments, "blocks", *this)),
        dim_(std::accumulate(sizes_.begin(), sizes_.end(), 0.0)) {
    parameters = {"df", "beta"};
    are_whole_ = std::all_of(sizes_.begin(), sizes_.end(), is_whole);
  }

  void validate(const Setting& setting, Rules& rules) const override {
    rules.require("blocks", are_whole_, "whole numbers, 1 or more: the sizes of the blocks");
    rules.require_wishart_df("df", setting["df"], dim_,
                             [] { return std::string("`sum(blocks) - 1`"); });
    rules.require_beta(setting["beta"]);
  }

  std::optional<Constant> constant(const Setting& setting) const override {
    if (sizes_.size() == 1) return Constant{1, "With one block the statistic is 1."};
    return singular_determinant(setting["df"], dim_);
  }

  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = isotropic_model(dim_, setting["df"], setting["beta"]);
    const Ensemble ensemble = ensemble_of(model);
    GammaRatio ratio{ensemble.theta, ensemble.a};
    ratio.multiply(1, model.dim(), 1);
    for (const double size : sizes_) {
      for (int row = 0; row < size; ++row) --ratio.factors[row].power;
    }
    return {gamma_ratio_law(ratio, meter), determinant_variable(singular_power(model))};
  }

  // Each variable is regressed on those of the blocks before its own.
  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = isotropic_model(dim_, setting["df"], setting["beta"]);
    std::vector<double> shapes;
    for (const double size : sizes_) {
      const auto before = static_cast<double>(shapes.size());
      shapes.resize(static_cast<std::size_t>(before + size), model.beta / 2 * before);
    }
    return beta_product_sampler(
        model, [shapes](int row) { return shapes[row]; }, meter);
  }

 private:
  std::vector<double> sizes_;
  double dim_;
  bool are_whole_ = false;
};

}  // namespace

std::unique_ptr<Family> read_independence(const Arguments& arguments, Meter& /*meter*/) {
  return std::make_unique<IndependenceFamily>(arguments);
}

}  // namespace matpfq
