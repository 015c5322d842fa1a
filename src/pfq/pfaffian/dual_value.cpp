#include "pfq/pfaffian/dual_value.h"

#include <algorithm>
#include <utility>

#include "pfq/pfaffian/dual_mean.h"
#include "pfq/pfaffian/interpolation.h"
#include "pfq/series/result.h"
#include "run/planner.h"

namespace matpfq {

namespace {

using Point = std::complex<double>;

// On each side of m, the k-th degree is k + k^3 / kThinning away. Closer ones would only add noise.
constexpr int kMostOnSide = 20;
constexpr int kThinning = 200;
// The nodes' factors come to this share of the tolerance, since the logarithm may be large.
constexpr double kShareOfTolerance = 1e-8;
constexpr double kLeastTolerance = 1e-14;
// The error of an interpolation varies at most this much faster than the function does.
constexpr double kErrorSlope = 20;
// Each scaled degree's h is this times the last; a smaller ratio would magnify their rounding.
constexpr double kDegreeRatio = 1.16;
constexpr std::size_t kMostScaled = 24;
// They usually end at this multiple of the first h, and take this multiple of the last one's work.
constexpr double kUsualRise = 6;
constexpr double kAllRuns = 3;

Slope operator+(const Slope& a, const Slope& b) { return {a.value + b.value, a.error + b.error}; }
Slope operator*(const Slope& a, double b) { return {a.value * b, a.error * std::fabs(b)}; }

Cost run_cost(const PfaffianProblem& problem, double degree) {
  return dual_mean_cost(problem.x.rank(), problem.alpha, degree, problem.with_slopes, kDoubleBits);
}

// The means at `scale` times Y.
class DualRun {
 public:
  DualRun(const PfaffianProblem& problem, double scale, int degree, Meter& meter)
      : problem_(problem),
        degree_(degree),
        unit_(problem.d ? 1 : problem.alpha),
        mean_(weight_at(scale), problem.alpha, degree, problem.with_slopes, meter) {}

  Slope log(int m) const {
    const Magnitude& mean = mean_.at(m);
    const DoubleDouble log =
        kLog2 * static_cast<double>(mean.exponent) + precise_log(mean.mantissa);
    return {log, rounding(m) + 2 * kEpsilon<double> * log.hi};
  }

  // Those in the scaled Y, c and d, of a sum over the degrees whose own error is `truncation`.
  PfaffianValue slopes(const std::vector<double>& multiples, double truncation) {
    double error = kErrorSlope * truncation;
    for (int m = 0; m <= degree_; ++m) error += std::fabs(multiples[m]) * rounding(m);
    const DualWeight<double> found = mean_.slopes(multiples);
    PfaffianValue value{};
    for (const double slope : found.shifts)
      value.in_y.push_back(Slope{{slope}, slope * error / std::min(1.0, problem_.m)} * unit_);
    const auto in_power = [&](double slope, double power) {
      return Slope{{slope}, error * (std::fabs(slope) + 1 / power)} * problem_.alpha;
    };
    value.in_c = in_power(found.left, problem_.alpha * problem_.margin);
    if (problem_.d) value.in_d = in_power(*found.right, problem_.alpha * (*problem_.d + 1));
    return value;
  }

 private:
  DualWeight<double> weight_at(double scale) const {
    DualWeight<double> weight{problem_.alpha * problem_.margin, std::nullopt,
                              problem_.x.listed<double>(problem_.x.rank())};
    if (problem_.d) weight.right = problem_.alpha * (*problem_.d + 1);
    for (double& y : weight.shifts) y = std::fabs(y) * (scale * unit_);
    return weight;
  }

  // Each of the n m factors is rounded. The skew form cancels where the weight is nearly an atom at
  // zero, and where it is narrow beside its mean.
  double rounding(int m) const {
    const double n = problem_.x.rank();
    const double skew = (problem_.alpha - 1) * (10 / problem_.margin + std::sqrt(problem_.margin));
    return kEpsilon<double> * m * (2 * n + 4 + skew);
  }

  const PfaffianProblem& problem_;
  int degree_;
  double unit_;  // of Y in the weight
  DualMean<double> mean_;
};

// The zeros of F lie about the ray m < -margin.
double place_of_degree(const PfaffianProblem& problem, double m) {
  return std::sqrt(m + problem.margin);
}

// The nearest first.
std::vector<double> degrees_about(const PfaffianProblem& problem) {
  const double below = std::floor(problem.m);
  if (below == problem.m && !problem.with_slopes) return {below};
  const double z = place_of_degree(problem, problem.m);
  std::vector<std::pair<double, double>> nodes;
  for (int k = 0; k < kMostOnSide; ++k) {
    const int away = k + k * k * k / kThinning;
    for (const double m : {below - away, below + 1 + away}) {
      if (m >= 0) nodes.emplace_back(node_factor(z, place_of_degree(problem, m)), m);
    }
  }
  std::sort(nodes.begin(), nodes.end());
  std::vector<double> degrees;
  double error = 1;
  for (const auto& [factor, m] : nodes) {
    // A derivative gains nothing from the nearest node, and the estimate takes a few.
    constexpr std::size_t kLeastNodes = 8;
    if (!degrees.empty() || !problem.with_slopes) error *= factor;
    degrees.push_back(m);
    if (degrees.size() >= kLeastNodes &&
        error < kShareOfTolerance * std::max(problem.tolerance, kLeastTolerance))
      break;
  }
  return degrees;
}

double highest(const std::vector<double>& degrees) {
  return *std::max_element(degrees.begin(), degrees.end());
}

PfaffianValue by_one_run(const PfaffianProblem& problem, const std::vector<double>& degrees,
                         Meter& meter) {
  const int top = static_cast<int>(highest(degrees));
  DualRun run(problem, 1, top, meter);
  if (degrees.size() == 1) return {run.log(top)};
  std::vector<Point> nodes;
  std::vector<Slope> logs;
  for (const double m : degrees) {
    nodes.emplace_back(place_of_degree(problem, m));
    logs.push_back(run.log(static_cast<int>(m)));
  }
  const double z = place_of_degree(problem, problem.m);
  const Interpolation interpolation({z, kComplexStep / (2 * z)}, nodes);
  const Interpolation::Value log = interpolation.value(logs);
  if (!problem.with_slopes) return {log.with_error()};
  std::vector<double> multiples(top + 1);
  for (std::size_t j = 0; j < log.weights.size(); ++j)
    multiples[static_cast<int>(degrees[j])] = log.weights[j];
  PfaffianValue value = run.slopes(multiples, log.truncation);
  value.log = log.with_error();
  value.in_m = interpolation.rate(logs, std::vector<Slope>(logs.size()));
  return value;
}

// With h = m + (c + d) / 2, 2F1 at Y = Z / h^2 is even in h, and so is 1F1 at Y = Z / h times
// e^(tr Y / 2). So lower degrees at the same Z give a high one, and 0F1(c; Z) at h = infinity.
class ScaledDegrees {
 public:
  explicit ScaledDegrees(const PfaffianProblem& problem)
      : problem_(problem),
        centre_((problem.c + problem.d.value_or(0)) / 2),
        h_(problem.m + centre_),
        power_(problem.d ? 2 : 1),
        stretch_(is_limit() ? 1 : std::pow(h_, power_)),
        reach_(std::sqrt(stretch_ * problem.x.radius()) * power_ / 2),
        trace_(problem.d ? 0 : problem.x.trace().re * (is_limit() ? 0.5 : -0.5)) {}

  Cost cost() const {
    const Cost last =
        run_cost(problem_, kUsualRise * std::hypot(reach_, centre_ / 2 + 1) - centre_);
    return {kAllRuns * last.work, last.memory};
  }

  // From ever higher degrees, until they settle.
  PfaffianValue by_rising(Meter& meter) && {
    for (double m = std::max(0.0, std::floor(reach_ - centre_)); runs_.size() < kMostScaled;) {
      m = std::max(m + 1, std::round(kDegreeRatio * (m + centre_) - centre_));
      if (!meter.allows(run_cost(problem_, m)) || m + centre_ > h_) break;
      add_run(static_cast<int>(m), meter);
      const Interpolation::Value log = moving(0, 0).value(samples(&PfaffianValue::log));
      if (log.truncation < std::max(log.rounding, problem_.tolerance)) break;
    }
    return runs_.empty() ? PfaffianValue{{{0}, kInfinity}} : value();
  }

  PfaffianValue by_degrees(const std::vector<double>& degrees, Meter& meter) && {
    for (auto m = degrees.rbegin(); m != degrees.rend(); ++m) add_run(static_cast<int>(*m), meter);
    return value();
  }

 private:
  bool is_limit() const { return std::isinf(problem_.m); }

  // In 1 / h^2, the zeros lie about a ray where Y meets the weight's mirror image, and one where
  // the margin of c + m is used up.
  Point place_of(Point h) const {
    const Point u = std::isinf(h.real()) ? 0 : 1.0 / (h * h);
    const double edge = std::max(0.0, centre_ - problem_.margin);
    return std::sqrt((u + 1 / (reach_ * reach_)) / (1.0 - u * (edge * edge)));
  }
  Interpolation moving(double own_rate, double nodes_rate) const {
    std::vector<Point> nodes;
    for (const double h : heights_) nodes.push_back(place_of({h, kComplexStep * nodes_rate}));
    return {place_of({h_, kComplexStep * own_rate}), nodes};
  }
  std::vector<Slope> samples(Slope PfaffianValue::*entry) const {
    std::vector<Slope> found;
    for (const PfaffianValue& run : runs_) found.push_back(run.*entry);
    return found;
  }

  // Its slopes are in the Y of the problem, and in c and d with its m and Z fixed.
  void add_run(int m, Meter& meter) {
    const double h = m + centre_;
    const double scale = stretch_ / std::pow(h, power_);
    DualRun run(problem_, scale, std::max(m, 1), meter);
    PfaffianValue found{};
    if (problem_.with_slopes) {
      std::vector<double> multiples(m + 2);
      multiples[m] = 1;
      found = run.slopes(multiples, 0);
      for (Slope& slope : found.in_y) slope = (slope + Slope{{half_trace_slope()}}) * scale;
      const Slope through_h = along_y(found.in_y) * (-power_ / h / 2);
      found.in_c = found.in_c + through_h;
      found.in_d = found.in_d + through_h;
    }
    found.log = run.log(m) + Slope{{trace_ * scale}, 2 * kEpsilon<double> * trace_.hi * scale};
    runs_.insert(runs_.begin(), std::move(found));
    heights_.insert(heights_.begin(), h);
  }
  double half_trace_slope() const { return problem_.d ? 0 : 0.5; }

  // The derivative in the logarithm of Y's scale.
  Slope along_y(const std::vector<Slope>& in_y) const {
    const std::vector<double> y = problem_.x.listed<double>(problem_.x.rank());
    Slope sum;
    for (std::size_t i = 0; i < y.size(); ++i) sum = sum + in_y[i] * std::fabs(y[i]);
    return sum;
  }

  PfaffianValue value() const {
    const Interpolation still = moving(0, 0);
    const std::vector<Slope> logs = samples(&PfaffianValue::log);
    PfaffianValue value{still.value(logs).with_error() + Slope{{is_limit() ? 0 : -trace_}}};
    if (!problem_.with_slopes) return value;
    for (std::size_t i = 0; i < runs_[0].in_y.size(); ++i) {
      std::vector<Slope> slopes;
      for (const PfaffianValue& run : runs_) slopes.push_back(run.in_y[i]);
      value.in_y.push_back(still.value(slopes).with_error());
    }
    const Slope through_z = is_limit() ? Slope{} : along_y(value.in_y) * (power_ / h_);
    for (Slope& slope : value.in_y) slope = slope + Slope{{is_limit() ? 0 : -half_trace_slope()}};
    value.in_m = moving(1, 0).rate(logs, std::vector<Slope>(logs.size())) + through_z;
    const Interpolation with_centre = moving(0.5, 0.5);
    value.in_c = with_centre.rate(logs, samples(&PfaffianValue::in_c)) + through_z * 0.5;
    value.in_d = with_centre.rate(logs, samples(&PfaffianValue::in_d)) + through_z * 0.5;
    return value;
  }

  const PfaffianProblem& problem_;
  double centre_;
  double h_;
  double power_;                     // of h in Z / Y
  double stretch_;                   // Z / Y
  double reach_;                     // the h below which a node is of little use
  DoubleDouble trace_;               // the logarithm of the factor
  std::vector<PfaffianValue> runs_;  // the nearest first
  std::vector<double> heights_;
};

Cost near_cost(const PfaffianProblem& problem) {
  if (std::isinf(problem.m)) return {kInfinity, 0};
  return run_cost(problem, highest(degrees_about(problem)));
}

// Its error over what is enough.
double shortfall(const PfaffianProblem& problem, const PfaffianValue& value) {
  const double of_log = value.log.error / sure_allowance(value.log.value.re.hi);
  const double of_slopes =
      std::max(relative_error(value.in_y), relative_error({value.in_m, value.in_c, value.in_d}));
  return infinite_if_nan(std::max(of_log, of_slopes)) / std::max(problem.tolerance, kGoodEnough);
}

}  // namespace

Cost dual_cost(const PfaffianProblem& problem) {
  const Cost near = near_cost(problem);
  const Cost scaled = ScaledDegrees(problem).cost();
  return scaled.work < near.work ? scaled : near;
}

// Where the roots t come to touch zero, F has zeros near the real m, which no interpolation gets
// past. That happens at nearly the same Z for all m, so scaled degrees stay on one side of it.
PfaffianValue dual_value(const PfaffianProblem& problem, Meter& meter) {
  const Cost near = near_cost(problem);
  if (ScaledDegrees(problem).cost().work < near.work)
    return ScaledDegrees(problem).by_rising(meter);
  const std::vector<double> degrees = degrees_about(problem);
  PfaffianValue first = by_one_run(problem, degrees, meter);
  if (shortfall(problem, first) < 1 || degrees.size() == 1 ||
      !meter.allows({near.work * static_cast<double>(degrees.size()), near.memory}))
    return first;
  PfaffianValue second = ScaledDegrees(problem).by_degrees(degrees, meter);
  return shortfall(problem, second) < shortfall(problem, first) ? second : first;
}

}  // namespace matpfq
