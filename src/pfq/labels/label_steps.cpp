#include "pfq/labels/label_steps.h"

#include <algorithm>
#include <utility>

#include "ode/degree_recurrence.h"
#include "ode/stepper.h"
#include "pfq/labels/label_slopes.h"

namespace matpfq {

namespace {

constexpr double kFirstStep = 0.2;
constexpr double kLongestStep = 3;
constexpr double kShortestStep = 1e-9;
// After so many short steps, a shorter one shows whether their roughness is only rounding. Steps
// need this much room above that.
constexpr int kAttemptsPerProbe = 12;
constexpr double kRoomForNoise = 1e3;
// What one step adds to the relative error of a stable system, in roundings.
constexpr double kStepRoundings = 90;
// The error of one state beside another, at the end.
constexpr double kSlopeError = 1e-12;

// The rates after that of `lower` and those of the products.
enum LaterRate : std::uint8_t { kSlopeRate = 1, kLeadingRate };

// For p = q a state grows like t times the sum of its products in class 0.
template <class T>
std::vector<DoubleDouble> own_slopes(const LinearSystem<T>& system) {
  std::vector<DoubleDouble> sums(system.blocks->states(), 0.0);
  for (int s = 0; s < system.blocks->states(); ++s) {
    system.for_each_entry(s, [&](int rate, int column, const T& weight) {
      if (rate > 0 && column == s)
        sums[s] += system.products[rate - 1] * std::nearbyint(convert<double>(weight));
    });
  }
  return sums;
}

// If there are `slopes`, they stand for the products' part of the diagonal.
template <class T>
StepSystem<T> step_system(const LinearSystem<T>& system, const std::vector<DoubleDouble>& slopes,
                          bool eliminates, Meter& meter) {
  const Blocks& blocks = *system.blocks;
  const auto products = static_cast<int>(system.products.size());
  StepSystem<T> steps({std::vector<int>(blocks.states()), products + kLeadingRate + 1,
                       eliminates ? blocks.states() : 1});
  steps.couplings.entries.reserve(system.columns.size() + blocks.partners.size());
  for (int s = 0; s < blocks.states(); ++s) {
    DoubleDouble decay = system.decay[blocks.block_of[s]];
    blocks.for_each_partner(blocks.list[blocks.block_of[s]], s, [&](int partner, double count) {
      if (partner == s) return;
      steps.add_coupling(0, partner, convert<T>(system.theta * count));
      decay += convert<T>(system.theta * count);
    });
    steps.add_own(0, convert<T>(-decay));
    system.for_each_entry(s, [&](int rate, int column, const T& weight) {
      if (column != s) steps.add_coupling(rate, column, weight);
      if (column == s && (rate == 0 || slopes.empty())) steps.add_own(rate, weight);
    });
    steps.add_own(products + (slopes.empty() ? kLeadingRate : kSlopeRate),
                  slopes.empty() ? T(-1) : convert<T>(slopes[s]));
    steps.end_row();
    meter.spend(costs::kLabelLookup);
  }
  return steps;
}

template <class T>
class LabelSteps {
 public:
  LabelSteps(const Series& series, const LabelRunSetup& setup, Meter& meter)
      : series_(series),
        setup_(setup),
        meter_(meter),
        start_(first_point(problem_) * setup.start_share),
        system_(label_system<T>(problem_, meter)) {
    if (setup.is_jittered) system_.jitter();
    for (const DoubleDouble& z : system_.products) gaps_.push_back(convert<T>(edge_ - z));
    std::vector<DoubleDouble> slopes;
    if (order() == 1) slopes = own_slopes(system_);
    for (const DoubleDouble& slope : slopes) {
      if (&slope == slopes.data() || (slope - top_slope_).hi > 0) top_slope_ = slope;
    }
    for (DoubleDouble& slope : slopes) slope = slope - top_slope_;
    std::vector<Scaled<T>> values;
    for (const T& value : states_near_zero(system_, T(start_), meter)) values.emplace_back(value);
    stepper_.emplace(step_system(system_, slopes, plan_steps(problem_).eliminates, meter), meter);
    stepper_->start_from(values, std::vector<Magnitude>(values.size(), Magnitude::one()));
    if (series.wanted.any()) return;
    system_.columns = std::vector<int>();
    system_.weights = std::vector<T>();
  }

  FactoredSum run() && {
    const auto way_left = [this] { return precise_log(w_ / (DoubleDouble(1) - edge_)).hi; };
    StepControl control{kFirstStep};
    for (double left = way_left(); left > 0;) {
      const std::optional<double> length =
          control.find(kShortestStep, std::min(kLongestStep, left),
                       [this](double tried) { return attempt(tried); });
      if (!length) meter_.refuse({kInfinity, 0}, "`x` calls for many steps");
      accept(*length);
      left = *length < left ? way_left() : 0;
    }
    // A tangent is in the units of its own block.
    std::vector<std::int64_t> shifts;
    for (const Block& block : system_.blocks->list)
      shifts.push_back(stepper_->binary_unit(block.begin));
    const DoubleDouble leading =
        top_slope_ * exact_sum(1, -start_) + order() * (leading_rate(1) - leading_rate(start_));
    FactoredSum result{{}, {ComplexDD(stepper_->divided() + leading), 0}};
    result.sum.value =
        scaled_of(system_.mean(stepper_->start().data()), system_.exponents[0] + shifts[0]);
    result.sum.rounding = result.sum.value.size() * error_;
    result.sum.bits = bits_of<T>();
    if (series_.wanted.any()) result.sum.slopes = slopes(shifts);
    return result;
  }

 private:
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

  double solve(double length) {
    const auto products = static_cast<int>(system_.products.size());
    for (int j = 0; j < kNodes; ++j) {
      const T w = convert<T>(w_) * plain_exp(Stepper<T>::place(j) * -length);
      const T t = T(1) / (convert<T>(edge_) + w);
      const T pace = w * t * length;
      stepper_->rate(0)[j] = pace;
      for (int i = 0; i < products; ++i) {
        const DoubleDouble z = system_.products[i];
        stepper_->rate(i + 1)[j] = problem_.saturates() ? pace * (convert<T>(z) / (gaps_[i] + w))
                                                        : t * length * convert<T>(z);
      }
      stepper_->rate(products + kSlopeRate)[j] = t * length;
      stepper_->rate(products + kLeadingRate)[j] = length * leading_rate(convert<double>(t));
    }
    stepper_->set_up(length);
    return stepper_->solve(setup_.tolerance);
  }

  // The worst over the blocks, and that of the function's own mean, in which small states may weigh
  // much. It also finds the blocks' sizes.
  double roughness() {
    double worst = 0;
    double mean_rough = 0;
    double mean_size = 0;
    sizes_.clear();
    for (const Block& block : system_.blocks->list) {
      double block_rough = 0;
      double block_size = 0;
      for (int s = block.begin; s < block.end; ++s) {
        const double rough = stepper_->roughness(s);
        if (!(rough < kInfinity)) return kInfinity;
        const double size =
            std::max(modulus(stepper_->values()[s][kNodes / 2]), modulus(stepper_->end(s)));
        block_rough = std::max(block_rough, rough);
        block_size = std::max(block_size, size);
        if (block.begin > 0) continue;
        mean_rough += convert<double>(system_.shares[s]) * rough;
        mean_size += convert<double>(system_.shares[s]) * size;
      }
      // A derivative may pass through zero, and counts beside the function.
      if (block.is_tangent) {
        const std::int64_t gap = unit_of(block.begin - 1) - unit_of(block.begin);
        block_size = std::max(block_size, shifted(sizes_.back(), gap));
      }
      if (!(block_size > 0)) return kInfinity;
      sizes_.resize(block.end, block_size);
      worst = std::max(worst, block_rough / block_size);
    }
    return std::max(worst, mean_rough / mean_size);
  }

  std::int64_t unit_of(int s) const {
    return system_.exponents[system_.blocks->block_of[s]] + stepper_->binary_unit(s);
  }

  // Where states cancel in the couplings, steps in doubles would grow ever shorter in pursuit of
  // noise. They settle for it, and count it as error.
  void probe_noise(double length) {
    constexpr double kShorter = 0.125;
    constexpr double kMostNoise = 1e-3;
    short_attempts_ = 0;
    const double found = solve(kShorter * length) > 1 ? kInfinity : roughness();
    if (!(found * kRoomForNoise > setup_.roughness && found < kMostNoise)) return;
    noise_ = found;
    setup_.roughness = found * kRoomForNoise;
  }

  Verdict attempt(double length) {
    meter_.require({}, "`x` calls for many steps");
    if (short_attempts_ == kAttemptsPerProbe && !kIsDoubleDouble<T>) probe_noise(length);
    const double effort = solve(length);
    const double found = effort > 1 ? kInfinity : roughness();
    if (length < kFirstStep && found * kRoomForNoise > setup_.roughness) ++short_attempts_;
    if (!(found <= setup_.roughness)) return {found / setup_.roughness, effort};
    const double fastest = fastest_growth(problem_, paired_, w_.hi * std::exp(-length));
    return {found / setup_.roughness, effort, fastest * length - stepper_->final_growth()};
  }

  void accept(double length) {
    const Exponent& exponent = stepper_->exponent(0);
    stepper_->record_growth();
    w_ *= plain_exp(DoubleDouble(-length));
    const double leading = length * leading_rate(1 / (edge_.hi + w_.hi));
    error_ +=
        noise_ + kEpsilon<T> * (kStepRoundings + 2 * leading + 4 * std::fabs(exponent.slope(1)));
    stepper_->accept(sizes_);
  }

  // A state is right beside the largest of its block, and a tangent beside the function. The sizes
  // of the slopes are those that they would have if no state cancelled.
  std::vector<Slope> slopes(const std::vector<std::int64_t>& shifts) {
    system_.shift_units(shifts, system_.weights);
    for (std::size_t b = 0; b < shifts.size(); ++b) system_.exponents[b] += shifts[b];
    std::vector<T> values = stepper_->start();
    std::vector<Slope> found = slopes_at_end(series_, system_, values);
    if constexpr (!kIsDoubleDouble<T>) {
      if (problem_.direction.moves()) {
        found[0].error = kSlopeError * (1 + modulus(found[0].value));
        return found;
      }
      // With one state, the diagonal's part is an exact multiple of the function.
      const bool is_exact = system_.shares.size() == 1 && order() == 1;
      for (int e = 0; e < system_.first_entry(static_cast<int>(system_.shares.size())); ++e)
        system_.weights[e] =
            is_exact && system_.columns[e] == 0 ? 0 : std::fabs(system_.weights[e]);
      for (double& value : values) value = std::fabs(value);
      const std::vector<Slope> sizes = slopes_at_end(series_, system_, values);
      const double error = is_stable(problem_) ? kSlopeError : 2 * kEpsilon<double>;
      for (std::size_t i = 0; i < found.size(); ++i)
        found[i].error =
            error * modulus(sizes[i].value) + kEpsilon<double> * modulus(found[i].value);
    }
    return found;
  }

  const Series& series_;
  LabelProblem problem_ = label_problem(series_);
  LabelRunSetup setup_;
  Meter& meter_;
  std::vector<Pairing> paired_ = paired_products(problem_, true);
  DoubleDouble edge_ = edge_of(problem_);
  double start_;
  DoubleDouble w_ = DoubleDouble(1) / start_ - edge_;
  LinearSystem<T> system_;  // in its first units; its entries are kept for a gradient
  std::vector<T> gaps_;     // from its products to the edge
  DoubleDouble top_slope_ = 0;
  std::optional<Stepper<T>> stepper_;

  std::vector<double> sizes_;  // by state, of its block over the last attempt
  double noise_ = 0;           // the roughness that no step gets below
  int short_attempts_ = 0;     // that roughness has kept short, since the last probe
  double error_ = 0;
};

}  // namespace

bool is_stable(const LabelProblem& problem) {
  return problem.q() == 0 &&
         (!problem.saturates() || (problem.x.is_nonnegative() && problem.y.is_nonnegative()));
}

template <class T>
FactoredSum run_label_steps(const Series& series, const LabelRunSetup& setup, Meter& meter) {
  return LabelSteps<T>(series, setup, meter).run();
}

template FactoredSum run_label_steps<double>(const Series&, const LabelRunSetup&, Meter&);
template FactoredSum run_label_steps<DoubleDouble>(const Series&, const LabelRunSetup&, Meter&);

}  // namespace matpfq
