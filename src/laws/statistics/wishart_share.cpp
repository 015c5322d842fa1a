// The largest eigenvalue's share of the trace, for Sigma = I. The trace is a gamma variable that is
// independent of it, so its law at u is the inverse Laplace transform, at v = 1 / u, of that of the
// largest eigenvalue over x^(na). With r = 1 + (n - 1) theta and C = Gamma_n(r) / Gamma_n(a + r),
//   P(largest < x) = C x^(na) e^(-nx) 1F1(r; a + r; x I_n),
// and the density is na C x^(na - 1) e^(-nx) 1F1(r + theta; a + r; x I_(n-1)).
// Methods for the laws, "The largest eigenvalue's share".
#include "laws/chain/trace_law.h"
#include "laws/core/interpolated_method.h"
#include "laws/core/method_choice.h"
#include "laws/inversion/share_deconvolution.h"
#include "laws/plan/extreme_law.h"
#include "laws/statistics/isotropic.h"

namespace matpfq {

namespace {

// Below the first dimension the gamma factor is seldom narrow enough to be taken out. Beyond the
// second the chain has few digits or none.
constexpr int kLeastDeconvolved = 50;
constexpr int kMostChained = 1000;

RoughShape share_shape(const Ensemble& ensemble) {
  const RoughShape largest = edge_shape(ensemble, 1);
  const double n = ensemble.dim();
  const double trace = ensemble.a.hi * n;
  // The odds between the two ends. The others' mean is about their own least degrees of freedom.
  const double odds = std::max(largest.centre / ensemble.a.hi - 1, 0.0) / (n - 1) +
                      1 / ((n - 1) * std::sqrt(trace) * n) + 1 / (trace * trace);
  const double centre = 1 / n + (1 - 1 / n) * std::min(odds, 0.9);
  return RoughShape::between(1 / n, 1, centre, largest.spread * centre / 2,
                             ensemble.r().hi * n - 1);
}

// From the law of the largest eigenvalue on the real line, which serves large dimensions.
class ShareDeconvolution final : public Method {
 public:
  ShareDeconvolution(const Ensemble& ensemble, std::shared_ptr<Law> largest)
      : Method(share_shape(ensemble)),
        dim_(ensemble.dim()),
        shape_(ensemble.a.hi * dim_),
        largest_(std::move(largest)) {}

  const Route& route() const override { return routes::kDeconvolution; }
  Cost cost(const Magnitude& /*w*/, Part /*part*/) const override {
    return {costs::kRootLevel * dim_, 0};
  }
  Estimate at(const Magnitude& w, Part part, double /*floor*/) override {
    largest_->expect(kDeconvolutionNodes);
    return w.value() < 1 ? deconvolved(*largest_, shape_, w.value(), part) : kNoEstimate;
  }

 private:
  int dim_;
  double shape_;
  std::shared_ptr<Law> largest_;
};

class ShareChain final : public Method {
 public:
  ShareChain(const Ensemble& ensemble, std::shared_ptr<Law> largest, Meter& meter)
      : Method(share_shape(ensemble)),
        dim_(ensemble.dim()),
        shape_(ensemble.a * dim_),
        log_constant_(ensemble.log_leading_constant() + precise_log_gamma(shape_)),
        lower_({dim_, ensemble.r(), ensemble.a, ensemble.theta}, meter),
        rest_(
            {dim_ - 1, ensemble.r() + ensemble.theta, ensemble.a - ensemble.theta, ensemble.theta},
            meter),
        largest_(std::move(largest)) {}

  Cost cost(const Magnitude& /*w*/, Part /*part*/) const override {
    return {costs::kChainLevel * dim_, 0};
  }
  const Route& route() const override { return routes::kChain; }
  Estimate at(const Magnitude& w, Part part, double floor) override {
    const double u = w.value();
    const DoubleDouble gap = (exact_product(u, dim_) - 1.0) / u;  // n - v
    if (!(gap.hi > 0)) return {part == Part::upper ? 0 : -kInfinity};
    const DoubleDouble log_u = precise_log(u);
    const DoubleDouble log_unit = log_constant_ + (shape_ - 1.0) * log_u;
    if (part == Part::lower) return lower_.at(gap, Part::density, floor, log_unit);
    const DoubleDouble log_rest_unit = log_unit + precise_log(shape_);
    if (part == Part::density) return rest_.at(gap, part, floor, log_rest_unit - log_u);
    return u < 1 ? upper_tail(gap, 1 / u, log_rest_unit) : kNothing;
  }

 private:
  // The largest eigenvalue's tail at the apex is the first part of it.
  Estimate upper_tail(DoubleDouble gap, double v, DoubleDouble log_unit) {
    const auto [rest, apex] = rest_.upper().deconvolved(gap, shape_.hi, v);
    const double log_rest = (rest.log_unit + log_unit).hi;
    const Estimate first = largest_->at(Magnitude(apex), Part::upper, log_rest - kRoundingDepth);
    const double log = std::max(first.log, log_rest);
    const double first_unit = std::exp(first.log - log);
    const double rest_unit = std::exp(log_rest - log);
    return ChainInversion::Integral{log, first_unit + rest_unit * rest.factor,
                                    first_unit * first.error + rest_unit * rest.error}
        .estimate();
  }

  static constexpr double kRoundingDepth = 45;

  int dim_;
  DoubleDouble shape_;  // na
  DoubleDouble log_constant_;
  TraceLaw lower_;
  TraceLaw rest_;
  std::shared_ptr<Law> largest_;
};

class ShareFamily final : public IsotropicFamily {
 public:
  std::optional<Constant> constant(const Setting& setting) const override {
    if (model_of(setting).dim() > 1) return std::nullopt;
    return Constant{1, "With `dim` or `df` 1 there is one eigenvalue, and its share is 1."};
  }

  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(setting);
    const Ensemble ensemble = ensemble_of(model);
    require_excess(model.df, model);
    const std::shared_ptr<Law> largest = extreme_law({ensemble, 1}, meter);
    auto law = std::make_unique<MethodChoice>(share_shape(ensemble), meter);
    if (model.dim() <= kMostChained) {
      law->add(interpolated(std::make_unique<ShareChain>(ensemble, largest, meter), meter));
    }
    if (model.dim() >= kLeastDeconvolved) {
      law->add(interpolated(std::make_unique<ShareDeconvolution>(ensemble, largest), meter));
    }
    return {std::move(law),
            Variable::between(1.0 / model.dim(), 1, ensemble.a.hi * (model.dim() - 1))};
  }

  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(setting);
    require_drawable(model, 0);
    return {[model, &meter](double /*ncp*/) { return draw_largest_share(model, meter); },
            bidiagonal_cost(model)};
  }
};

}  // namespace

std::unique_ptr<Family> read_wishart_share(const Arguments& /*arguments*/, Meter& /*meter*/) {
  return std::make_unique<ShareFamily>();
}

}  // namespace matpfq
