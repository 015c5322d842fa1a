#include "laws/statistics/wishart.h"

#include <algorithm>

#include "matrix/eigenvalues.h"

namespace matpfq {

WishartFamily::WishartFamily(const Arguments& arguments, Meter& meter)
    : sigma_(read_covariance(arguments["Sigma"], notices, meter)) {
  parameters = {"df", "beta"};
  is_missing = sigma_.is_missing;
}

void WishartFamily::validate(const Setting& setting, Rules& rules) const {
  const auto rank = static_cast<double>(sigma_.positive.size());
  rules.require_wishart_df("df", setting["df"], rank, [rank] {
    return text(rank - 1, 12) + " (the rank of `Sigma`, less 1)";
  });
  rules.require_beta(setting["beta"]);
}

MatrixModel WishartFamily::model_of(const std::vector<double>& sigma, const Setting& setting) {
  return {merged_spectrum(sigma), setting["df"], setting["beta"]};
}

std::optional<StandIn> WishartFamily::without_slight_eigenvalues(const Setting& setting,
                                                                 double weight, Maker make,
                                                                 Meter& meter) const {
  const std::vector<double>& all = sigma_.positive;
  const double level = rounding_level(all.size()) * *std::max_element(all.begin(), all.end());
  std::vector<double> kept;
  double slight = 0;
  for (const double value : all) {
    if (value > level) kept.push_back(value);
    if (value <= level) slight += value;
  }
  if (slight == 0) return std::nullopt;
  const double df = static_cast<double>(kept.size()) * setting["beta"] * setting["df"];
  return StandIn{make(model_of(kept, setting), meter),
                 stand_in_limit(std::max(weight, 1.0) * slight, df)};
}

void warn_of_matrix(const Argument& ncp, double dim, Family& family) {
  if (ncp.rows < 2 || ncp.rows != ncp.columns || static_cast<double>(ncp.rows) != dim) return;
  family.notices.push_back({Fault::input,
                            "`ncp` is a square matrix, and each entry is taken as one "
                            "noncentrality. Pass a noncentrality matrix as `Omega`."});
}

Sampler eigenvalue_sampler(const MatrixModel& model, int k, const Setting& setting, Meter& meter,
                           double shift) {
  require_drawable(model, shift + setting.most_ncp());
  return {[=, &meter](double ncp) { return draw_eigenvalue(model, k, shift + ncp, meter); },
          model.is_isotropic() ? bidiagonal_cost(model) : general_cost(model)};
}

Sampler shifted_sampler(const MatrixModel& model, const Spectrum& omega, ShiftedStatistic statistic,
                        Meter& meter) {
  require_drawable(model, omega.radius());
  if (!has_shifted_model(model, omega)) return {};
  Cost cost = dense_cost(model.dim(), model.beta);
  cost.work += 2 * std::pow(model.beta * model.dim(), 3);
  return {[=, &meter](double /*ncp*/) { return draw_shifted(model, omega, statistic, meter); },
          cost};
}

Variable wishart_variable(const MatrixModel& model) {
  return Variable::multiple(Magnitude(model.beta / 2) / Magnitude(model.sigma.radius()));
}

}  // namespace matpfq
