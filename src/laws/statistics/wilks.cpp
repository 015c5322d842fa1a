// Wilks' lambda. Its law is that of minus its logarithm.
// Methods for the laws, "Quantiles and samplers".
#include "laws/inversion/wilks_law.h"
#include "laws/statistics/manova.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// Wilks' lambda is a product of independent beta variables, one for each row. This is that product,
// where the first `rows` have `first_df` for the hypothesis.
double draw_null_rows(const MatrixModel& model, int rows, double first_df, Meter& meter) {
  const auto shape = [&](int row) { return model.beta / 2 * (row < rows ? first_df : model.df); };
  return draw_beta_product(model.dim(), model.error_df, model.beta, shape, meter);
}

// With a noncentrality of rank m, m degrees of freedom in m rows hold all the means. They are
// tested last, against the error and the rest of the hypothesis.
double draw_wilks(const MatrixModel& model, const Spectrum& omega, Meter& meter) {
  if (omega.rank() <= 1)
    return draw_null_rows(model, 1, draw_shifted_df(model, omega.radius()), meter);
  const double rest = model.df - omega.rank();
  const double log = draw_log_determinant_ratio(omega, model.error_df + rest, model.beta, meter);
  return std::exp(-log) * draw_null_rows(model, omega.rank(), rest, meter);
}

class WilksFamily final : public Family {
 public:
  WilksFamily(const Arguments& arguments, Meter& meter) {
    parameters = {"dim", "df1", "df2", "beta"};
    if (const Argument* omega = arguments.find("Omega")) omega_ = read_noncentrality(*omega, meter);
    is_missing = omega_.is_missing;
    rank_ = omega_.least_rank();
    df1_range_ =
        "at least the rank of `Omega`, which is " + std::to_string(rank_) + ", or above `dim - 1`";
  }

  void validate(const Setting& setting, Rules& rules) const override {
    validate_manova(setting, setting["dim"], rules);
    rules.require("df1", setting["df1"] > rank_ - 1, df1_range_.c_str());
  }

  Distribution make(const Setting& setting, Meter& meter) const override {
    const Spectrum omega = omega_for(setting);
    const MatrixModel model = manova_model(setting);
    const Ensemble hypothesis = ensemble_of(model);
    const ErrorShape error(model);
    return {wilks_law(hypothesis, error.b, omega, meter), determinant_variable(error.far_power)};
  }

  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const Spectrum omega = omega_for(setting);
    const MatrixModel model = manova_model(setting);
    require_drawable(model, omega.radius());
    Cost cost;
    if (const double rank = omega.rank(); rank > 1) {
      cost = dense_cost(rank, model.beta, "an `Omega` of rank 2 or more");
      cost.work += std::pow(model.beta * rank, 3);
    }
    if (omega.rank() > 1 && model.df < omega.rank()) {
      throw bad_input(
          "This sampler needs `df1` to be at least the rank of `Omega`: no less has a matrix "
          "model");
    }
    cost.work += costs::kVariate * model.dim();
    return {[=, &meter](double /*ncp*/) { return draw_wilks(model, omega, meter); }, cost};
  }

 private:
  Spectrum omega_for(const Setting& setting) const {
    require_fitting_omega(omega_, setting["dim"]);
    return merged_spectrum(omega_.at_most(std::ceil(setting["df1"])));
  }

  SemiDefinite omega_;
  int rank_ = 0;
  std::string df1_range_;
};

}  // namespace

std::unique_ptr<Family> read_wilks(const Arguments& arguments, Meter& meter) {
  return std::make_unique<WilksFamily>(arguments, meter);
}

}  // namespace matpfq
