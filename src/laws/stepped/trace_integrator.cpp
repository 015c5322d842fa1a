#include "laws/stepped/trace_integrator.h"

#include <numeric>
#include <utility>

#include "numeric/bisection.h"

namespace matpfq {

namespace {

// Beyond this size the noise is not small.
constexpr double kOverwhelmingNoise = 0.3;
// Noise above the first size has been amplified, and is then less sure by up to this factor.
constexpr double kPlainNoise = 1e-11;
constexpr double kAmplifiedMargin = 50;
// Steps this short, in widths of the body, have met a zero of a spoilt solution.
constexpr double kSpoiltLength = 1e-9;
// The error of a step is far below its roughness, and that of its equations must be too.
constexpr double kShareOfRoughness = 1e-4;
// From here on u is 1 to all digits.
constexpr double kFarTrace = 1e40;
// The bisection for the growth at the start.
constexpr double kWidestLogGrowth = 60;
constexpr int kGrowthHalvings = 50;

// The weights of j_(p-1) and of -j_p on the right.
DoubleDouble rise_of(const ExtremeProblem& roots, int p) {
  return (roots.ensemble.a - roots.ensemble.theta * (p - 1)) * p;
}
DoubleDouble fall_of(const ExtremeProblem& roots, int p) {
  return (roots.b.value_or(0) - 1.0 - roots.ensemble.theta * (roots.ensemble.dim() - p)) * p;
}

// With u = T / (1 + T) and v = 1 - u, state p - 1 is y_p = j_p / u^(p - 1), which keeps all in
// range. In log T, and with a dot for the derivative of y_p u^(p - 1) over that power,
//   (u + p v) y_p. - (n - p) u v y_(p+1). = rise y_(p-1) - u (fall + 1) y_p,    y_0 = n v y_1.
enum Rate : std::uint8_t { kLeftU, kLeftV, kLeftUV, kOne, kU, kV, kUV, kVV, kUVV, kRates };

template <class Real>
StepSystem<Real> trace_system(const ExtremeProblem& roots) {
  const int n = roots.ensemble.dim();
  std::vector<int> levels(n);
  std::iota(levels.begin(), levels.end(), 0);
  StepSystem<Real> system({std::move(levels), kRates, n});
  for (int p = 1; p <= n; ++p) {
    system.add_left(kLeftU, p - 1, 1);
    system.add_left(kLeftV, p - 1, p);
    system.add_own(kU, convert<Real>(-fall_of(roots, p) - 1.0));
    system.add_own(kUV, 1 - p);
    system.add_own(kVV, (1.0 - p) * p);
    if (p == 1) system.add_own(kV, convert<Real>(rise_of(roots, 1) * n));
    if (p > 1) system.add_coupling(kOne, p - 2, convert<Real>(rise_of(roots, p)));
    if (p < n) system.add_left(kLeftUV, p, p - n);
    if (p < n) system.add_coupling(kUVV, p, (1.0 * n - p) * p);
    system.end_row();
  }
  return system;
}

// The frozen system, in which j_p grows like T^(growth + p - 1). Finds each j_p / (T j_(p-1)), and
// says whether the growth is too high for j_1 = T j_0 / n.
bool freeze_trace(const ExtremeProblem& roots, double t, double growth,
                  std::vector<double>& shares) {
  const int n = roots.ensemble.dim();
  shares.assign(n + 2, 0);
  for (int p = n; p > 0; --p) {
    const double left = p + t * (1 - (n - p) * shares[p + 1]);
    shares[p] = rise_of(roots, p).hi / (t * fall_of(roots, p).hi + (growth + p - 1) * left);
    if (!(shares[p] > 0 && left > 0)) return false;
  }
  return shares[1] * n < 1;
}

template <class Real>
class TraceIntegrator final : public Integrator {
 public:
  TraceIntegrator(ExtremeProblem roots, const RoughShape& rough_shape, const Magnitude& from,
                  double roughness, Meter& meter)
      : Integrator(from),
        roots_(std::move(roots)),
        rough_shape_(rough_shape),
        roughness_(roughness),
        meter_(meter),
        precise_position_(from.template as<DoubleDouble>()),
        stepper_(trace_system<Real>(roots_), meter),
        control_{rough_shape.spread},
        perturbation_(stepper_.system().levels, true),
        spare_(stepper_.states()) {
    const double t = from.value();
    std::vector<double> shares;
    const double growth =
        std::exp(first_beyond(-kWidestLogGrowth, kWidestLogGrowth, kGrowthHalvings, [&](double x) {
          return freeze_trace(roots_, t, std::exp(x), shares);
        }));
    freeze_trace(roots_, t, growth * (1 + 1e-12), shares);
    std::vector<Scaled<Real>> values{Scaled<Real>::one()};
    std::vector<double> rates{growth};
    for (int p = 2; p <= stepper_.states(); ++p) {
      values.push_back(values.back() * (shares[p] * (1 + t)));
      rates.push_back(rates.back() + t / (1 + t));
    }
    stepper_.growth = LevelGrowth(std::move(rates));
    stepper_.start_from(values);
  }

  bool is_settled() const override { return perturbation_.is_settled(); }

  StepSolution step() override {
    const double longest = longest_step(rough_shape_.place_of(position_), true);
    if (!has_digits_) return guess(longest);
    const std::optional<double> length =
        control_.find(is_settled() ? kSpoiltLength * rough_shape_.spread : kEpsilon<double>,
                      longest, [this](double tried) { return attempt(tried); });
    if (!length && !is_settled()) throw StepControl::too_short(roots_.description());
    if (!length || noise_.first > kOverwhelmingNoise) return guess(longest);
    StepSolution solution{
        StepSolution::Kind::density, position_, *length, 1, stepper_.log_unit(0), 0,
        stepper_.exponent(0)};
    const auto start = convert<double>(stepper_.start()[0]);
    solution.flow = Interpolant(first_values(), &start);
    solution.error = error_;
    if (is_settled()) {
      perturbation_.accept_noise();
    } else {
      perturbation_.follow(stepper_, spare_.data());
    }
    stepper_.record_growth();
    stepper_.accept();
    precise_position_ = precise_position_ * scaled_exp<DoubleDouble>(*length);
    position_ = precise_position_.template as<double>();
    return solution;
  }

 private:
  Nodes first_values() const {
    return at_nodes<double>([&](int j) { return convert<double>(stepper_.values()[0][j]); });
  }

  void set_rates(double length) {
    for (int j = 0; j < kNodes; ++j) {
      const Scaled<Real> t = precise_position_.template as<Real>() *
                             scaled_exp<Real>(Stepper<Real>::place(j) * length);
      const Scaled<Real> share = Scaled<Real>::one() / (Scaled<Real>::one() + t);
      const Real u = (t * share).value();
      const Real v = share.value();
      const std::array<Real, kRates> rates{u, v, u * v, 1, u, v, u * v, v * v, u * v * v};
      for (int r = 0; r < kRates; ++r) stepper_.rate(r)[j] = rates[r] * (r < kOne ? 1 : length);
    }
    if (position_ < Magnitude(kFarTrace)) return;
    // A later y_p may grow nearly as fast as v = 1 / T falls.
    const DoubleDouble log = precise_log(precise_position_.mantissa) +
                             kLog2 * static_cast<double>(precise_position_.exponent);
    const auto powers_of_v = [&](Rate rate, double power, double factor) {
      stepper_.rate(rate).fill(factor);
      stepper_.log_factor(rate) = at_nodes<Real>(
          [&](int j) { return convert<Real>((log + Stepper<Real>::place(j) * length) * -power); });
    };
    powers_of_v(kOne, 0, length);
    powers_of_v(kLeftUV, 1, 1);
    powers_of_v(kUVV, 2, length);
  }

  // The part in which one root has left the rest falls at least as fast as the far tail. While the
  // whole still steepens, that part may gain on it unseen.
  double hidden_growth(double length) const {
    const double slope = stepper_.exponent(0).slope(1);
    const bool steepens = slope < stepper_.exponent(0).slope(0);
    return steepens && stepper_.states() > 1 ? -slope - roots_.outer_power() * length : 0;
  }

  Verdict attempt(double length) {
    meter_.require({costs::line_state(1, true) * stepper_.states(), 0},
                   "`dim` is too high for a point so far from the body of the law");
    set_rates(length);
    stepper_.set_up(length);
    const double hidden = hidden_growth(length);
    if (hidden > StepControl::kMostHiddenGrowth) return {0, 0, hidden};
    if (stepper_.solve(is_settled() ? kShareOfRoughness * roughness_ : kSolutionRoughness) > 1)
      return {kInfinity};
    double worst = 0;
    for (int s = 0; s < stepper_.states(); ++s) {
      const auto end = convert<double>(stepper_.end(s));
      if (!(end > 0)) return {kInfinity};
      worst = std::max(worst, stepper_.roughness(s) / end);
    }
    const double growth = 4 + 2 * std::fabs(stepper_.exponent(0)(1));
    if (!is_settled()) return {worst / perturbation_.state_tolerance(kEpsilon<double> * growth)};
    noise_ = perturbation_.try_noise(stepper_, spare_.data());
    const auto start = convert<double>(stepper_.start()[0]);
    const double first = radau_rule().roughness(first_values(), start) /
                         std::min(start, convert<double>(stepper_.end(0)));
    const double rounding = kEpsilon<double> * growth + noise_.first;
    error_ =
        first + rounding + noise_.first * std::min(kAmplifiedMargin, noise_.first / kPlainNoise);
    const double tolerance =
        roughness_ + 2 * (kEpsilon<Real> * growth + (kIsDoubleDouble<Real> ? 0 : noise_.worst));
    return {std::max(worst / tolerance, first / (kSolutionRoughness + 2 * rounding)), 0, hidden};
  }

  // Once the digits are gone, the tail goes on as the power that it ends in.
  StepSolution guess(double length) {
    has_digits_ = false;
    StepSolution solution{StepSolution::Kind::density,     position_, length, 1,
                          stepper_.log_unit(0) + guessed_, 0,         {}};
    solution.exponent.coefficients[0] = -roots_.outer_power() * length;
    solution.flow = Interpolant(
        at_nodes<double>([&](int /*node*/) { return convert<double>(stepper_.start()[0]); }));
    solution.error = kMostError;
    guessed_ += solution.exponent(1);
    position_ = position_ * scaled_exp<double>(length);
    return solution;
  }

  ExtremeProblem roots_;
  RoughShape rough_shape_;
  double roughness_;
  Meter& meter_;
  Scaled<DoubleDouble> precise_position_;
  Stepper<Real> stepper_;
  StepControl control_;
  Perturbation perturbation_;
  std::vector<Nodes> spare_;
  // Of the last attempt.
  Perturbation::Noise noise_{0, 0};
  double error_ = 0;
  bool has_digits_ = true;
  double guessed_ = 0;  // the logarithm of the fall since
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
