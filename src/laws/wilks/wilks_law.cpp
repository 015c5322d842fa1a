#include "laws/wilks/wilks_law.h"

#include <utility>

#include "laws/core/method_choice.h"
#include "laws/inversion/inverted_law.h"
#include "laws/pooled/pooled_method.h"
#include "laws/wilks/wilks_mixture.h"

namespace matpfq {

namespace {

class WilksMoments final : public Transform {
 public:
  using Number = std::complex<double>;

  // It refers to the problem.
  WilksMoments(const Noncentral& problem, std::unique_ptr<WilksMixture> mixture, Meter& meter)
      : problem_(problem),
        least_b_(problem.null.outer_power()),
        mixture_(std::move(mixture)),
        meter_(meter) {}

  double edge(int side) const override { return side > 0 ? least_b_ : kInfinity; }

  Slope move_to(const Apex& apex) override {
    t_ = apex.t;
    gap_ = t_ > 0 ? apex.gap : least_b_ - t_;
    const double step = kSlopeStep * gap_ / (1 + problem_.trace().hi);
    const WilksMixture::Value mixture = mixture_at({0, -step});
    log_mixture_ = mixture.log_size;
    const double slope = (log_betas(gap_, {0, -step}).imag() + mixture.angle) / step;
    return {slope, slope};
  }

  // The betas are measured from the point that is nearer to their poles.
  double log_value() override {
    const Number log = t_ > 0 ? -log_betas(gap_, t_) : log_betas(least_b_, -t_);
    return (log_mixture_ + log.real()).hi;
  }

  Ratio ratio(Number offset) override {
    const WilksMixture::Value mixture = mixture_at(-offset);
    return {log_betas(gap_, -offset) + Number((mixture.log_size - log_mixture_).hi, mixture.angle),
            mixture.error};
  }

 private:
  Number log_betas(double least, Number step) const {
    Number sum = 0;
    for (int i = 0; i < problem_.dim(); ++i) {
      sum += log_beta_ratio(least + problem_.theta().hi * i, problem_.a().hi, step);
      meter_.spend(costs::kBetaRatio);
    }
    return sum;
  }

  // A step in s from the apex.
  WilksMixture::Value mixture_at(Number step) { return mixture_->at(problem_.a() + gap_, step); }

  const Noncentral& problem_;
  double least_b_;
  std::unique_ptr<WilksMixture> mixture_;
  Meter& meter_;
  // At the apex: t, the least b_i + s, and the logarithm of the mixture.
  double t_ = 0;
  double gap_ = 0;
  DoubleDouble log_mixture_ = 0;
};

class WilksInversion final : public Method {
 public:
  WilksInversion(Noncentral problem, const MixtureWay& way, const RoughShape& rough_shape,
                 Meter& meter)
      : Method(rough_shape), problem_(std::move(problem)), way_(way), meter_(meter) {}

  const Route& route() const override { return way_.route; }
  Cost cost(const Magnitude& /*w*/, Part /*part*/) const override { return cost_; }
  void discard() override { law_.reset(); }
  Estimate at(const Magnitude& w, Part part, double floor) override {
    if (!law_) {
      if (!meter_.allows(cost_)) meter_.refuse(cost_, problem_.description());
      law_.emplace(rough_shape(),
                   std::make_unique<WilksMoments>(problem_, way_.make(problem_, meter_), meter_));
    }
    return law_->at(w, part, floor);
  }

 private:
  Noncentral problem_;
  const MixtureWay& way_;
  Meter& meter_;
  Cost cost_ = way_.cost(problem_);
  std::optional<InvertedLaw> law_;
};

}  // namespace

std::unique_ptr<Law> wilks_law(const Noncentral& problem, Meter& meter) {
  const RoughShape shape =
      WilksMoments(problem, std::make_unique<WilksMixture>(problem, meter), meter)
          .rough_shape(problem.a().hi * problem.dim());
  auto law = std::make_unique<MethodChoice>(shape, meter);
  const auto summed = [shape, &meter](const Noncentral& own) {
    return std::make_unique<WilksInversion>(own, kSummedMixture, shape, meter);
  };
  law->add(summed(problem));
  if (problem.omega.empty()) return law;
  law->add(std::make_unique<WilksInversion>(problem, kFittedMixture, shape, meter));
  law->add(pooled_noncentral(problem, shape, problem.trace_pole(), summed, meter));
  return law;
}

}  // namespace matpfq
