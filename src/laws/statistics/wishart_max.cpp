// The largest eigenvalue, or the k-th largest.
#include "laws/noncentral/noncentral_law.h"
#include "laws/plan/extreme_law.h"
#include "laws/statistics/order.h"
#include "laws/statistics/wishart.h"

namespace matpfq {

namespace {

class LargestFamily final : public WishartFamily {
 public:
  LargestFamily(const Arguments& arguments, Meter& meter)
      : WishartFamily(arguments, meter), omega_(arguments, "df", *this, meter) {
    parameters.insert(parameters.end(), {"ncp", "k"});
    warn_of_matrix(arguments["ncp"], dim(), *this);
    const bool has_ncp = Omega::is_noncentral(arguments.reals("ncp"));
    if ((!has_ncp && omega_.is_zero()) || is_missing) return;
    limit = kNoncentralLimit;
    if (sigma_.is_singular() || merged_spectrum(sigma_.positive).groups().size() > 1) {
      throw bad_input(std::string(has_ncp ? "`ncp`" : "`Omega`") +
                      " needs a `Sigma` that is a multiple of the identity");
    }
  }

  void validate(const Setting& setting, Rules& rules) const override {
    WishartFamily::validate(setting, rules);
    rules.require_ncp(setting["ncp"]);
    omega_.validate(setting, rules);
    Order::validate(setting, nonzero_count(setting),
                    "a whole number from 1 to the number of nonzero eigenvalues", rules);
  }

  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(sigma_.positive, setting);
    const Spectrum omega = omega_.in(setting, dim());
    if (const int k = Order::in(setting, model, omega.rank() > 0); k > 1)
      return {order_.law(model, k, meter), wishart_variable(model)};
    if (setting.ncp.empty() && omega.rank() == 0) return largest_distribution(model, meter);
    const ExtremeProblem null{ensemble_of(model), 1};
    return {setting.ncp.empty() ? noncentral_law({null, omega}, meter) : ncp_law(null, meter),
            wishart_variable(model), setting.ncp};
  }

  std::optional<StandIn> stand_in(const Setting& setting, Meter& meter) const override {
    if (setting["k"] > 1) return std::nullopt;
    return without_slight_eigenvalues(setting, 1, largest_distribution, meter);
  }

  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(sigma_.positive, setting);
    const Spectrum omega = omega_.in(setting, dim());
    const int k = Order::in(setting, model, omega.rank() > 0);
    if (omega.rank() > 1) return shifted_sampler(model, omega, ShiftedStatistic::largest, meter);
    return eigenvalue_sampler(model, k, setting, meter, omega.radius());
  }

 private:
  double dim() const { return static_cast<double>(sigma_.dim); }

  Omega omega_;
  Order order_;
};

}  // namespace

Distribution largest_distribution(const MatrixModel& model, Meter& meter) {
  if (model.dim() == 1) return trace_distribution(model, meter);
  return {extreme_law({ensemble_of(model), 1}, meter), wishart_variable(model)};
}

std::unique_ptr<Family> read_wishart_max(const Arguments& arguments, Meter& meter) {
  return std::make_unique<LargestFamily>(arguments, meter);
}

}  // namespace matpfq
