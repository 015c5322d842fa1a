// Follows the system on the labels from a small t to 1, in implicit steps. For a real function that
// does not oscillate, their number grows like the logarithm of the argument.
//
// The variable is -log w, with t = 1 / (edge + w). The edge is 0, or the largest product if that is
// positive and p = q + 1. So the steps are even in log t, and at last in the log of the distance to
// the singular point; and u = z / (gap + w), where the gap to the edge is found without cancelling.

#include <algorithm>
#include <utility>

#include "ode/degree_recurrence.h"
#include "ode/implicit_steps.h"
#include "pfq/labels/growth.h"
#include "pfq/labels/label_slopes.h"
#include "pfq/labels/path.h"
#include "pfq/labels/taylor_continuation.h"

namespace matpfq {

namespace {

constexpr double kFirstStep = 0.2;
constexpr double kLongestStep = 3;
constexpr double kShortestStep = 1e-9;
// The roughness that a step aims at. Its error is then below rounding.
constexpr double kRoughness = 2e-10;
// A step follows a solution that grows by up to e^kResolved, and would suppress a faster one.
constexpr double kResolved = 6;
// What one step adds to the relative error of a stable system.
constexpr double kStepError = 2e-14;
// The error of one state beside another, at the end.
constexpr double kSlopeError = 1e-12;

struct Plan {
  double steps = kInfinity;
  double step_work = 0;
  double bytes = 0;
  bool eliminates = false;
};

// 0F0 and a shifted 1F0 only mix positive states, so no error grows, and one run is enough.
bool is_stable(const LabelProblem& problem) {
  return problem.q() == 0 &&
         (!problem.saturates() || (problem.x.is_nonnegative() && problem.y.is_nonnegative()));
}

// A series of positive terms cannot cancel, and is cheaper than steps a little further out.
double first_point(const LabelProblem& problem) {
  constexpr double kFurther = 5;
  const bool is_positive =
      problem.p() + problem.q() == 0 && problem.x.is_nonnegative() && problem.y.is_nonnegative();
  return std::min(1.0, starting_point(problem) * (is_positive ? kFurther : 1));
}

// Of `sign` times the products; 0 if none is positive.
DoubleDouble largest_product(const LabelProblem& problem, double sign) {
  DoubleDouble largest = 0;
  for (const Group& x : problem.x.groups()) {
    for (const Group& y : problem.y.groups()) {
      const DoubleDouble z = x.value.re * y.value.re * sign;
      if ((z - largest).hi > 0) largest = z;
    }
  }
  return largest;
}

DoubleDouble edge_of(const LabelProblem& problem) {
  return problem.saturates() ? largest_product(problem, 1) : 0;
}

// For p < q and a negative product the solutions oscillate, once its root passes the lower
// parameters.
double half_waves(const LabelProblem& problem) {
  if (problem.p() >= problem.q()) return 0;
  const double frequency = std::pow(largest_product(problem, -1).hi,
                                    1.0 / static_cast<double>(problem.q() + 1 - problem.p()));
  const auto& lower = problem.parameters.lower;
  const bool is_damped = std::all_of(lower.begin(), lower.end(),
                                     [&](const ComplexDD& b) { return b.re.hi > 2 * frequency; });
  return is_damped ? 0 : frequency * problem.y.rank();
}

// Sweeps lag the couplings that the parameters make, and so need steps that resolve those.
Plan make_plan(const LabelProblem& problem) {
  constexpr double kUsualSweeps = 18;
  constexpr double kCachedStates = 1e4;  // more have to wait for memory
  const LabelSize size = label_size(problem);
  const auto& [upper, lower, theta] = problem.parameters;
  const double range =
      1 - std::log(first_point(problem)) - std::log((DoubleDouble(1) - edge_of(problem)).hi);
  double spread = 0;
  for (const ComplexDD& a : upper) {
    for (const ComplexDD& b : lower) spread = std::max(spread, modulus(a - b));
  }
  const double steps = 5 +
                       range * ((problem.p() < problem.q() ? 0.5 : 2) +
                                problem.top_depth * static_cast<double>(problem.q()) / 8) +
                       half_waves(problem);
  const double band = size.reach * kNodes;
  const Plan elimination{steps, 5e3 + size.states * kNodes * (100 + band * (10 + band / 8)),
                         24 * size.states * kNodes * band, true};
  const double lagged = spread * problem.top_depth + theta.hi * size.partners / size.states / 2;
  Plan sweeps{std::max(steps, range * lagged / 4),
              5e3 + size.states * (200 + kUsualSweeps * 30) +
                  kUsualSweeps * (size.entries + size.partners + size.segments),
              size.states * (kNodes + 2) * sizeof(Nodes), false};
  if (size.states > kCachedStates) sweeps.step_work *= 2;
  const bool eliminates = problem.p() < problem.q() || elimination.steps * elimination.step_work <
                                                           sweeps.steps * sweeps.step_work;
  Plan plan = eliminates ? elimination : sweeps;
  plan.bytes += size.bytes(sizeof(double)) * 0.6;
  return plan;
}

class Run {
 public:
  // A `variant` starts elsewhere, takes other steps and has its coefficients moved by their
  // rounding.
  Run(const LabelProblem& problem, const Plan& plan, bool variant, Meter& meter)
      : problem_(problem),
        meter_(meter),
        paired_(paired_products(problem, true)),
        start_(first_point(problem) * (variant ? 0.7 : 0.9)),
        roughness_(kRoughness * (variant ? 3 : 1)) {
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
    if (variant) {
      for (double& weight : system.weights) weight = jittered(weight);
      for (DoubleDouble& decay : system.decay) decay = jittered(decay.hi);
    }
    std::vector<double> values = states_near_zero(system, start_, meter);
    std::vector<double> slopes = take_slopes(system);
    auto solver = plan.eliminates ? make_elimination(system, meter) : make_sweeps(system, meter);
    steps_.emplace(std::move(system), std::move(values), std::move(slopes), std::move(solver));
    rates_.by_rate.resize(products_.size() + 1);
  }

  FactoredSum finish(const Series& series) && {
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

  // For p = q a state grows like t times the sum of its products in class 0. Those slopes are taken
  // off the diagonal, and the largest is divided out of them in double-double.
  std::vector<double> take_slopes(LinearSystem<double>& system) {
    std::vector<DoubleDouble> sums(system.blocks->states(), 0.0);
    for (int s = 0; s < system.blocks->states() && order() == 1; ++s) {
      for (int i = system.first_segment[s] + 1; i < system.first_segment[s + 1]; ++i) {
        for (int e = system.segments[i].first_entry; e < system.segments[i + 1].first_entry; ++e) {
          if (system.columns[e] != s) continue;
          sums[s] += products_[system.segments[i].rate - 1] *
                     std::nearbyint(std::exchange(system.weights[e], 0));
        }
      }
      if (s == 0 || (sums[s] - top_slope_).hi > 0) top_slope_ = sums[s];
    }
    system.drop_zeros();
    std::vector<double> slopes(sums.size());
    std::transform(sums.begin(), sums.end(), slopes.begin(),
                   [&](DoubleDouble sum) { return (sum - top_slope_).hi; });
    return slopes;
  }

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

  // How much faster than the function another solution may grow at w. It could start far below
  // rounding and take over, unseen by a long step. The model leaves out how the eigenvalues
  // interact.
  double hidden_growth(double w, double measured) const {
    if (problem_.q() == 0 || (problem_.closing && order() == 1)) return 0;
    double fastest = 0;
    for (const Pairing& z : paired_)
      fastest +=
          z.count * frozen_growth(problem_.parameters, z.value.re.hi / (gap_of(z.value.re) + w));
    return fastest * w / (edge_.hi + w) - measured;
  }

  // Whether the step was accepted, and the factor for the next length.
  std::pair<bool, double> step(double w, double length) {
    constexpr double kEasyEffort = 0.7;
    constexpr double kRecovery = 1.15;
    const Nodes foreseen = forecast_.rates_over(length);
    set_rates(w, length, foreseen);
    const ImplicitSteps::Trial trial = steps_->attempt(rates_);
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
    const double hidden = hidden_growth(w * std::exp(-length), measured.back()) * length;
    if (hidden > 0) factor = std::min(factor, 0.7 * kResolved / hidden);
    if (hidden > kResolved) return {false, std::max(factor, 0.1)};

    steps_->accept();
    forecast_.record(measured, length);
    for (int j = 0; j < kNodes; ++j)
      divided_ += exact_product(radau_rule().weights[j], length * foreseen[j]);
    error_ +=
        kStepError + 2 * kEpsilon<double> *
                         (std::fabs(rates_.growth.back()) + length * std::fabs(foreseen.back()));
    return {true, factor};
  }

  const LabelProblem& problem_;
  Meter& meter_;
  std::vector<Pairing> paired_;
  double start_;
  double roughness_;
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

const char* obstacle(const Job& job) {
  if (const char* why = continuation_obstacle(job)) return why;
  const LabelProblem problem = label_problem(job.series);
  if (!job.series.is_real() || (problem.saturates() && !job.series.avoids_cut()))
    return "it needs a real function, short of its cut";
  if (has_vanishing_divisor(problem)) return kVanishingDivisor;
  // Below that, the states that stand for the lower parameters' poles grow too fast.
  const double lowest = problem.parameters.theta.hi * (problem.top_depth - 1) - 2;
  const auto& lower = problem.parameters.lower;
  const auto is_low = [&](const ComplexDD& b) { return b.re.hi < lowest; };
  return std::any_of(lower.begin(), lower.end(), is_low) ? "a lower parameter is too low" : nullptr;
}

Cost cost(const Job& job) {
  const LabelProblem problem = label_problem(job.series);
  const Plan plan = make_plan(problem);
  return {(is_stable(problem) ? 1 : 2) *
              (label_size(problem).setup_work() + plan.steps * plan.step_work),
          plan.bytes};
}

FactoredSum take_steps(const Series& series, Meter& meter) {
  constexpr double kMargin = 10;
  // Steps that stay short have met something that they do not suit.
  constexpr double kPatience = 20;
  meter.tighten(kPatience * cost({series}).work);
  const LabelProblem problem = label_problem(series);
  const Plan plan = make_plan(problem);
  FactoredSum result = Run(problem, plan, false, meter).finish(series);
  if (is_stable(problem)) return result;
  const FactoredSum other = Run(problem, plan, true, meter).finish(series);
  const Scaled<double> ratio = scaled_exp<double>(other.factor.log.re - result.factor.log.re);
  result.sum.rounding += (other.sum.value * ratio - result.sum.value).size() * kMargin;
  add_distance(result.sum.slopes, other.sum.slopes, kMargin);
  return result;
}

}  // namespace

extern const Engine kImplicitSteps{"implicit steps", "recurrence", Turn::rival,    obstacle,  cost,
                                   describe_steps,   nullptr,      continued_form, take_steps};

}  // namespace matpfq
