// The largest eigenvalue.
#include "laws/noncentral/noncentral_law.h"
#include "laws/plan/extreme_law.h"
#include "laws/statistics/wishart.h"

namespace matpfq {

namespace {

class LargestFamily final : public WishartFamily {
 public:
  LargestFamily(const Arguments& arguments, Meter& meter) : WishartFamily(arguments, meter) {
    parameters.push_back("ncp");
    warn_of_matrix(arguments["ncp"], static_cast<double>(sigma_.dim),
                   "For a noncentrality matrix `Omega` of rank one, pass `sum(diag(Omega))`.",
                   *this);
    if (!is_noncentral(arguments.reals("ncp")) || is_missing) return;
    limit = kNoncentralLimit;
    if (sigma_.is_singular() || merged_spectrum(sigma_.positive).groups().size() > 1)
      throw bad_input("`ncp` needs a `Sigma` that is a multiple of the identity");
  }

  void validate(const Setting& setting, Rules& rules) const override {
    WishartFamily::validate(setting, rules);
    rules.require_ncp(setting["ncp"]);
  }

  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(sigma_.positive, setting);
    if (setting.ncp.empty()) return largest_distribution(model, meter);
    return {noncentral_law({ensemble_of(model), 1}, meter), wishart_variable(model), setting.ncp};
  }

  std::optional<StandIn> stand_in(const Setting& setting, Meter& meter) const override {
    return without_slight_eigenvalues(setting, 1, largest_distribution, meter);
  }

  Sampler sampler(const Setting& setting, Meter& meter) const override {
    return extreme_sampler(model_of(sigma_.positive, setting), Extreme::largest, setting, meter);
  }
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
