// Box's M = N log det S - sum f_i log det S_i, where the covariance S_i has f_i degrees of freedom,
// N is their sum and S is the pooled one. Its generating function is
//   E e^(-sM) = Gamma_n(theta N) / Gamma_n(theta N + Ns)
//               prod (f_i / N)^(-n s f_i) Gamma_n(theta f_i + f_i s) / Gamma_n(theta f_i).
// An infinite f_i makes S the true covariance, and leaves out its own factor and that of N.
// Methods for the laws, "Quadratic forms and likelihood ratios".
#include <map>

#include "laws/inversion/gamma_ratio.h"
#include "laws/statistics/isotropic.h"
#include "run/host.h"

namespace matpfq {

namespace {

class BoxFamily final : public Family {
 public:
  explicit BoxFamily(const Arguments& arguments) : df_(read_list(arguments, "df", *this)) {
    parameters = {"dim", "beta"};
    const auto finite_end = std::remove(df_.begin(), df_.end(), kInfinity);
    is_known_ = finite_end != df_.end();
    df_.erase(finite_end, df_.end());
    for (const double df : df_) {
      least_ = std::min(least_, df);
      total_ = total_ + df;
    }
  }

  void validate(const Setting& setting, Rules& rules) const override {
    rules.require_dimension(setting["dim"]);
    rules.require("df", least_ > setting["dim"] - 1 && std::isfinite(least_ + total_.hi),
                  "above `dim - 1` in every group, and finite in one");
    rules.require_beta(setting["beta"]);
  }

  std::optional<Constant> constant(const Setting& /*setting*/) const override {
    if (df_.size() > 1 || is_known_) return std::nullopt;
    return Constant{0, "`df` has one group, so the statistic is zero."};
  }

  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = isotropic_model(setting["dim"], total_.hi, setting["beta"]);
    const DoubleDouble theta = ensemble_of(model).theta;
    require_excess(least_, model);
    std::map<double, double> counts;
    for (const double df : df_) ++counts[df];
    const double factors = static_cast<double>(counts.size()) * model.dim();
    meter.require({kUsualValues * costs::kGammaFactor * factors, 2 * sizeof(GammaFactor) * factors},
                  "`dim` times the number of distinct `df` is too high");
    GammaRatio ratio{theta, theta};
    for (const auto& [df, count] : counts) ratio.multiply(df, model.dim(), count);
    if (!is_known_) ratio.multiply(total_, model.dim(), -1);
    return {gamma_ratio_law(ratio, meter), Variable::multiple(Magnitude::one())};
  }

  // Each row of the gamma functions is the generating function of a Dirichlet vector.
  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = isotropic_model(setting["dim"], total_.hi, setting["beta"]);
    require_drawable(model, 0);
    const auto groups = static_cast<double>(df_.size());
    const auto draw = [this, model, groups, &meter](double /*ncp*/) {
      double statistic = 0;
      for (int row = 0; row < model.dim(); ++row) {
        const double others = row * (is_known_ ? groups : groups - 1);
        double sum = others > 0 ? host::draw_chi_squared(model.beta * others) : 0;
        for (const double df : df_) {
          const double square = host::draw_chi_squared(model.beta * (df - row));
          statistic -= df * std::log(square / (model.beta * df));
          sum += square;
        }
        const double mean = sum / (model.beta * total_.hi);
        statistic += total_.hi * (is_known_ ? mean - 1 : std::log(mean));
        meter.spend(costs::kVariate * groups);
      }
      return std::isnan(statistic) ? kInfinity : std::max(0.0, statistic);
    };
    return {draw, {costs::kVariate * groups * model.dim(), 0}};
  }

 private:
  static constexpr double kUsualValues = 100;  // of the generating function, for one point

  std::vector<double> df_;  // the finite ones
  bool is_known_ = false;
  double least_ = kInfinity;
  DoubleDouble total_ = 0;
};

}  // namespace

std::unique_ptr<Family> read_box_m(const Arguments& arguments, Meter& /*meter*/) {
  return std::make_unique<BoxFamily>(arguments);
}

}  // namespace matpfq
