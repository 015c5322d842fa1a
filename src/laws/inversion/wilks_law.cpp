#include "laws/inversion/wilks_law.h"

#include <algorithm>
#include <utility>

#include "laws/core/method_choice.h"
#include "laws/inversion/inverted_law.h"
#include "laws/pooled/pooled_method.h"
#include "matrix/pooling.h"
#include "pfq/minors/minor_recurrence.h"

namespace matpfq {

namespace {

using Number = std::complex<double>;

constexpr double kNegligibleTerm = 1e-18;
// From this s on the 1F1 is 1, and its recurrence would overflow.
constexpr double kFarParameter = 1e100;
// For the forecast: the terms fall like Poisson's, over this many standard deviations, and a point
// takes about this many values.
constexpr double kDeviations = 9;
constexpr double kUsualValues = 60;
// The rough shape is that of at most this many groups.
constexpr int kShapingGroups = 3;

class WilksMoments final : public Transform {
 public:
  WilksMoments(const Ensemble& hypothesis, DoubleDouble b, const Spectrum& omega, Meter& meter)
      : dim_(hypothesis.dim()),
        theta_(hypothesis.theta),
        a_(hypothesis.a),
        least_b_(b - theta_ * (dim_ - 1)),
        total_(a_ + b),
        meter_(meter) {
    if (omega.rank() == 0) return;
    for (const Group& group : omega.groups()) {
      omega_.emplace_back(theta_.hi * group.value.re.hi);
      trace_ += exact_product(omega_.back().re, group.count);
    }
    graph_ = std::make_shared<StateGraph>(omega, omega.rank(), meter);
  }

  double edge(int side) const override { return side > 0 ? least_b_.hi : kInfinity; }

  Slope move_to(const Apex& apex) override {
    t_ = apex.t;
    gap_ = t_ > 0 ? apex.gap : least_b_.hi - t_;
    const double step = kSlopeStep * gap_ / (1 + trace_.hi);
    const Mixture mixture = mixture_at({0, -step});
    log_mixture_ = mixture.log_size;
    const double slope = (log_betas(gap_, {0, -step}).imag() + mixture.angle) / step;
    return {slope, slope};
  }

  // The betas are measured from the point that is nearer to their poles.
  double log_value() override {
    const Number log = t_ > 0 ? -log_betas(gap_, t_) : log_betas(least_b_.hi, -t_);
    return (log_mixture_ - trace_ + log.real()).hi;
  }

  Ratio ratio(Number offset) override {
    const Mixture mixture = mixture_at(-offset);
    return {log_betas(gap_, -offset) + Number((mixture.log_size - log_mixture_).hi, mixture.angle),
            mixture.error};
  }

 private:
  struct Mixture {
    DoubleDouble log_size;
    double angle;
    double error;
  };

  Number log_betas(double least, Number step) const {
    Number sum = 0;
    for (int i = 0; i < dim_; ++i) {
      sum += log_beta_ratio(least + theta_.hi * i, a_.hi, step);
      meter_.spend(costs::kBetaRatio);
    }
    return sum;
  }

  // The 1F1, a step in s from the apex.
  Mixture mixture_at(Number step) const {
    if (omega_.empty() || gap_ + std::abs(step) > kFarParameter) return {0, 0, 0};
    const ComplexDD lower(a_ + theta_ * (dim_ - 1) + gap_ + step.real(), step.imag());
    MinorRecurrence<Complex<double>> recurrence(graph_, {{total_}, {lower}, theta_}, omega_,
                                                meter_);
    auto sum = Scaled<Complex<double>>::one();
    Magnitude sizes = Magnitude::one();
    double degree = 0;
    // One term can be small by chance.
    for (int small = 0; small < 2; ++degree) {
      const Scaled<Complex<double>> term = recurrence.next();
      const Magnitude size = term.size();
      sum += term;
      sizes += size;
      small = sizes * kNegligibleTerm < size ? 0 : small + 1;
      meter_.require({costs::kWilksTerm, 0}, "the trace of `Omega` is too high");
      meter_.spend(costs::kWilksTerm);
    }
    const Magnitude size = sum.size();
    return {kLog2 * static_cast<double>(size.exponent) + precise_log(size.mantissa),
            std::atan2(sum.mantissa.im, sum.mantissa.re),
            kEpsilon<double> * (4 + degree / 4) * (sizes / size).value()};
  }

  int dim_;
  DoubleDouble theta_;
  DoubleDouble a_;
  DoubleDouble least_b_;
  DoubleDouble total_;  // a + b
  Meter& meter_;
  std::vector<Complex<double>> omega_;
  DoubleDouble trace_ = 0;
  std::shared_ptr<const StateGraph> graph_;
  // At the apex: t, the least b_i + s, and the logarithm of the 1F1.
  double t_ = 0;
  double gap_ = 0;
  DoubleDouble log_mixture_ = 0;
};

struct WilksProblem {
  Ensemble hypothesis;
  DoubleDouble b;
  Spectrum omega;

  std::unique_ptr<WilksMoments> moments(Meter& meter) const {
    if (!meter.allows(cost())) {
      meter.refuse(cost(), "`Omega` has " + std::to_string(omega.groups().size()) +
                               " distinct nonzero eigenvalue(s) and the trace " +
                               text(omega.trace().re.hi, 3));
    }
    return std::make_unique<WilksMoments>(hypothesis, b, omega, meter);
  }

  Cost cost() const {
    if (omega.rank() == 0) return {};
    const GraphSize size = StateGraph::size_of(omega, omega.rank());
    const double trace = hypothesis.theta.hi * omega.trace().re.hi;
    const double terms = trace + kDeviations * (std::sqrt(trace) + 2);
    const double term =
        costs::kWilksTerm + sweep_work(size, false) * kOperationCost<Complex<double>>;
    return {kUsualValues * terms * term, size.bytes(0)};
  }

  // An eigenvalue acts roughly through log(1 + omega / df), so omega / (omega + df) is pooled.
  WilksProblem pooled(int groups, Meter& meter) const {
    if (static_cast<int>(omega.groups().size()) <= groups) return *this;
    const double df = ((hypothesis.a + b) / hypothesis.theta).hi + omega.radius() / 2;
    std::vector<Tie> shares;
    for (const Group& group : omega.groups())
      shares.push_back({group.value.re.hi / (group.value.re.hi + df), group.count});
    std::vector<Group> tied;
    for (const auto& [share, count] : pool(shares, groups, meter).ties)
      tied.push_back({ComplexDD(df * share / (1 - share)), count});
    return {hypothesis, b, Spectrum(std::move(tied))};
  }

  RoughShape rough_shape(Meter& meter) const {
    return moments(meter)->rough_shape(hypothesis.a.hi * hypothesis.dim());
  }
};

class WilksInversion final : public Method {
 public:
  WilksInversion(WilksProblem problem, const RoughShape& rough_shape, Meter& meter)
      : Method(rough_shape), problem_(std::move(problem)), meter_(meter) {}

  const WilksProblem& problem() const { return problem_; }
  const Route& route() const override { return routes::kInversion; }
  Cost cost(const Magnitude& /*w*/, Part /*part*/) const override { return cost_; }
  void discard() override { law_.reset(); }
  Estimate at(const Magnitude& w, Part part, double floor) override {
    if (!law_) law_.emplace(rough_shape(), problem_.moments(meter_));
    return law_->at(w, part, floor);
  }

 private:
  WilksProblem problem_;
  Meter& meter_;
  Cost cost_ = problem_.cost();
  std::optional<InvertedLaw> law_;
};

}  // namespace

std::unique_ptr<Law> wilks_law(const Ensemble& hypothesis, DoubleDouble b, const Spectrum& omega,
                               Meter& meter) {
  WilksProblem problem{hypothesis, b, omega};
  int groups = kShapingGroups;
  while (groups > 1 && problem.pooled(groups, meter).cost().work > costs::kUsualPooling) --groups;
  const RoughShape rough_shape = problem.pooled(groups, meter).rough_shape(meter);
  auto exact = std::make_unique<WilksInversion>(std::move(problem), rough_shape, meter);
  const WilksInversion& inversion = *exact;
  const auto law_with = [&inversion, &meter](int count) {
    return std::make_unique<WilksInversion>(inversion.problem().pooled(count, meter),
                                            inversion.rough_shape(), meter);
  };
  auto law = std::make_unique<MethodChoice>(rough_shape, meter);
  law->add(std::move(exact));
  law->add(pooled_method(
      {rough_shape, static_cast<int>(omega.groups().size()), law_with,
       "`Omega` has too many distinct eigenvalues for an exact method, and pooling them had not "
       "settled within its budget. A larger `matpfq.max_work` buys more digits"},
      meter));
  return law;
}

}  // namespace matpfq
