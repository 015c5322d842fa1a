// Roy's largest root of H (H + E)^-1, or the k-th largest. Its law is that of the odds.
#include "laws/noncentral/noncentral_law.h"
#include "laws/plan/extreme_law.h"
#include "laws/statistics/manova.h"
#include "laws/statistics/order.h"

namespace matpfq {

namespace {

double draw_isotropic_root(const MatrixModel& model, int k, double ncp, Meter& meter) {
  const double value = bidiagonal_singular_value(
      jacobi_entries(draw_canonical_moments(model, ncp, meter)), k, meter);
  const double root = std::min(1.0, value * value);
  const double scale = model.sigma.radius();
  return scale == 1 ? root : scale * root / (scale * root + (1 - root));
}

class RoyFamily final : public Family {
 public:
  RoyFamily(const Arguments& arguments, Meter& meter) : omega_(arguments, "df1", *this, meter) {
    parameters = {"dim", "df1", "df2", "beta", "ncp", "k"};
    const bool has_ncp = Omega::is_noncentral(arguments.reals("ncp"));
    if (const Numbers& dim = arguments.reals("dim"); dim.size > 0)
      warn_of_matrix(arguments["ncp"], dim.real(0), *this);
    const bool is_shifted = has_ncp || !omega_.is_zero();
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
    const double rank = sigma_ && sigma_->is_singular() ? sigma_rank() : setting["dim"];
    validate_manova(setting, rank, rules);
    rules.require_ncp(setting["ncp"]);
    omega_.validate(setting, rules);
    Order::validate(setting, root_count(setting["df1"], rank),
                    "a whole number from 1 to the number of nonzero roots", rules);
  }

  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(setting);
    const Noncentral roots = roots_of(model, omega_.in(setting, setting["dim"]));
    const Magnitude rate = Magnitude::one() / Magnitude(model.sigma.radius());
    const int k = Order::in(setting, model, !roots.omega.empty());
    const double far_power = k * (roots.null.outer_power() + model.beta / 2 * (k - 1));
    return {k > 1                  ? order_.law(model, k, meter)
            : !setting.ncp.empty() ? ncp_law(roots.null, meter)
            : roots.omega.empty()  ? extreme_law(roots.null, meter)
                                   : noncentral_law(roots, meter),
            is_unbounded ? Variable::multiple(rate) : Variable::odds(rate, far_power), setting.ncp};
  }

  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(setting);
    const Spectrum omega = omega_.in(setting, setting["dim"]);
    const int k = Order::in(setting, model, omega.rank() > 0);
    if (omega.rank() > 1) return shifted_sampler(model, omega, ShiftedStatistic::roy, meter);
    const double shift = omega.radius();
    require_drawable(model, shift + setting.most_ncp());
    if (model.is_isotropic()) {
      return {[=, &meter](double ncp) { return draw_isotropic_root(model, k, shift + ncp, meter); },
              bidiagonal_cost(model)};
    }
    return {[=, &meter](double /*ncp*/) { return 1 / (1 + 1 / draw_largest_ratio(model, meter)); },
            general_cost(model)};
  }

 private:
  double sigma_rank() const { return static_cast<double>(sigma_->positive.size()); }

  MatrixModel model_of(const Setting& setting) const {
    if (!sigma_) return manova_model(setting);
    sigma_->require_dimension("Sigma", setting["dim"]);
    // Each direction in which H is zero costs E a degree of freedom.
    return {merged_spectrum(sigma_->positive), setting["df1"], setting["beta"],
            setting["df2"] - (setting["dim"] - sigma_rank())};
  }

  std::optional<SemiDefinite> sigma_;
  Omega omega_;
  Order order_;
};

}  // namespace

std::unique_ptr<Family> read_roy(const Arguments& arguments, Meter& meter) {
  return std::make_unique<RoyFamily>(arguments, meter);
}

}  // namespace matpfq
