#include "laws/stepped/trace_integrator.h"

#include <utility>

#include "laws/core/root_finder.h"
#include "numeric/key_index.h"
#include "ode/node_algebra.h"
#include "ode/node_block.h"

namespace matpfq {

namespace {

// The error that rounding may cause in one step of doubles, and the factor on its one sample.
constexpr double kBearableNoise = 2e-11;
constexpr double kNoiseMargin = 4;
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

class TraceIntegrator final : public Integrator {
 public:
  TraceIntegrator(ExtremeProblem roots, const RoughShape& rough_shape, const Magnitude& from,
                  Meter& meter)
      : Integrator(from, roots.ensemble.dim() > 1 ? kFirstDoubt : 0),
        roots_(std::move(roots)),
        rough_shape_(rough_shape),
        meter_(meter),
        precise_position_(from.as<DoubleDouble>()),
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
    for (double most = kMostFactor;; most = 1) {
      require_length(length_, roots_.description());
      growth_.foresee(length_, exponents_);
      Trial trial = is_wide_ ? attempt<DoubleDouble>() : attempt<double>();
      if (!is_wide_ && trial.is_noisy) {
        is_wide_ = true;
        continue;
      }
      double factor = std::min(most, kSafety * std::pow(trial.excess, -1.0 / kNodes));
      if (!(factor > kLeastFactor)) factor = kLeastFactor;
      if (trial.excess <= 1) return accept(std::move(trial), factor);
      length_ *= factor;
    }
  }

 private:
  using Wide = Scaled<DoubleDouble>;
  struct Trial {
    double excess = kInfinity;  // the worst ratio of a roughness to its tolerance
    bool is_noisy = false;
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

  // In double-double, the system must be similar to the true one to all of its digits.
  template <class Real>
  static std::pair<Real, Real> exponent_at(const Exponent& exponent, const Real& x) {
    Real value = 0;
    Real slope = 0;
    for (int k = Exponent::kDegree - 1; k >= 0; --k) {
      slope = slope * x + Real(exponent.coefficients[k]) * (k + 1.0);
      value = (value + exponent.coefficients[k]) * x;
    }
    return {value, slope};
  }

  template <class Real>
  void set_node(int j, std::vector<TraceLevel<Real>>& levels) const {
    const Real x = j < 0 ? Real(0) : convert<Real>(precise_radau_rule().places[j]);
    const Scaled<Real> t = precise_position_.as<Real>() * scaled_exp<Real>(x * length_);
    const Scaled<Real> v = Scaled<Real>::one() / (Scaled<Real>::one() + t);
    const Scaled<Real> u = t * v;
    const Real pace = u.value() * length_;
    auto own = exponent_at(exponents_[0], x);
    for (int i = 0; i < dim_; ++i) {
      const int p = i + 1;
      const auto next = p < dim_ ? exponent_at(exponents_[p], x) : own;
      const Scaled<Real> ratio = ratios_[i].as<Real>() * scaled_exp<Real>(next.first - own.first);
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
      level.growth.set(j, own.second + pace);
      const Real refill = i == 0 ? convert<Real>(rise(1)) * v.value() * (1.0 * dim_) : Real(0);
      level.fall.set(j, convert<Real>(fall(p)) * pace - refill * length_);
      if (p < dim_)
        levels[p].below.set(j, convert<Real>(rise(p + 1)) * (u / ratio).value() * length_);
      own = next;
    }
  }

  // The shadow is a small change of the values. Once the start is forgotten, it is fed with errors
  // of the size of rounding, and shows what they come to.
  template <class Real>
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
        seed_ = random_code(seed_ + 1);
        const double size = modulus(level.fall[j]) + modulus(level.below[j]) +
                            modulus(level.own[j]) * (modulus(level.growth[j]) + kNodes);
        errors[i].set(j, values[i][j] * ((seed_ >> 63 == 0 ? size : -size) * kEpsilon<Real>));
      }
    }
    return judge(values, step.solve(shadow_start, std::move(errors)));
  }

  template <class Real>
  Trial judge(const LevelValues<Real>& values, const LevelValues<Real>& shadow) const {
    const RadauRule& rule = radau_rule();
    Trial trial;
    double worst = 0;
    double noise = 0;
    double worst_noise = 0;
    for (int i = 0; i < dim_; ++i) {
      Nodes own;
      for (int j = 0; j < kNodes; ++j) {
        own[j] = convert<double>(values[i][j]);
        const double change = is_settled() ? kNoiseMargin * modulus(shadow[i][j] / own[j]) : 0;
        (i == 0 ? noise : worst_noise) = std::max(i == 0 ? noise : worst_noise, change);
      }
      if (!(own.back() > 0)) return {};
      if (i == 0) trial.first = own;
      worst = std::max(worst, rule.roughness(own, 1) / own.back());
      trial.ends.push_back(values[i][kNodes - 1]);
      trial.shadow.push_back(convert<double>(shadow[i][kNodes - 1]) / own.back());
    }
    const double plain = kEpsilon<double> * (4 + 2 * std::fabs(exponents_[0](1)));
    const double first = rule.roughness(trial.first, 1) / std::min(1.0, trial.first.back());
    const double tolerance = is_settled() ? kSolutionRoughness + 2 * (plain + noise) : kInfinity;
    trial.excess =
        std::max(worst / state_tolerance(plain + std::max(noise, worst_noise)), first / tolerance);
    trial.is_noisy = trial.excess <= 1 && noise > kBearableNoise + kNodes * plain;
    trial.error = first + plain + noise;
    return trial;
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
      rises.push_back(exponent_at(exponents_[i], DoubleDouble(1)).first);
      rates.push_back((rises[i].hi + std::log(trial.ends[i].hi)) / length_);
      if (i == 0) continue;
      ratios_[i - 1] = ratios_[i - 1] * Wide(trial.ends[i] / trial.ends[i - 1]) *
                       (is_wide_ ? scaled_exp<DoubleDouble>(rises[i] - rises[i - 1])
                                 : scaled_exp<double>(rises[i] - rises[i - 1]).as<DoubleDouble>());
    }
    scale_ = scale_ + rises[0] + std::log(trial.ends[0].hi);
    growth_.record(length_, std::move(rates));
    follow(std::move(trial.shadow));
    precise_position_ = precise_position_ * scaled_exp<DoubleDouble>(length_);
    position_ = precise_position_.as<double>();
    length_ *= factor;
    return solution;
  }

  // A change that is the same at all levels is one of the scale.
  void follow(std::vector<double> shadow) {
    const double common = shadow[0];
    double size = 0;
    for (double& change : shadow) size = std::max(size, std::fabs(change -= common));
    if (!is_settled()) {
      doubt_ *= size + kDoubtShare;
      for (double& change : shadow) change = is_settled() || size == 0 ? 0 : change / size;
    }
    shadow_ = std::move(shadow);
  }

  ExtremeProblem roots_;
  int dim_ = roots_.ensemble.dim();
  RoughShape rough_shape_;
  Meter& meter_;
  Wide precise_position_;
  double length_;
  LevelGrowth growth_;
  std::vector<Exponent> exponents_;
  Log scale_ = 0;             // of j_1
  std::vector<Wide> ratios_;  // of the next level to each
  std::vector<double> shadow_;
  std::uint64_t seed_ = 0;
  bool is_wide_ = false;
};

}  // namespace

std::unique_ptr<Integrator> trace_integrator(const ExtremeProblem& roots,
                                             const RoughShape& rough_shape, const Magnitude& from,
                                             Meter& meter) {
  return std::make_unique<TraceIntegrator>(roots, rough_shape, from, meter);
}

}  // namespace matpfq
