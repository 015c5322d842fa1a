// Wilks' lambda. Its law is that of minus its logarithm.
// Methods for the laws, "Quantiles and samplers".
#include "laws/statistics/manova.h"
#include "laws/wilks/wilks_law.h"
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

class WilksFamily final : public ManovaFamily {
 public:
  using ManovaFamily::ManovaFamily;

  Distribution make(const Setting& setting, Meter& meter) const override {
    const Noncentral roots = roots_of(manova_model(setting), omega_for(setting));
    return {wilks_law(roots, meter), determinant_variable(roots.null.outer_power())};
  }

  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const Spectrum omega = omega_for(setting);
    const MatrixModel model = manova_model(setting);
    require_drawable(model, omega.radius());
    Cost cost;
    if (const double rank = omega.rank(); rank > 1) {
      if (!has_field(model.beta) || model.df < rank) return {};
      cost = dense_cost(rank, model.beta);
      cost.work += std::pow(model.beta * rank, 3);
    }
    cost.work += costs::kVariate * model.dim();
    return {[=, &meter](double /*ncp*/) { return draw_wilks(model, omega, meter); }, cost};
  }
};

}  // namespace

std::unique_ptr<Family> read_wilks(const Arguments& arguments, Meter& meter) {
  return std::make_unique<WilksFamily>(arguments, meter);
}

}  // namespace matpfq
