// Roy's largest root, of H (H + E)^-1. Its law is that of the odds.
#include <utility>

#include "laws/noncentral/noncentral_law.h"
#include "laws/plan/extreme_law.h"
#include "laws/statistics/manova.h"
#include "run/costs.h"

namespace matpfq {

namespace {

double draw_isotropic_root(const MatrixModel& model, double ncp, Meter& meter) {
  const double value = bidiagonal_singular_value(
      jacobi_entries(draw_canonical_moments(model, ncp, meter)), Extreme::largest, meter);
  const double root = std::min(1.0, value * value);
  const double scale = model.sigma.radius();
  return scale == 1 ? root : scale * root / (scale * root + (1 - root));
}

class RoyFamily final : public Family {
 public:
  RoyFamily(const Arguments& arguments, Meter& meter) {
    parameters = {"dim", "df1", "df2", "beta", "ncp"};
    const bool has_ncp = is_noncentral(arguments.reals("ncp"));
    if (const Numbers& dim = arguments.reals("dim"); dim.size > 0) {
      warn_of_matrix(arguments["ncp"], dim.real(0), "Pass a noncentrality matrix as `Omega`.",
                     *this);
    }
    if (const Argument* omega = arguments.find("Omega")) read_omega(*omega, has_ncp, meter);
    const bool is_shifted = has_ncp || !shift_.empty();
    if (is_shifted) limit = kNoncentralLimit;
    const Argument* sigma = arguments.find("Sigma");
    if (sigma == nullptr) return;
    if (is_shifted) {
      throw bad_input(std::string("Give `Sigma` (unequal covariances) or `") +
                      (has_ncp ? "ncp" : "Omega") + "` (unequal means), not both");
    }
    sigma_ = read_covariance_ratio(*sigma, notices, meter);
    is_missing = is_missing || sigma_->is_missing;
  }

  void validate(const Setting& setting, Rules& rules) const override {
    validate_manova(setting, sigma_ && sigma_->is_singular() ? sigma_rank() : setting["dim"],
                    rules);
    rules.require_ncp(setting["ncp"]);
  }

  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(setting);
    Ensemble hypothesis = ensemble_of(model);
    const ErrorShape error(model);
    const ExtremeProblem odds{std::move(hypothesis), 1, error.b};
    const std::vector<double>& ncp = shift_.empty() ? setting.ncp : shift_;
    return {ncp.empty() ? extreme_law(odds, meter) : noncentral_law(odds, meter),
            Variable::odds(Magnitude::one() / Magnitude(model.sigma.radius()), error.far_power),
            ncp};
  }

  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(setting);
    const double shift = shift_.empty() ? 0 : shift_[0];
    require_drawable(model, shift + setting.most_ncp());
    if (model.is_isotropic()) {
      return {[=, &meter](double ncp) { return draw_isotropic_root(model, shift + ncp, meter); },
              bidiagonal_cost(model)};
    }
    return {[=, &meter](double /*ncp*/) { return 1 / (1 + 1 / draw_largest_ratio(model, meter)); },
            dense_cost(model.dim(), model.beta, kGeneralSigma)};
  }

 private:
  void read_omega(const Argument& given, bool has_ncp, Meter& meter) {
    if (has_ncp) throw bad_input("Give the noncentrality as `ncp` or as `Omega`, not both");
    omega_ = read_noncentrality(given, meter);
    is_missing = omega_->is_missing;
    shift_ = omega_->at_most(1);
    if (shift_.size() > 1) {
      throw bad_input("`Omega` has rank " + std::to_string(shift_.size()) +
                      ", and Roy's root takes rank one only. `pwilks()` takes any rank");
    }
  }

  double sigma_rank() const { return static_cast<double>(sigma_->positive.size()); }

  MatrixModel model_of(const Setting& setting) const {
    if (omega_) require_fitting_omega(*omega_, setting["dim"]);
    if (!sigma_) return manova_model(setting);
    sigma_->require_dimension("Sigma", setting["dim"]);
    // Each direction in which H is zero costs E a degree of freedom.
    return {merged_spectrum(sigma_->positive), setting["df1"], setting["beta"],
            setting["df2"] - (setting["dim"] - sigma_rank())};
  }

  std::optional<SemiDefinite> sigma_;
  std::optional<SemiDefinite> omega_;
  std::vector<double> shift_;  // Omega's nonzero eigenvalue, if it has one
};

}  // namespace

std::unique_ptr<Family> read_roy(const Arguments& arguments, Meter& meter) {
  return std::make_unique<RoyFamily>(arguments, meter);
}

}  // namespace matpfq
