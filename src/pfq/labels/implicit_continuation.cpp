// Follows the system on the labels from a small t to 1, in implicit steps. For a real function that
// does not oscillate, their number grows like the logarithm of the argument.
//
// The variable is -log w; see step_plan.h. So the steps are even in log t, and at last in the log
// of the distance to the singular point; and u = z / (gap + w), where the gap to the edge is found
// without cancelling.

#include <algorithm>
#include <utility>

#include "ode/degree_recurrence.h"
#include "ode/implicit_steps.h"
#include "pfq/labels/growth.h"
#include "pfq/labels/label_slopes.h"
#include "pfq/labels/step_plan.h"
#include "pfq/labels/taylor_continuation.h"
#include "run/costs.h"

namespace matpfq {

namespace {

constexpr double kFirstStep = 0.2;
constexpr double kLongestStep = 3;

// The roughness that a step aims at. Its error is then below rounding.
constexpr double kRoughness = 2e-10;

constexpr double kSweepTolerance = 1e-14;
// After so many short steps, a shorter one shows whether their roughness is only rounding. Steps
// need this much room above that.
constexpr int kAttemptsPerProbe = 12;
constexpr double kRoomForNoise = 1e3;
// What one step adds to the relative error of a stable system.
constexpr double kStepError = 2e-14;

// The error of one state beside another, at the end.
constexpr double kSlopeError = 1e-12;

// 0F0 and a shifted 1F0 only mix positive states, so no error grows, and one run is enough.
bool is_stable(const LabelProblem& problem) {
  return problem.q() == 0 &&
         (!problem.saturates() || (problem.x.is_nonnegative() && problem.y.is_nonnegative()));
}

class Run {
 public:
  // A `variant` above 0 starts elsewhere, takes other steps and has its coefficients moved by their
  // rounding. It also ends its sweeps sooner: what they leave undone has one sign at every step,
  // and would be the same in both runs.
  Run(const LabelProblem& problem, Solver solver, int variant, bool gives_way, Meter& meter)
      : problem_(problem),
        meter_(meter),
        paired_(paired_products(problem, true)),
        start_(first_point(problem) * (0.9 - 0.2 * variant)),
        roughness_(kRoughness * (1 + 2 * variant)),
        tolerance_(kSweepTolerance * (variant > 0 ? 8 : 1)),
        gives_way_(gives_way) {
    LinearSystem<double> system = label_system<double>(problem, meter);
    products_ = system.products;
    for (std::size_t s = 0; s < system.shares.size(); ++s) {
      for (int i = system.first_segment[s] + 1; i < system.first_segment[s + 1]; ++i) {
        for (int e = system.segments[i].first_entry; e < system.segments[i + 1].first_entry; ++e) {
          if (system.columns[e] != static_cast<int>(s)) continue;
          diagonal_.push_back(
              {s, system.segments[i].rate - 1, system.shares[s] * system.weights[e]});
        }
      }
    }
    if (variant > 0) system.jitter();
    std::vector<double> values = states_near_zero(system, start_, meter);
    OwnSlopes slopes = take_slopes(problem, system);
    top_slope_ = slopes.top;
    steps_.emplace(std::move(system), std::move(values), std::move(slopes.below_top), solver,
                   meter);
    rates_.by_rate.resize(products_.size() + 1);
  }

  FactoredSum finish(const Series& series) {
    const double end = (DoubleDouble(1) - edge_).hi;
    double length = kFirstStep;
    for (double w = (DoubleDouble(1) / start_ - edge_).hi; w > end;) {
      meter_.require({length < kShortestStep ? kInfinity : 0, 0}, "`x` calls for many steps");
      const double next = std::max(end, w * std::exp(-length));
      length = std::log(w / next);
      const auto [accepted, factor] = step(w, length);
      if (accepted) w = next;
      length = std::min(kLongestStep, length * factor);
    }
    FactoredSum result{{}, {ComplexDD(divided_ + leading_log()), 0}};
    result.sum.value = scaled_of(steps_->mean(), steps_->exponent());
    result.sum.rounding = result.sum.value.size() * error_;
    if (series.wanted.any()) result.sum.slopes = slopes(series);
    return result;
  }

 private:
  // A weight of the first block on a state itself, times its share.
  struct Diagonal {
    std::size_t state;
    int product;
    double weight;
  };

  // A state is right beside the largest of its block, and a tangent beside the function. The sizes
  // of the slopes are those that they would have if no state cancelled.
  std::vector<Slope> slopes(const Series& series) const {
    const auto slopes_from = [&](const LinearSystem<double>& system,
                                 const std::vector<double>& values, bool moduli) {
      std::vector<DoubleDouble> own(products_.size(), 0.0);
      for (const auto& [state, product, weight] : diagonal_) {
        // With one state, this part is an exact multiple of the function.
        if (moduli && system.shares.size() == 1 && order() == 1) continue;
        own[product] += exact_product(moduli ? std::fabs(weight) : weight, values[state]);
      }
      return slopes_at_end(series, system, values, own);
    };
    std::vector<Slope> found = slopes_from(steps_->couplings(), steps_->values(), false);
    if (problem_.direction.moves()) {
      found[0].error = kSlopeError * (1 + modulus(found[0].value));
      return found;
    }
    LinearSystem<double> system = steps_->couplings();
    std::vector<double> values = steps_->values();
    for (double& weight : system.weights) weight = std::fabs(weight);
    for (double& value : values) value = std::fabs(value);
    const std::vector<Slope> sizes = slopes_from(system, values, true);
    const double error = is_stable(problem_) ? kSlopeError : 2 * kEpsilon<double>;
    for (std::size_t i = 0; i < found.size(); ++i) found[i].error = error * modulus(sizes[i].value);
    return found;
  }

  double order() const { return static_cast<double>(problem_.q() + 1 - problem_.p()); }

  // For p < q, the growth at t that is known beforehand.
  double leading_rate(double t) const {
    double rate = 0;
    for (const Pairing& z : paired_) {
      if (order() > 1 && z.value.re.hi > 0)
        rate += z.count * std::pow(t * z.value.re.hi, 1 / order());
    }
    return rate;
  }

  DoubleDouble leading_log() const {
    return top_slope_ * exact_sum(1, -start_) + order() * (leading_rate(1) - leading_rate(start_));
  }

  double gap_of(DoubleDouble z) const { return problem_.saturates() ? (edge_ - z).hi : 0; }

  void set_rates(double from, double length, const Nodes& foreseen) {
    for (int j = 0; j < kNodes; ++j) {
      const double w = from * std::exp(-length * radau_rule().places[j]);
      const double t = 1 / (edge_.hi + w);
      const double pace = length * w * t;
      rates_.by_rate[0][j] = pace;
      for (std::size_t i = 0; i < products_.size(); ++i)
        rates_.by_rate[i + 1][j] = pace * (products_[i].hi / (gap_of(products_[i]) + w));
      rates_.slope[j] = length * t;
      rates_.growth[j] = length * (foreseen[j] + leading_rate(t));
    }
  }

  // Where states cancel in the couplings, steps would grow ever shorter in pursuit of noise. They
  // give way to the refined steps, or else settle for it and count it as error.
  void probe_noise(double w, double length) {
    constexpr double kShorter = 0.125;

    constexpr double kMostNoise = 1e-3;
    short_attempts_ = 0;
    set_rates(w, kShorter * length, forecast_.rates_over(kShorter * length));
    const double found = steps_->attempt(rates_, tolerance_).roughness;
    if (!(found * kRoomForNoise > roughness_ && found < kMostNoise)) return;
    if (gives_way_) throw too_large("the steps in doubles are lost in rounding");
    noise_ = found;
    roughness_ = found * kRoomForNoise;
  }

  // Whether the step was accepted, and the factor for the next length.
  std::pair<bool, double> step(double w, double length) {
    constexpr double kEasyEffort = 0.7;
    constexpr double kRecovery = 1.15;
    if (short_attempts_ == kAttemptsPerProbe) probe_noise(w, length);
    const Nodes foreseen = forecast_.rates_over(length);
    set_rates(w, length, foreseen);
    const ImplicitSteps::Trial trial = steps_->attempt(rates_, tolerance_);
    if (length < kFirstStep && trial.roughness * kRoomForNoise > roughness_) ++short_attempts_;
    double factor =
        std::clamp(0.75 * std::pow(roughness_ / trial.roughness, 1.0 / kNodes), 0.3, 2.0);
    // A solver that gave up is likely to do so again at that length.
    solvable_ = trial.effort > 1             ? length / 2
                : trial.effort > kEasyEffort ? length
                                             : solvable_ * kRecovery;
    factor = std::min(factor, solvable_ / length);

    if (!(trial.roughness <= roughness_)) return {false, std::min(factor, 0.7)};

    Nodes measured = steps_->further_growth();
    for (int j = 0; j < kNodes; ++j) measured[j] = foreseen[j] + measured[j] / length;
    const double hidden =
        (fastest_growth(problem_, paired_, w * std::exp(-length)) - measured.back()) * length;
    if (hidden > 0) factor = std::min(factor, 0.7 * kResolved / hidden);
    if (hidden > kResolved) return {false, std::max(factor, 0.1)};

    steps_->accept();
    forecast_.record(measured, length);
    for (int j = 0; j < kNodes; ++j)
      divided_ += exact_product(radau_rule().weights[j], length * foreseen[j]);
    error_ += kStepError + noise_ +
              2 * kEpsilon<double> *
                  (std::fabs(rates_.growth.back()) + length * std::fabs(foreseen.back()));
    return {true, factor};
  }

  const LabelProblem& problem_;
  Meter& meter_;
  std::vector<Pairing> paired_;
  double start_;
  double roughness_;
  double tolerance_;
  double noise_ = 0;        // the roughness that no step gets below
  int short_attempts_ = 0;  // that roughness has kept short, since the last probe
  bool gives_way_;
  DoubleDouble edge_ = edge_of(problem_);
  DoubleDouble top_slope_ = 0;
  std::vector<DoubleDouble> products_;
  std::vector<Diagonal> diagonal_;
  std::optional<ImplicitSteps> steps_;

  StepRates rates_;
  GrowthForecast forecast_;
  DoubleDouble divided_ = 0;     // the logarithm of the foreseen growth so far
  double solvable_ = kInfinity;  // the longest step that the solver is expected to manage
  double error_ = 0;
};

Cost implicit_cost(const Job& job) {
  const LabelProblem problem = label_problem(job.series);
  const StepPlan plan = plan_steps(problem);
  return {(is_stable(problem) ? 1 : 2) *
              (label_size(problem).setup_work() + plan.steps * plan.step_work),
          plan.bytes};
}

FactoredSum take_steps(const Job& job, Meter& meter) {
  const Series& series = job.series;
  constexpr double kMargin = 10;
  // One error that has grown has a sign and a size by chance, so two runs may share it. Where it
  // could matter, a third is made.
  constexpr double kHarmlessDistance = 1e-11;

  const double work = implicit_cost({series}).work;
  const bool gives_way = series.order() == 1 && meter.settings().route == nullptr &&
                         recessive_bits(series) == 0 &&
                         meter.allows({costs::kRefinedRuns * work, 0});
  meter.tighten(kPatience * work);
  const LabelProblem problem = label_problem(series);
  const Solver solver = plan_steps(problem).solver;
  FactoredSum result = Run(problem, solver, 0, gives_way, meter).finish(series);
  if (is_stable(problem)) return result;
  for (const int variant : {1, 2}) {
    const FactoredSum other = Run(problem, solver, variant, gives_way, meter).finish(series);
    const Magnitude distance = distance_between(result, other);
    result.sum.rounding += distance * kMargin;
    add_distance(result.sum.slopes, other.sum.slopes, kMargin);
    if (result.sum.relative(distance) < kHarmlessDistance || !meter.allows({work, 0})) break;
  }
  return result;
}

}  // namespace

extern const Engine kImplicitSteps{"implicit steps",  "recurrence",   Turn::rival,
                                   implicit_obstacle, implicit_cost,  describe_steps,
                                   nullptr,           continued_form, take_steps};

}  // namespace matpfq
