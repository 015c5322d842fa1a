// With R the root of the shifted discriminant, the equation's two solutions differ by
//   V(z) = R(z) / (z r) (1 + theta sum_j x_j r_j / ((z - x_j) R(x_j))).
// The second part is e^f at the highest zero of V, where f is the real part of the integral of V
// from the turning point.
#include "pfq/loops/unseen.h"

#include <algorithm>

#include "numeric/gauss_legendre.h"
#include "run/costs.h"

namespace matpfq {

namespace {

constexpr int kSmoothNodes = 8;
// The places that are tried fall by this factor, from the extreme eigenvalue towards 0.
constexpr double kPlaceFactor = 0.83;
constexpr int kMostPlaces = 60;
// An exponent from the rough masses errs by less than this, for each unit of n theta.
constexpr double kRoughError = 0.3;
constexpr double kFarBelowRounding = -60;

class Exponent {
 public:
  Exponent(const LoopProblem& problem, double turn)
      : problem_(problem), turn_(turn), theta_(problem.bare.theta) {
    at_zero_ = problem.shifted.c * bracket(0);
  }

  // The poles of V are integrated in closed form, and the rest in a variable that removes the root.
  double at(double z, const std::vector<Mass>& masses) const {
    double sum = (problem_.above_pole - theta_) * std::log(z / turn_);
    for (const auto& [site, count] : masses)
      sum += theta_ * count * std::log(std::fabs((z - site.z) / (turn_ - site.z)));
    for (const auto& [s, weight] : rule_)
      sum += 2 * s * weight * (z - turn_) * without_poles(turn_ + s * s * (z - turn_));
    return sum;
  }

 private:
  double radical(const Site& site) const { return std::sqrt(problem_.shifted.discriminant(site)); }

  double bracket(double z) const {
    double sum = 1;
    for (const auto& [site, count] : problem_.rough)
      sum += theta_ * count * site.z * site.rest / ((z - site.z) * radical(site));
    return sum;
  }

  double without_poles(double z) const {
    const Site site{z, problem_.bare.is_gauss() ? 1 - z : 1};
    double sum = radical(site) * bracket(z) / (z * site.rest) - at_zero_ / z;
    for (const auto& [other, count] : problem_.rough) sum -= theta_ * count / (z - other.z);
    return sum;
  }

  const LoopProblem& problem_;
  double turn_;
  double theta_;
  double at_zero_;  // the residue of V
  std::vector<QuadratureNode> rule_ = gauss_legendre(kSmoothNodes);
};

}  // namespace

double log_unseen_part(const LoopProblem& problem, Meter& meter) {
  const std::complex<double> branch = problem.shifted.branch_point();
  const double turn = branch.real();
  const double extreme = turn < 0 ? problem.low.z : problem.high.z;
  if (branch.imag() != 0 || extreme * turn <= 0 || (problem.bare.is_gauss() && turn >= 1))
    return -kInfinity;
  if (!(extreme / turn < 1)) return kInfinity;
  const Exponent exponent(problem, turn);
  const double slack = kRoughError * problem.bare.theta * problem.dim;

  double highest = -kInfinity;
  double z = extreme / std::sqrt(kPlaceFactor);
  for (int i = 0; i < kMostPlaces; ++i) {
    z *= kPlaceFactor;
    const double rough = exponent.at(z, problem.rough) + slack;
    if (rough < std::max(highest, kFarBelowRounding * std::max(1.0, problem.bare.theta))) continue;

    const double own = exponent.at(z, problem.masses);
    if (std::isnan(own)) return kInfinity;
    highest = std::max(highest, own);
    meter.spend(costs::kLoopEigenvalue * static_cast<double>(problem.masses.size()));
  }
  return highest;
}

}  // namespace matpfq
