#include "laws/noncentral/noncentral_law.h"

#include "laws/core/method_choice.h"
#include "laws/noncentral/poisson_mixture.h"
#include "laws/noncentral/root_system.h"
#include "laws/noncentral/spike_inversion.h"
#include "laws/pooled/pooled_method.h"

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

// A method of any rank, which is made anew for each noncentrality of rank one.
class RemadeMethod final : public Method {
 public:
  using Maker = decltype(root_steps);

  RemadeMethod(const Noncentral& problem, const Route& route, Maker* make, Meter& meter)
      : Method(problem.null.rough_shape()),
        problem_(problem),
        route_(route),
        make_(make),
        meter_(meter) {}

  const Route& route() const override { return route_; }
  bool holds(const Magnitude& w, Part part) const override {
    return is_current() && method_->holds(w, part);
  }
  Cost cost(const Magnitude& w, Part part) const override { return method().cost(w, part); }
  double share_of_cost() const override { return method().share_of_cost(); }
  void discard() override { method_.reset(); }
  Estimate at(const Magnitude& w, Part part, double floor) override {
    return method().at(w, part, floor);
  }

 private:
  bool is_current() const { return method_ != nullptr && made_for_ == problem_.largest(); }
  Method& method() const {
    if (is_current()) return *method_;
    const bool has_changed = made_for_ > 0 && made_for_ != problem_.largest();
    made_for_ = problem_.largest();
    method_ = make_(problem_, root_shape(problem_), meter_);
    method_->expect(has_changed ? 1 : points());
    return *method_;
  }

  const Noncentral& problem_;
  const Route& route_;
  Maker* make_;
  Meter& meter_;
  mutable std::unique_ptr<Method> method_;
  mutable double made_for_ = 0;
};

class RankOneLaw final : public MethodChoice {
 public:
  RankOneLaw(const Noncentral& problem, Meter& meter)
      : MethodChoice(problem.null.rough_shape(), meter),
        problem_(problem),
        mixture_(problem.null, meter) {
    problem_.omega.resize(1, {0, 1});
    const double& nu = problem_.omega[0].value;
    for (const bool as_difference : {false, true})
      add(std::make_unique<MixtureMethod>(mixture_, as_difference));
    add(std::make_unique<RemadeMethod>(problem_, routes::kNoncentralSeries, root_series, meter));
    add(std::make_unique<RemadeMethod>(problem_, routes::kNoncentralSteps, root_steps, meter));
    add(spike_inversion(problem.null, nu, meter));
    set_rough_shape(mixture_.set_nu(nu));
  }

  void set_noncentrality(double ncp) override {
    problem_.omega[0].value = problem_.theta().hi * ncp;
    set_rough_shape(mixture_.set_nu(problem_.largest()));
  }
  Estimate at(const Magnitude& w, Part part, double floor) override {
    return is_null() ? mixture_.null().at(w, part, floor) : MethodChoice::at(w, part, floor);
  }
  const Route& route() const override { return is_null() ? routes::kSteps : MethodChoice::route(); }

 private:
  bool is_null() const { return problem_.largest() == 0; }

  Noncentral problem_;
  PoissonMixture mixture_;
};

std::unique_ptr<MethodChoice> exact_root(const Noncentral& problem, Meter& meter) {
  const RoughShape shape = root_shape(problem);
  auto law = std::make_unique<MethodChoice>(shape, meter);
  law->add(root_steps(problem, shape, meter));
  law->add(root_series(problem, shape, meter));
  return law;
}

}  // namespace

std::unique_ptr<Law> noncentral_law(const Noncentral& problem, Meter& meter) {
  if (problem.rank() <= 1) return std::make_unique<RankOneLaw>(problem, meter);
  const auto law_of = [&meter](const Noncentral& own) { return exact_root(own, meter); };
  std::unique_ptr<MethodChoice> law = law_of(problem);
  law->add(pooled_noncentral(problem, law->rough_shape(), root_pole(problem), law_of, meter));
  return law;
}

}  // namespace matpfq
