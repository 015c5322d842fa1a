#include "laws/noncentral/noncentral_law.h"

#include "laws/core/method_choice.h"
#include "laws/noncentral/poisson_mixture.h"
#include "laws/noncentral/spike_inversion.h"

namespace matpfq {

namespace {

class MixtureMethod final : public Method {
 public:
  MixtureMethod(PoissonMixture& mixture, bool as_difference)
      : Method(mixture.null().rough_shape()), mixture_(mixture), as_difference_(as_difference) {}

  const Route& route() const override { return routes::kPoissonMixture; }
  void expect(double points) override { mixture_.expect(points); }
  void discard() override { mixture_.discard(); }
  Cost cost(const Magnitude& w, Part part) const override {
    return mixture_.cost(w, part, as_difference_);
  }
  Estimate at(const Magnitude& w, Part part, double floor) override {
    return mixture_.at(w, part, as_difference_, floor);
  }

 private:
  PoissonMixture& mixture_;
  bool as_difference_;
};

class NoncentralLaw final : public MethodChoice {
 public:
  NoncentralLaw(const ExtremeProblem& null, Meter& meter)
      : MethodChoice(null.rough_shape(), meter),
        theta_(null.ensemble.theta.hi),
        mixture_(null, meter) {
    for (const bool as_difference : {false, true})
      add(std::make_unique<MixtureMethod>(mixture_, as_difference));
    add(spike_inversion(null, nu_, meter));
  }

  void set_noncentrality(double ncp) override {
    nu_ = theta_ * ncp;
    set_rough_shape(mixture_.set_nu(nu_));
  }
  Estimate at(const Magnitude& w, Part part, double floor) override {
    return nu_ == 0 ? mixture_.null().at(w, part, floor) : MethodChoice::at(w, part, floor);
  }
  const Route& route() const override { return nu_ == 0 ? routes::kSteps : MethodChoice::route(); }

 private:
  double theta_;
  double nu_ = 0;
  PoissonMixture mixture_;
};

}  // namespace

std::unique_ptr<Law> noncentral_law(const ExtremeProblem& null, Meter& meter) {
  return std::make_unique<NoncentralLaw>(null, meter);
}

}  // namespace matpfq
