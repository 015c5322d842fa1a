// What the statistics of a hypothesis matrix H and an error matrix E share.
// Methods for the laws, "Quantiles and samplers".
#ifndef MATPFQ_LAWS_STATISTICS_MANOVA_H
#define MATPFQ_LAWS_STATISTICS_MANOVA_H

#include "laws/core/noncentral.h"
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

// The roots of that model.
inline Noncentral roots_of(const MatrixModel& model, const Spectrum& omega) {
  return {{ensemble_of(model), 1, ErrorShape(model).b}, omega};
}

// A statistic of all the roots.
class ManovaFamily : public Family {
 public:
  ManovaFamily(const Arguments& arguments, Meter& meter) : omega_(arguments, "df1", *this, meter) {
    parameters = {"dim", "df1", "df2", "beta"};
  }

  void validate(const Setting& setting, Rules& rules) const override {
    validate_manova(setting, setting["dim"], rules);
    omega_.validate(setting, rules);
  }

 protected:
  Spectrum omega_for(const Setting& setting) const { return omega_.in(setting, setting["dim"]); }

  // Up to rank one, a trace is a function of the canonical moments.
  Sampler trace_sampler(const Setting& setting, ShiftedStatistic statistic,
                        double (*of_moments)(const std::vector<Share>&), Meter& meter) const {
    const MatrixModel model = manova_model(setting);
    const Spectrum omega = omega_for(setting);
    if (omega.rank() > 1) return shifted_sampler(model, omega, statistic, meter);
    require_drawable(model, omega.radius());
    return {[=, &meter](double /*ncp*/) {
              return of_moments(draw_canonical_moments(model, omega.radius(), meter));
            },
            bidiagonal_cost(model)};
  }

 private:
  Omega omega_;
};

}  // namespace matpfq

#endif
