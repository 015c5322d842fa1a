// With m = c - (n - 1) theta and s_i the square roots of the eigenvalues, as they all grow,
//   0F1(c; X) ~ Gamma_n(c) prod_i e^(2 s_i) s_i^(1/2 - m) / (2 sqrt(pi))
//               / prod_{i < j} (s_i + s_j)^theta,
// where Gamma_n has no power of pi. The rest is a series in t, which holds while
// theta sum 1 / s_i < 2 / t: Brezin and Gross's phase of weak coupling.
// Methods for pFq, "The loop equations".
#include <algorithm>
#include <optional>

#include "numeric/log_gamma.h"
#include "pfq/loops/loop_path.h"

namespace matpfq {

namespace {

// The interval starts this far from 0 to the turning point, which it must hold: L has a null vector
// with a pole there.
constexpr double kShareOfTurn = 0.7;

// theta sum s_i / (x_i - z) = 2 has one root below the eigenvalues. The inverse of its left side is
// concave, so Newton's method falls to the root from that of the least eigenvalue alone.
double turning_point(const std::vector<Mass>& masses, double least, double theta) {
  constexpr int kSteps = 6;

  double gap = theta * std::sqrt(least) / 2;
  for (int i = 0; i < kSteps; ++i) {
    double sum = 0;
    double slope = 0;
    for (const auto& [site, count] : masses) {
      const double term = theta * count * std::sqrt(site.z) / (site.z - least + gap);
      sum += term;
      slope += term / (site.z - least + gap);
    }
    gap += (sum / 2 - 1) * sum / slope;
  }
  return least - gap;
}

// The series leaves out e^-this, or with theta > 1 that over theta: the integral of the two
// solutions' gap, from 0 to that point.
double unseen_exponent(const std::vector<Mass>& masses, double theta, double turn) {
  const double root = std::sqrt(turn);
  double exponent = 4 * root;
  for (const auto& [site, count] : masses) {
    const double sum = std::sqrt(site.z) + root;
    exponent -= theta * count * std::log(sum * sum / std::max(site.z - turn, 1.0));
  }
  return exponent;
}

class FromInfinity final : public LoopPath {
 public:
  FromInfinity(const LoopProblem& problem, double turn, double coupling, Meter& meter)
      : LoopPath({interval_from(kShareOfTurn * turn, problem.high), problem.masses, false, meter},
                 {kInfinity, 1 / coupling - 1},
                 -unseen_exponent(problem.masses, problem.bare.theta, turn) /
                     std::max(1.0, problem.bare.theta)),
        equation_(problem.bare),
        rate_(problem.rates.c),
        dim_(problem.dim) {
    const double margin = problem.above_pole;
    const double theta = equation_.theta;
    DoubleDouble log = -dim_ * std::log(2 * std::sqrt(kPi.hi));
    DoubleDouble slope = 0;
    for (const auto& [site, count] : problem.masses) {
      const double root = std::sqrt(site.z);
      const double log_root = std::log(root);
      // `start` sums over all pairs, and so the pair of an eigenvalue with itself is given back.
      log += count * (2 * root + (0.5 - margin) * log_root + theta / 2 * (kLog2.hi + log_root));
      slope += -count * log_root;
    }
    for (int i = 0; i < dim_; ++i) {
      const auto [log_gamma, digamma] = log_gamma_with_slope(margin + i * theta);
      log += log_gamma;
      slope += digamma;
    }
    singles_ = {log.hi, rate_ * slope.hi};
  }

  LoopStage stage(double t) const override {
    LoopStage stage{equation_, 1};
    stage.equation.scale = 1 / (t * t);
    return stage;
  }

  Doubles weights(const Grid& grid) const override {
    Doubles weights = grid.masses;
    for (int k = 0; k < grid.size; ++k) weights[k] *= grid.z[k];
    return weights;
  }

  double factor(double t) const override { return -2 / t; }

  LogAndSlope known(double t, const Grid& grid) const override {
    double roots = 0;
    for (int k = 0; k < grid.size; ++k) roots += grid.masses[k] * std::sqrt(grid.z[k]);
    const double power = equation_.c - (1 + equation_.theta * (dim_ - 1)) / 2;
    return {roots / t - dim_ * power / 2, -dim_ * rate_ / 2};
  }

  LogAndSlope start(const Grid& grid) const override {
    double pairs = 0;
    for (int k = 0; k < grid.size; ++k) {
      for (int l = 0; l <= k; ++l) {
        pairs += (l < k ? 1 : 0.5) * grid.masses[k] * grid.masses[l] *
                 std::log(std::sqrt(grid.z[k]) + std::sqrt(grid.z[l]));
      }
    }
    return {singles_.log - equation_.theta * pairs, singles_.slope};
  }

 private:
  static Interval interval_from(double low, const Site& high) {
    const Coordinate coordinate = Coordinate::about_zero(low);
    return {coordinate, 0, std::max(coordinate.of(high), -2 * std::log(kShareOfTurn))};
  }

  LoopEquation equation_;
  double rate_;
  int dim_;

  LogAndSlope singles_;  // the start, but for the pairs
};

}  // namespace

double far_coupling(const LoopProblem& problem) {
  if (problem.bare.uppers > 0 || problem.low.z <= 0) return kInfinity;
  double sum = 0;
  for (const auto& [site, count] : problem.rough) sum += count / std::sqrt(site.z);
  return problem.bare.theta * sum / 2;
}

std::unique_ptr<LoopPath> path_from_infinity(const LoopProblem& problem, Meter& meter) {
  const double coupling = far_coupling(problem);
  if (!(coupling < 1)) return nullptr;

  const double turn = turning_point(problem.masses, problem.low.z, problem.bare.theta);
  if (!(turn > 0)) return nullptr;
  return std::make_unique<FromInfinity>(problem, turn, coupling, meter);
}

}  // namespace matpfq
