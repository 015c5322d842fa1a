#include "laws/stepped/trace_integrator.h"

#include <tuple>
#include <utility>

#include "laws/core/root_finder.h"
#include "numeric/key_index.h"
#include "ode/node_algebra.h"
#include "ode/node_block.h"

namespace matpfq {

namespace {

// The factor on the shadow, which is one sample of the error. Beyond the last size it is not small.
constexpr double kNoiseMargin = 30;
constexpr double kLostNoise = 0.3;
// Noise above the first size has been amplified, and is then less sure by up to this factor.
constexpr double kPlainNoise = 1e-11;
constexpr double kAmplifiedMargin = 50;
// Steps this short, in widths of the body, have met a zero of a spoilt solution.
constexpr double kLostLength = 1e-9;
// A step errs by about its roughness to this power. It is set by runs at several precisions.
constexpr double kErrorPower = 1.1;
// The rule follows e^z to 1e-11 up to this z.
constexpr double kMostHiddenGain = 6;
// The bisection for the growth at the start.
constexpr double kWidestLogGrowth = 60;
constexpr int kGrowthHalvings = 50;

// Level i holds j_(i+1) over its unit and its growth. With u = T / (1 + T) and v = 1 - u,
//   h = (u + p v) j - above j_above,    h' + growth h = below j_below - fall j.
template <class Real>
struct TraceLevel {
  NodeVector<Real> own;
  NodeVector<Real> above;
  NodeVector<Real> growth;
  NodeVector<Real> below;
  NodeVector<Real> fall;
  Real start;  // of h
  NodeBlock<Real> inverse;
};

template <class Real>
using LevelValues = std::vector<NodeVector<Real>>;

template <class Real>
MATPFQ_INLINE NodeVector<Real> each_times(const NodeVector<Real>& first,
                                          const NodeVector<Real>& second) {
  NodeVector<Real> product;
  for (int j = 0; j < kNodes; ++j) product.set(j, first[j] * second[j]);
  return product;
}

// The equations of one step, eliminated from the last level down.
template <class Real>
class TraceStep {
 public:
  TraceStep(std::vector<TraceLevel<Real>> levels, Meter& meter)
      : levels_(std::move(levels)), meter_(meter) {
    for (int k = 0; k < kNodes; ++k) {
      for (int j = 0; j < kNodes; ++j)
        derivative_.columns[k].set(j, convert<Real>(precise_radau_rule().derivative[j][k]));
      of_start_.add(derivative_.columns[k], Real(1));
    }
    in_runs(meter, size(), level_work(), [&](auto /*lanes*/, int k) { factor(size() - 1 - k); });
  }

  static double level_work() { return 2 * costs::kChainLevel * kOperationCost<Real>; }
  const std::vector<TraceLevel<Real>>& levels() const { return levels_; }

  // From the values of h at the start, with `values` as a source in each level's equation.
  LevelValues<Real> solve(const std::vector<Real>& start, LevelValues<Real> values) const {
    in_runs(meter_, size(), level_work() / kNodes, [&](auto /*lanes*/, int k) {
      const int i = size() - 1 - k;
      const TraceLevel<Real>& level = levels_[i];
      values[i].add(of_start_, start[i]);
      if (k > 0) values[i].add(rate_of(level, each_times(level.above, values[i + 1])), Real(1));
      values[i] = level.inverse * values[i];
    });
    in_runs(meter_, size() - 1, level_work() / kNodes, [&](auto /*lanes*/, int i) {
      const TraceLevel<Real>& level = levels_[i + 1];
      values[i + 1].add(level.inverse * each_times(level.below, values[i]), Real(1));
    });
    return values;
  }

 private:
  int size() const { return static_cast<int>(levels_.size()); }

  MATPFQ_INLINE NodeVector<Real> rate_of(const TraceLevel<Real>& level,
                                         const NodeVector<Real>& h) const {
    NodeVector<Real> rate = derivative_ * h;
    rate.add(each_times(level.growth, h), Real(1));
    return rate;
  }

  MATPFQ_INLINE void factor(int i) {
    TraceLevel<Real>& level = levels_[i];
    for (int k = 0; k < kNodes; ++k) {
      NodeVector<Real> h;
      if (i + 1 < size()) {
        const TraceLevel<Real>& next = levels_[i + 1];
        h.add(each_times(level.above, next.inverse.columns[k]), -next.below[k]);
      }
      h.set(k, h[k] + level.own[k]);
      level.inverse.columns[k] = rate_of(level, h);
      level.inverse.add_to_diagonal(k, level.fall[k]);
    }
    level.inverse.invert();
  }

  std::vector<TraceLevel<Real>> levels_;
  Meter& meter_;
  NodeBlock<Real> derivative_;
  NodeVector<Real> of_start_;
};

template <class Real>
class TraceIntegrator final : public Integrator {
 public:
  TraceIntegrator(ExtremeProblem roots, const RoughShape& rough_shape, const Magnitude& from,
                  double roughness, Meter& meter)
      : Integrator(from, roots.ensemble.dim() > 1 ? kFirstDoubt : 0),
        roots_(std::move(roots)),
        rough_shape_(rough_shape),
        roughness_(roughness),
        meter_(meter),
        precise_position_(from.template as<DoubleDouble>()),
        length_(rough_shape.spread),
        growth_(dim_, 0),
        ratios_(dim_),
        shadow_(dim_) {
    // The frozen system, in which j_p grows like T^(growth + p - 1), has j_1 = T j_0 / n.
    const double growth =
        std::exp(first_beyond(-kWidestLogGrowth, kWidestLogGrowth, kGrowthHalvings,
                              [&](double t) { return freeze(std::exp(t)); }));
    freeze(growth * (1 + 1e-12));
    std::vector<double> rates;
    for (int i = 0; i < dim_; ++i) {
      rates.push_back(growth + i);
      shadow_[i] = is_settled() ? 0 : 1.0 * i / dim_;
    }
    growth_.record(1, std::move(rates));
    growth_.forget();
  }

  StepSolution step() override {
    length_ = std::min(length_, longest_step(rough_shape_.place_of(position_), true));
    for (double most = kMostFactor; has_digits_; most = 1) {
      if (is_settled() && length_ < kLostLength * rough_shape_.spread) break;
      require_length(length_, roots_.description());
      growth_.foresee(length_, exponents_);
      if (const double gain = hidden_gain(); gain > kMostHiddenGain) {
        length_ *= std::max(kLeastFactor, kSafety * kMostHiddenGain / gain);
        continue;
      }
      Trial trial = attempt();
      has_digits_ = has_digits_ && !(trial.excess <= 1 && trial.noise > kLostNoise);
      double factor = std::min(most, kSafety * std::pow(trial.excess, -1.0 / kNodes));
      if (!(factor > kLeastFactor)) factor = kLeastFactor;
      if (trial.excess <= 1) return accept(std::move(trial), factor);
      length_ *= factor;
    }
    return guess();
  }

 private:
  using Wide = Scaled<DoubleDouble>;
  struct Trial {
    double excess = kInfinity;  // the worst ratio of a roughness to its tolerance
    double noise = 0;
    double error = 0;
    Nodes first{};
    std::vector<DoubleDouble> ends{};
    std::vector<double> shadow{};
  };

  DoubleDouble rise(int p) const {
    return (roots_.ensemble.a - roots_.ensemble.theta * (p - 1)) * p;
  }
  DoubleDouble fall(int p) const {
    return (roots_.b.value_or(0) - 1.0 - roots_.ensemble.theta * (dim_ - p)) * p;
  }

  // The part in which one root has left the rest falls at least as fast as the far tail. While the
  // whole still steepens, that part may gain on it unseen, and a step must not be too long for it.
  double hidden_gain() const {
    const double slope = exponents_[0].slope(1);
    const bool steepens = slope < exponents_[0].slope(0);
    return steepens && dim_ > 1 ? -slope - roots_.outer_power() * length_ : 0;
  }

  // Sets the ratios for this growth, and says whether it is too high.
  bool freeze(double growth) {
    const double t = position_.value();
    double share = 0;  // j_p / (T j_(p-1))
    for (int p = dim_; p > 0; --p) {
      ratios_[p - 1] = precise_position_ * share;
      const double h = p + t * (1 - (dim_ - p) * share);
      share = rise(p).hi / (t * fall(p).hi + (growth + p - 1) * h);
      if (!(share > 0 && h > 0)) return false;
    }
    return share * dim_ < 1;
  }

  // Of a level, less that of another. The system must be similar to the true one to all digits.
  template <class T>
  T exponent_at(const T& x, const Exponent& own, const Exponent& less = {}) const {
    T value = 0;
    for (int k = Exponent::kDegree - 1; k >= 0; --k)
      value = (value + (T(own.coefficients[k]) - less.coefficients[k])) * x;
    return value;
  }
  static Real slope_at(const Real& x, const Exponent& own) {
    Real slope = 0;
    for (int k = Exponent::kDegree; k > 0; --k)
      slope = slope * x + Real(own.coefficients[k - 1]) * (1.0 * k);
    return slope;
  }

  void set_node(int j, std::vector<TraceLevel<Real>>& levels) const {
    const Real x = j < 0 ? Real(0) : convert<Real>(precise_radau_rule().places[j]);
    const Scaled<Real> t = precise_position_.template as<Real>() * scaled_exp<Real>(x * length_);
    const Scaled<Real> v = Scaled<Real>::one() / (Scaled<Real>::one() + t);
    const Scaled<Real> u = t * v;
    const Real pace = u.value() * length_;
    for (int i = 0; i < dim_; ++i) {
      const int p = i + 1;
      const Real gap = p < dim_ ? exponent_at(x, exponents_[p], exponents_[i]) : Real(0);
      const Scaled<Real> ratio = ratios_[i].template as<Real>() * scaled_exp<Real>(gap);
      const Real held = u.value() + v.value() * static_cast<double>(p);
      const Real above = (v * ratio).value() * static_cast<double>(dim_ - p);
      TraceLevel<Real>& level = levels[i];
      if (j < 0) {
        level.start = held - above;
        level.own.set(0, held);
        continue;
      }
      level.own.set(j, held);
      level.above.set(j, above);
      level.growth.set(j, slope_at(x, exponents_[i]) + pace);
      const Real refill = i == 0 ? convert<Real>(rise(1)) * v.value() * (1.0 * dim_) : Real(0);
      level.fall.set(j, convert<Real>(fall(p)) * pace - refill * length_);
      if (p < dim_)
        levels[p].below.set(j, convert<Real>(rise(p + 1)) * (u / ratio).value() * length_);
    }
  }

  // The shadow is a small change of the values. Once the start is forgotten, it is fed with errors
  // of the size of rounding and of the rule's own, and shows what they come to.
  Trial attempt() {
    meter_.require({TraceStep<Real>::level_work() * dim_, 1.0 * dim_ * sizeof(TraceLevel<Real>)},
                   "`dim` is too high for a point so far from the body of the law");
    std::vector<TraceLevel<Real>> levels(dim_);
    std::vector<Real> start;
    std::vector<Real> shadow_start;
    set_node(-1, levels);
    for (int i = 0; i < dim_; ++i) {
      const Real above = levels[i].own[0] - levels[i].start;
      start.push_back(levels[i].start);
      shadow_start.push_back(levels[i].own[0] * shadow_[i] - above * shadow_[(i + 1) % dim_]);
    }
    for (int j = 0; j < kNodes; ++j) set_node(j, levels);
    const TraceStep<Real> step(std::move(levels), meter_);
    const LevelValues<Real> values = step.solve(start, LevelValues<Real>(dim_));
    LevelValues<Real> errors(dim_);
    for (int i = 0; i < dim_ && is_settled(); ++i) {
      const TraceLevel<Real>& level = step.levels()[i];
      for (int j = 0; j < kNodes; ++j) {
        const double size = modulus(level.fall[j]) + modulus(level.below[j]) +
                            modulus(level.own[j]) * (modulus(level.growth[j]) + kNodes);
        errors[i].set(j, values[i][j] * (random_sign() * size * kEpsilon<Real>));
      }
    }
    return judge(values, step.solve(shadow_start, std::move(errors)));
  }

  double roughness_of(const NodeVector<Real>& level, const Nodes& rounded) const {
    if constexpr (!kIsDoubleDouble<Real>) return radau_rule().roughness(rounded, 1);
    DoubleDouble sum = 0;
    for (int j = 0; j < kNodes; ++j) sum += precise_radau_rule().highest[j] * (level[j] - 1.0);
    return modulus(sum);
  }

  Trial judge(const LevelValues<Real>& values, const LevelValues<Real>& shadow) {
    Trial trial;
    double worst = 0;
    double worst_noise = 0;
    for (int i = 0; i < dim_; ++i) {
      Nodes own;
      for (int j = 0; j < kNodes; ++j) {
        own[j] = convert<double>(values[i][j]);
        if (is_settled())
          worst_noise = std::max(worst_noise, kNoiseMargin * modulus(shadow[i][j] / own[j]));
      }
      if (!(own.back() > 0)) return {};
      if (i == 0) std::tie(trial.first, trial.noise) = std::pair(own, worst_noise);
      const double rough = roughness_of(values[i], own) / own.back();
      worst = std::max(worst, rough);
      trial.ends.push_back(values[i][kNodes - 1]);
      trial.shadow.push_back(
          convert<double>(shadow[i][kNodes - 1]) / own.back() +
          (is_settled() ? random_sign() * (std::pow(rough, kErrorPower) + 4 * kEpsilon<Real>) : 0));
    }
    const double growth = 4 + 2 * std::fabs(exponents_[0](1));
    const double first = radau_rule().roughness(trial.first, 1) / std::min(1.0, trial.first.back());
    const double rounding = kEpsilon<double> * growth + trial.noise;
    const double tolerance =
        is_settled()
            ? roughness_ + 2 * (kEpsilon<Real> * growth + (kIsDoubleDouble<Real> ? 0 : worst_noise))
            : state_tolerance(rounding);
    trial.excess =
        std::max(worst / tolerance, is_settled() ? first / (kSolutionRoughness + 2 * rounding) : 0);
    trial.error =
        first + rounding + trial.noise * std::min(kAmplifiedMargin, trial.noise / kPlainNoise);
    return trial;
  }

  double random_sign() {
    seed_ = random_code(seed_ + 1);
    return seed_ >> 63 == 0 ? 1 : -1;
  }

  StepSolution accept(Trial trial, double factor) {
    StepSolution solution{
        StepSolution::Kind::density, position_, length_, 1, scale_, 0, exponents_[0]};
    const double one = 1;
    solution.flow = Interpolant(trial.first, &one);
    solution.error = trial.error;

    std::vector<double> rates;
    std::vector<DoubleDouble> rises;
    for (int i = 0; i < dim_; ++i) {
      rises.push_back(exponent_at(DoubleDouble(1), exponents_[i]));
      rates.push_back((rises[i].hi + std::log(trial.ends[i].hi)) / length_);
      if (i == 0) continue;
      ratios_[i - 1] = ratios_[i - 1] * Wide(trial.ends[i] / trial.ends[i - 1]) *
                       scaled_exp<Real>(rises[i] - rises[i - 1]);
    }
    scale_ = scale_ + rises[0] + std::log(trial.ends[0].hi);
    growth_.record(length_, std::move(rates));
    follow(std::move(trial.shadow));
    precise_position_ = precise_position_ * scaled_exp<DoubleDouble>(length_);
    position_ = precise_position_.template as<double>();
    length_ *= factor;
    return solution;
  }

  // Once the digits are gone, the tail goes on as the power that it ends in.
  StepSolution guess() {
    has_digits_ = false;
    length_ = longest_step(rough_shape_.place_of(position_), true);
    StepSolution solution{StepSolution::Kind::density, position_, length_, 1, scale_, 0, {}};
    solution.exponent.coefficients[0] = -roots_.outer_power() * length_;
    Nodes ones;
    ones.fill(1);
    solution.flow = Interpolant(ones);
    solution.error = kMostError;
    scale_ = scale_ + solution.exponent(1);
    position_ = position_ * scaled_exp<double>(length_);
    return solution;
  }

  // A change that is the same at all levels is one of the scale.
  void follow(std::vector<double> shadow) {
    const double common = shadow[0];
    double size = 0;
    for (double& change : shadow) size = std::max(size, std::fabs(change -= common));
    if (!is_settled()) {
      doubt_ *= size + kDoubtShare;
      for (double& change : shadow)
        change = size == 0 ? 0 : change / size * (is_settled() ? doubt_ : 1);
    }
    shadow_ = std::move(shadow);
  }

  ExtremeProblem roots_;
  int dim_ = roots_.ensemble.dim();
  RoughShape rough_shape_;
  double roughness_;
  Meter& meter_;
  Wide precise_position_;
  double length_;
  LevelGrowth growth_;
  std::vector<Exponent> exponents_;
  Log scale_ = 0;             // of j_1
  std::vector<Wide> ratios_;  // of the next level to each
  std::vector<double> shadow_;
  std::uint64_t seed_ = 0;
  bool has_digits_ = true;
};

}  // namespace

std::unique_ptr<Integrator> trace_integrator(const ExtremeProblem& roots,
                                             const RoughShape& rough_shape, const Magnitude& from,
                                             const TracePrecision& precision, Meter& meter) {
  if (precision.is_wide)
    return std::make_unique<TraceIntegrator<DoubleDouble>>(roots, rough_shape, from,
                                                           precision.roughness, meter);
  return std::make_unique<TraceIntegrator<double>>(roots, rough_shape, from, precision.roughness,
                                                   meter);
}

}  // namespace matpfq
