// With R the root of the shifted discriminant, the equation's two solutions differ by
//   V(z) = R(z) / (z r) (1 + theta sum_j x_j r_j / ((z - x_j) R(x_j))).
// The second part is e^(f / theta) at the highest zero of V, where f is the real part of the
// integral of V from the branch point. If that is no turning point, the part comes with negative
// terms or with the poles of c, and falls like e^(-2 pi m) as the parameters pass those by m. These
// rules are not proved: the sweep holds them to exact values.
#include "pfq/loops/unseen.h"

#include <algorithm>

#include "numeric/gauss_legendre.h"
#include "run/costs.h"

namespace matpfq {

namespace {

using Number = std::complex<double>;

constexpr int kSmoothNodes = 8;
// The places that are tried fall by this factor, from the farthest towards 0.
constexpr double kPlaceFactor = 0.83;
constexpr int kMostPlaces = 50;
// An exponent from the rough masses errs by less than this, for each unit of n theta.
constexpr double kRoughError = 0.3;
constexpr double kFarBelowRounding = -50;

class Exponent {
 public:
  Exponent(const LoopProblem& problem, double margin)
      : equation_(problem.shifted), branch_(equation_.branch_point()), margin_(margin) {
    for (const Mass& mass : problem.rough) {
      const auto& [site, count] = mass;
      const double weight = equation_.theta * count;
      poles_.push_back({site.z, weight,
                        weight * site.z * site.rest / std::sqrt(equation_.discriminant(site)), mass,
                        of_mass(0, mass)});
    }
    at_zero_ = equation_.c * bracket(0.0).real();
    if (equation_.is_gauss())
      at_one_ = -std::sqrt(equation_.discriminant({1, 0})) * bracket(1.0).real();
  }

  // The poles of V are integrated in closed form: these at the eigenvalues,
  double of_masses(double z, const std::vector<Mass>& masses) const {
    double sum = 0;
    for (const Mass& mass : masses) sum += of_mass(z, mass);
    return sum;
  }

  // the same for the rough masses, with the most that it is between 0 and z,
  std::pair<double, double> of_rough(double z) const {
    std::pair<double, double> sums{0, 0};
    for (const Pole& pole : poles_) {
      const double own = of_mass(z, pole.mass);
      sums = {sums.first + own, sums.second + std::max(own, pole.at_zero)};
    }
    return sums;
  }

  // and here the others. What is left is smooth in a variable s that removes the root.
  double of_rest(double z) const {
    double sum = margin_ * std::log(std::fabs(z) / std::abs(branch_));
    if (at_one_ != 0) sum += at_one_ * std::log((1 - z) / std::abs(1.0 - branch_));
    const double at_end = discriminant(z).real();
    for (const auto& [s, weight] : rule_) {
      const Number place = branch_ + s * s * (z - branch_);
      const Number radical =
          s * std::sqrt(at_end) * std::sqrt(discriminant(place) / (s * s * at_end));
      Number smooth = radical * bracket(place) / (place * rest(place)) - at_zero_ / place;
      if (at_one_ != 0) smooth -= at_one_ / (place - 1.0);
      for (const Pole& pole : poles_) smooth -= pole.weight * inverse(place - pole.z);
      sum += 2 * s * weight * ((z - branch_) * smooth).real();
    }
    return sum;
  }

 private:
  struct Pole {
    double z;
    double weight;    // its residue in V
    double strength;  // and in the bracket
    Mass mass;
    double at_zero;  // its integral there
  };

  double of_mass(double z, const Mass& mass) const {
    const double x = mass.site.z;
    return equation_.theta * mass.count / 2 * std::log((z - x) * (z - x) / std::norm(branch_ - x));
  }
  static Number inverse(Number z) { return std::conj(z) / std::norm(z); }
  Number rest(Number z) const { return equation_.is_gauss() ? 1.0 - z : 1.0; }
  Number discriminant(Number z) const {
    const Number linear = equation_.c - equation_.delta() * z;
    return linear * linear + 4 * equation_.rho() * z * rest(z);
  }
  Number bracket(Number z) const {
    Number sum = 1;
    for (const Pole& pole : poles_) sum += pole.strength * inverse(z - pole.z);
    return sum;
  }

  LoopEquation equation_;
  Number branch_;
  double margin_;
  std::vector<Pole> poles_;
  double at_zero_ = 0;  // residues of V
  double at_one_ = 0;
  std::vector<QuadratureNode> rule_ = gauss_legendre(kSmoothNodes);
};

// On one side of 0, how far the upper parameters are above those that give the series, in its best
// form, negative terms. A whole multiple of theta gives none, unless a derivative moves it; nor, it
// is taken, does a wide margin.
double upper_margin(const LoopProblem& problem, bool is_positive) {
  constexpr double kWide = 3;
  struct Moving {
    double value;
    double rate;
    Moving operator-(const Moving& other) const { return {value - other.value, rate - other.rate}; }
  };
  const Moving a{problem.bare.a, problem.rates.a};
  const Moving b{problem.bare.b, problem.rates.b};
  const Moving c{problem.bare.c, problem.rates.c};
  const double theta = problem.bare.theta;
  const auto margin_of = [&](const Moving& parameter) {
    const double rows = parameter.value / theta;
    const bool is_whole = parameter.rate == 0 && std::fabs(rows - std::round(rows)) <
                                                     8 * kEpsilon<double> * problem.bare.c / theta;
    const double margin = parameter.value - theta * problem.dim;
    return is_whole || margin > kWide ? kInfinity : std::max(0.0, margin);
  };
  if (problem.bare.uppers == 1) return margin_of(is_positive ? a : c - a);
  const auto of_both = [&](const Moving& first, const Moving& second) {
    return std::min(margin_of(first), margin_of(second));
  };
  return is_positive ? std::max(of_both(a, b), of_both(c - a, c - b))
                     : std::max(of_both(a, c - b), of_both(c - a, b));
}

// Whether the eigenvalues have used up a margin before the end of the path. From there on the
// largest dominate, and the equation has several solutions.
bool has_condensed(const LoopProblem& problem) {
  constexpr double kUsedUp = 0.2;
  const std::vector<double> first = problem.bare.margins();
  const std::vector<double> last = problem.shifted.margins();
  for (std::size_t k = 1; k < last.size(); ++k) {
    if (std::fabs(last[k]) < kUsedUp * std::min(1.0, std::fabs(first[k])) &&
        std::fabs(first[k]) <= problem.bare.theta * (problem.dim - 1))
      return true;
  }
  return false;
}

// On the side of the nearer branch point.
double log_second_part(const LoopProblem& problem, Meter& meter) {
  if (has_condensed(problem)) return kInfinity;
  const double theta = problem.bare.theta;
  const Number branch = problem.shifted.branch_point();
  const double extreme = branch.real() < 0 ? problem.low.z : problem.high.z;
  if (extreme * branch.real() <= 0) return -kInfinity;
  const bool turns = branch.imag() == 0 && !(problem.bare.is_gauss() && branch.real() >= 1);
  if (turns && !(extreme / branch.real() < 1)) return kInfinity;
  const double margin = std::max(0.0, problem.above_pole - theta);
  const double damping =
      turns ? 0 : 2 * kPi.hi * std::min(margin, upper_margin(problem, extreme > 0));
  const double divisor = turns ? theta : std::max(1.0, theta);
  const double floor = kFarBelowRounding * divisor;
  const double slack = kRoughError * theta * problem.dim;
  // The eigenvalues lift f by at most a few times n theta.
  if (2 * theta * problem.dim - damping < floor) return -kInfinity;

  const Exponent exponent(problem, margin);
  double highest = floor;
  double z = std::min(1.0, branch.real() / extreme) * extreme * std::sqrt(kPlaceFactor);
  for (int i = 0; i < kMostPlaces; ++i, z *= kPlaceFactor) {
    const double rest = exponent.of_rest(z) - damping;
    // Nearer to 0 the margin brings it down for good, whereas a cluster makes only a dip.
    const auto [rough, most] = exponent.of_rough(z);
    if (rest + most + slack + 2 * slack / kRoughError < highest) break;
    if (rest + rough + slack < highest) continue;
    const double own = rest + exponent.of_masses(z, problem.masses);
    if (std::isnan(own)) return kInfinity;
    highest = std::max(highest, own);
    meter.spend(costs::kLoopEigenvalue * static_cast<double>(problem.masses.size()));
  }
  return highest > floor ? highest / divisor : -kInfinity;
}

}  // namespace

// From the negative eigenvalues of 2F1, a branch point may be nearest by way of infinity.
double log_unseen_part(const LoopProblem& problem, Meter& meter) {
  // With negative terms beside the pole of c, it also has parts that those rules miss.
  constexpr double kBesidePole = 2;
  constexpr double kLogMissedPart = -12;
  double log = log_second_part(problem, meter);
  if (!problem.bare.is_gauss()) return log;
  if (problem.low.z < 0) log = std::max(log, log_second_part(problem.mirrored(), meter));
  const bool has_negative_terms = (problem.high.z > 0 && upper_margin(problem, true) == 0) ||
                                  (problem.low.z < 0 && upper_margin(problem, false) == 0);
  return has_negative_terms && problem.above_pole < kBesidePole ? std::max(log, kLogMissedPart)
                                                                : log;
}

}  // namespace matpfq
