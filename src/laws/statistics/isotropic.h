// What the statistics of a Wishart matrix with Sigma = I share.
#ifndef MATPFQ_LAWS_STATISTICS_ISOTROPIC_H
#define MATPFQ_LAWS_STATISTICS_ISOTROPIC_H

#include "laws/core/ensemble.h"
#include "laws/core/family.h"
#include "matrix/random_matrix.h"

namespace matpfq {

// Takes `df`, `dim` and `beta`.
class IsotropicFamily : public Family {
 public:
  IsotropicFamily() { parameters = {"df", "dim", "beta"}; }

  void validate(const Setting& setting, Rules& rules) const override {
    rules.require_dimension(setting["dim"]);
    rules.require_wishart_df("df", setting["df"], setting["dim"],
                             [] { return std::string("`dim - 1`"); });
    rules.require_beta(setting["beta"]);
  }

 protected:
  static MatrixModel model_of(const Setting& setting) {
    return isotropic_model(setting["dim"], setting["df"], setting["beta"]);
  }
};

// These are for a statistic that is the determinant over something that is not zero.
inline std::optional<Constant> singular_determinant(double df, double dim) {
  if (df > dim - 1) return std::nullopt;
  return Constant{0, "`df` is below the dimension, so the determinant and the statistic are zero."};
}

inline double singular_power(const MatrixModel& model) {
  require_excess(model.df, model);
  return model.beta / 2 * (model.df - (model.dim() - 1));
}

// Of a product of beta variables, one for each row, whose first shape is theta (df - row).
inline Sampler beta_product_sampler(const MatrixModel& model,
                                    const std::function<double(int row)>& second_shape,
                                    Meter& meter) {
  require_drawable(model, 0);
  return {[=, &meter](double /*ncp*/) {
            return draw_beta_product(model.dim(), model.df, model.beta, second_shape, meter);
          },
          {costs::kVariate * model.dim(), 0}};
}

}  // namespace matpfq

#endif
