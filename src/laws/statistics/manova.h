// What the statistics of a hypothesis matrix H and an error matrix E share.
// Methods for the laws, "Quantiles and samplers".
#ifndef MATPFQ_LAWS_STATISTICS_MANOVA_H
#define MATPFQ_LAWS_STATISTICS_MANOVA_H

#include "laws/statistics/wishart.h"

namespace matpfq {

// For `dim`, `df1`, `df2` and `beta`. H has this rank, which is `dim` unless its Sigma is singular.
inline void validate_manova(const Setting& setting, double rank, Rules& rules) {
  const double dim = setting["dim"];
  rules.require_dimension(dim);
  rules.require_beta(setting["beta"]);
  rules.require_wishart_df("df1", setting["df1"], rank, [is_singular = rank != dim] {
    return std::string(is_singular ? "the rank of `Sigma`, less 1" : "`dim - 1`");
  });
  rules.require("df2", std::isfinite(setting["df2"]) && setting["df2"] > dim - 1,
                "finite and above `dim - 1`");
}

// With one covariance for both.
inline MatrixModel manova_model(const Setting& setting) {
  return isotropic_model(setting["dim"], setting["df1"], setting["beta"], setting["df2"]);
}

// A trace of the roots, under the null.
class TraceTestFamily : public Family {
 public:
  TraceTestFamily() { parameters = {"dim", "df1", "df2", "beta"}; }

  void validate(const Setting& setting, Rules& rules) const override {
    validate_manova(setting, setting["dim"], rules);
  }

  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = manova_model(setting);
    require_drawable(model, 0);
    return {[this, model, &meter](double /*ncp*/) {
              return statistic(draw_canonical_moments(model, 0, meter));
            },
            bidiagonal_cost(model)};
  }

 private:
  virtual double statistic(const std::vector<Share>& moments) const = 0;
};

// The noncentrality's eigenvalues may come without their zeros.
inline void require_fitting_omega(const SemiDefinite& omega, double dim) {
  if ((omega.is_matrix && omega.dim > 1) || static_cast<double>(omega.dim) > dim)
    omega.require_dimension("Omega", dim);
}

// The a of E, and the power at which the mass vanishes as E becomes singular.
struct ErrorShape {
  explicit ErrorShape(const MatrixModel& model)
      : b(DoubleDouble(model.beta / 2) * model.error_df),
        far_power((b - DoubleDouble(model.beta / 2) * (model.dim() - 1)).hi) {
    require_excess(model.error_df, model);
  }

  DoubleDouble b;
  double far_power;
};

}  // namespace matpfq

#endif
