#include "laws/wilks/wilks_mixture.h"

#include <algorithm>
#include <map>

#include "numeric/chebyshev.h"
#include "numeric/complex_log.h"
#include "pfq/loops/loop_value.h"
#include "pfq/minors/vector_recurrence.h"
#include "pfq/plan/evaluate.h"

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
// A fit is in the logarithm of the margin, in which the nearest zeros lie about 2 off the real
// line. It has this radius, and serves the middle half.
constexpr int kFitNodes = 26;
constexpr double kFitRadius = 1;
// The rest of its series, over the first term that is left out.
constexpr double kFitRest = 8;
// One real value may take this much. With many eigenvalues, that rules out the exact routes.
constexpr double kMostNodeWork = 4 * costs::kLoopTail;

class SummedMixture final : public WilksMixture {
 public:
  SummedMixture(const Noncentral& problem, Meter& meter) : WilksMixture(problem, meter) {
    if (problem.omega.empty()) return;
    const Spectrum omega = problem.spectrum();
    for (const Group& group : omega.groups()) omega_.emplace_back(group.value.re.hi);
    graph_ = std::make_shared<StateGraph>(omega, omega.rank(), meter);
  }

  Value at(DoubleDouble margin, Number step) override {
    if (omega_.empty() || margin.hi + std::abs(step) > kFarParameter)
      return {-problem_.trace(), 0, 0};
    const DoubleDouble theta = problem_.theta();
    const ComplexDD lower(theta * (problem_.dim() - 1) + margin + step.real(), step.imag());
    MinorRecurrence<Complex<double>> recurrence(
        graph_, {{problem_.a() + problem_.b()}, {lower}, theta}, omega_, meter_);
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
    return {
        kLog2 * static_cast<double>(size.exponent) + precise_log(size.mantissa) - problem_.trace(),
        std::atan2(sum.mantissa.im, sum.mantissa.re),
        kEpsilon<double> * (4 + degree / 4) * (sizes / size).value()};
  }

 private:
  std::vector<Complex<double>> omega_;
  std::shared_ptr<const StateGraph> graph_;
};

// What the rough value leaves is fitted. Off the real line, the series ends where its terms stop
// falling.
class FittedMixture final : public WilksMixture {
 public:
  using WilksMixture::WilksMixture;

  Value at(DoubleDouble margin, Number step) override {
    const double place = std::log(margin.hi / null_margin());
    const double middle = kFitRadius * std::nearbyint(place / kFitRadius);
    if (fits_.count(middle) == 0) fits_.emplace(middle, fit_about(middle));
    const Fit& fit = fits_.at(middle);
    const Number z = (place - middle + log_one_plus(step / margin.hi)) / kFitRadius;
    const Number root = std::sqrt(z * z - 1.0);
    const double growth = std::max(std::abs(z + root), std::abs(z - root));
    std::array<Number, 2> terms{z, 1};  // the last two of Chebyshev's polynomials
    Number sum = 0;
    Number best = 0;
    double least = kInfinity;
    double power = 1;
    for (int k = 0; k + 1 < kFitNodes; ++k, power *= growth) {
      if (fit.bounds[k] * power <= least) best = sum;
      least = std::min(least, fit.bounds[k] * power);
      sum += fit.series[k] * terms[1];
      terms = {terms[1], 2.0 * z * terms[1] - terms[0]};
    }
    const Value rough = WilksMixture::at(margin, step);
    return {rough.log_size + best.real(), rough.angle + best.imag(), std::expm1(kFitRest * least)};
  }

 private:
  struct Fit {
    std::array<double, kFitNodes> series;
    std::array<double, kFitNodes> bounds;  // on each coefficient and the later ones, with the noise
  };

  Fit fit_about(double middle) {
    const DoubleDouble theta = problem_.theta();
    std::array<double, kFitNodes> rests{};
    double noise = 0;
    Request request;
    request.log_unit = problem_.trace().hi;
    for (int i = 0; i < kFitNodes; ++i) {
      const double margin =
          null_margin() * std::exp(middle + kFitRadius * chebyshev_node(i, kFitNodes));
      const Parameters parameters{
          {problem_.a() + problem_.b()}, {theta * (problem_.dim() - 1) + margin}, theta};
      const Meter::Subjob within(meter_, kMostNodeWork);
      const Result found = evaluate(request, Series(parameters, problem_.spectrum()),
                                    parameters.lower, workspace_, meter_);
      const DoubleDouble rough = WilksMixture::at(margin, 0).log_size;
      rests[i] = (found.log_modulus - problem_.trace() - rough).hi;
      noise += (found.error + kEpsilon<double> * (std::fabs(rough.hi) + std::fabs(rests[i]))) /
               kFitNodes;
    }
    Fit fit{chebyshev_series(rests), {}};
    double largest = 0;
    for (int k = kFitNodes - 1; k >= 0; --k) {
      largest = std::max(largest, std::fabs(fit.series[k]));
      fit.bounds[k] = infinite_if_nan(largest + noise);
    }
    return fit;
  }

  Workspace workspace_{true};
  std::map<double, Fit> fits_;  // by their middles
};

double terms_of(const Noncentral& problem) {
  const double trace = problem.trace().hi;
  return trace + kDeviations * (std::sqrt(trace) + 2);
}

Cost summed_cost(const Noncentral& problem) {
  if (problem.omega.empty()) return {};
  const GraphSize size = StateGraph::size_of(problem.spectrum(), problem.rank());
  const double term = costs::kWilksTerm + sweep_work(size, false) * kOperationCost<Complex<double>>;
  return {kUsualValues * terms_of(problem) * term, size.bytes(0)};
}

Cost fitted_cost(const Noncentral& problem) {
  const DoubleDouble total = problem.a() + problem.b();
  const Spectrum omega = problem.spectrum();
  const std::optional<Spectrum> rows =
      VectorMinorRecurrence::outer_part(omega, {{total}, {total}, problem.theta()});
  const GraphSize size = StateGraph::size_of(rows.value_or(omega), rows.value_or(omega).rank());
  const double term =
      costs::kWilksTerm + (rows ? VectorMinorRecurrence::work(size) : sweep_work(size, false));
  // The loop equations are slowest just above s = 0.
  const LoopProblem loops(Series({{total}, {total + problem.theta()}, problem.theta()}, omega));
  const double by_loops = loops.obstacle() != nullptr ? kInfinity : loop_cost(loops).work;
  const double node = std::min({terms_of(problem) * term, by_loops, costs::kLoopTail});
  return {kFitNodes * (costs::kPlannedValue + node), 0};
}

template <class Mixture>
std::unique_ptr<WilksMixture> make_mixture(const Noncentral& problem, Meter& meter) {
  return std::make_unique<Mixture>(problem, meter);
}

}  // namespace

WilksMixture::Value WilksMixture::at(DoubleDouble precise_margin, Number step) {
  const double margin = precise_margin.hi;
  const double null = null_margin();
  Number log = 0;
  int row = problem_.dim();
  for (const auto& [omega, count] : problem_.omega) {
    for (int i = 0; i < count; ++i) {
      const double offset = problem_.theta().hi * --row;
      log += log_beta_ratio(margin + offset, omega, step) +
             log_beta_ratio(std::min(margin, null) + offset, omega, std::fabs(margin - null)) *
                 (margin > null ? 1.0 : -1.0);
      meter_.spend(2 * costs::kBetaRatio);
    }
  }
  return {log.real(), log.imag(), 0};
}

const MixtureWay kSummedMixture{routes::kInversion, summed_cost, make_mixture<SummedMixture>};
const MixtureWay kFittedMixture{routes::kFittedMoments, fitted_cost, make_mixture<FittedMixture>};

}  // namespace matpfq
