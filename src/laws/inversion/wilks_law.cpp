#include "laws/inversion/wilks_law.h"

#include <algorithm>
#include <utility>

#include "laws/core/method_choice.h"
#include "laws/inversion/inverted_law.h"
#include "laws/pooled/pooled_method.h"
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
  WilksMoments(const Noncentral& problem, Meter& meter)
      : dim_(problem.dim()),
        theta_(problem.theta()),
        a_(problem.a()),
        least_b_(problem.b() - theta_ * (dim_ - 1)),
        total_(a_ + problem.b()),
        meter_(meter),
        trace_(problem.trace()) {
    if (problem.omega.empty()) return;
    const Spectrum omega = problem.spectrum();
    for (const Group& group : omega.groups()) omega_.emplace_back(group.value.re.hi);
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
  DoubleDouble trace_;
  std::shared_ptr<const StateGraph> graph_;
  // At the apex: t, the least b_i + s, and the logarithm of the 1F1.
  double t_ = 0;
  double gap_ = 0;
  DoubleDouble log_mixture_ = 0;
};

Cost cost_of(const Noncentral& problem) {
  if (problem.omega.empty()) return {};
  const GraphSize size = StateGraph::size_of(problem.spectrum(), problem.rank());
  const double trace = problem.trace().hi;
  const double terms = trace + kDeviations * (std::sqrt(trace) + 2);
  const double term = costs::kWilksTerm + sweep_work(size, false) * kOperationCost<Complex<double>>;
  return {kUsualValues * terms * term, size.bytes(0)};
}

std::unique_ptr<WilksMoments> moments_of(const Noncentral& problem, Meter& meter) {
  if (const Cost cost = cost_of(problem); !meter.allows(cost))
    meter.refuse(cost, problem.description());
  return std::make_unique<WilksMoments>(problem, meter);
}

class WilksInversion final : public Method {
 public:
  WilksInversion(Noncentral problem, const RoughShape& rough_shape, Meter& meter)
      : Method(rough_shape), problem_(std::move(problem)), meter_(meter) {}

  const Route& route() const override { return routes::kInversion; }
  Cost cost(const Magnitude& /*w*/, Part /*part*/) const override { return cost_; }
  void discard() override { law_.reset(); }
  Estimate at(const Magnitude& w, Part part, double floor) override {
    if (!law_) law_.emplace(rough_shape(), moments_of(problem_, meter_));
    return law_->at(w, part, floor);
  }

 private:
  Noncentral problem_;
  Meter& meter_;
  Cost cost_ = cost_of(problem_);
  std::optional<InvertedLaw> law_;
};

std::unique_ptr<Method> wilks_inversion(const Noncentral& problem, const RoughShape& rough_shape,
                                        Meter& meter) {
  return std::make_unique<WilksInversion>(problem, rough_shape, meter);
}

}  // namespace

std::unique_ptr<Law> wilks_law(const Noncentral& problem, Meter& meter) {
  const auto pooled = [&](int groups) {
    return problem.pooled(groups, problem.trace_pole(), meter);
  };
  int groups = kShapingGroups;
  while (groups > 1 && cost_of(pooled(groups)).work > costs::kUsualPooling) --groups;
  const RoughShape shape =
      moments_of(pooled(groups), meter)->rough_shape(problem.a().hi * problem.dim());
  auto law = std::make_unique<MethodChoice>(shape, meter);
  law->add(wilks_inversion(problem, shape, meter));
  law->add(pooled_noncentral(problem, shape, problem.trace_pole(), wilks_inversion, meter));
  return law;
}

}  // namespace matpfq
