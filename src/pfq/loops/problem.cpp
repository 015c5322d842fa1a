#include "pfq/loops/problem.h"

#include <algorithm>
#include <utility>

namespace matpfq {

namespace {

// Past these, products of parameters and arguments would leave the range of a double.
constexpr double kLargestLoopNumber = 1e60;
// Eigenvalues within this factor of each other, and of 1 likewise, count as one in choices.
constexpr double kRoughFactor = 1.5;

LoopEquation equation_of(const Parameters& parameters) {
  const auto& [upper, lower, theta] = parameters;
  const auto value = [&, &upper = upper](std::size_t i) {
    return i < upper.size() ? upper[i].re.hi : 1.0;
  };
  return {static_cast<int>(upper.size()), value(0), value(1), lower[0].re.hi, theta.hi};
}

Site site_of(const Group& group, bool is_gauss) {
  const DoubleDouble& x = group.value.re;
  return {x.hi, is_gauss ? 1 - x.hi - x.lo : 1};
}

// The first group is one extreme. The other is the first of the other sign, or the last.
std::pair<Site, Site> extreme_sites(const Spectrum& x, bool is_gauss) {
  const std::vector<Group>& groups = x.groups();
  const Site first = site_of(groups[0], is_gauss);
  const auto has_other_sign = [&](const Group& group) {
    return (group.value.re.hi > 0) != (first.z > 0);
  };
  const Site other =
      site_of(*std::find_if(groups.begin(), groups.end() - 1, has_other_sign), is_gauss);
  return first.z > 0 ? std::pair(other, first) : std::pair(first, other);
}

std::vector<Mass> rough_masses(const Spectrum& x, bool is_gauss) {
  std::vector<Mass> masses;
  for (const double sign : {1.0, -1.0}) {
    Site top{kInfinity, 0};
    for (const Group& group : x.groups()) {
      const Site site = site_of(group, is_gauss);
      if (site.z * sign < 0) continue;
      if (site.z * sign * kRoughFactor < top.z || site.rest > kRoughFactor * top.rest) {
        top = {site.z * sign, site.rest};
        masses.push_back({{0, 0}, 0});
      }
      auto& [sum, count] = masses.back();
      sum = {sum.z + group.count * site.z, sum.rest + group.count * site.rest};
      count += group.count;
    }
    if (x.has_one_sign() && !masses.empty()) break;
  }
  for (auto& [sum, count] : masses) sum = {sum.z / count, sum.rest / count};
  return masses;
}

}  // namespace

const char* loop_obstacle(const Series& series) {
  const Parameters& parameters = series.parameters;
  if (series.y || series.restricted || series.rank() == 0 || parameters.lower.size() != 1 ||
      parameters.upper.size() > 2 || !series.is_real()) {
    return "it needs 0F1, 1F1 or 2F1 of one matrix, with real parameters and eigenvalues";
  }
  const auto is_in_range = [](const ComplexDD& z) {
    return modulus(z) < kLargestLoopNumber && modulus(z) > 1 / kLargestLoopNumber;
  };
  const LoopEquation equation = equation_of(parameters);
  if (!parameters.all(is_in_range) || series.radius() > kLargestLoopNumber)
    return "it needs numbers of an ordinary size";
  // Below that, terms beside the poles count, which no order shows.
  if (!((parameters.lower[0].re - parameters.theta * (series.dim() - 1)).hi > 0) ||
      series.hides_pole())
    return "it needs `b` above (n - 1) / `alpha`";
  const auto [low, high] = extreme_sites(series.x, equation.is_gauss());
  if (!(high.rest > 0)) return "2F1 needs eigenvalues below 1";
  const std::complex<double> branch = equation.branch_point();
  if (branch.imag() == 0 && (branch.real() < 0 ? low.z <= branch.real() : branch.real() <= high.z))
    return "an eigenvalue lies past a turning point, where the function oscillates";
  return nullptr;
}

LoopProblem::LoopProblem(const Series& given)
    : series(given),
      bare(equation_of(given.parameters)),
      rough(rough_masses(given.x, bare.is_gauss())),
      shifted(screened(bare, rough)) {
  std::tie(low, high) = extreme_sites(given.x, bare.is_gauss());
  const Direction& direction = given.wanted.direction;
  rates = {bare.uppers > 0 ? direction.of_upper(0) : 0, bare.uppers > 1 ? direction.of_upper(1) : 0,
           direction.of_lower(0)};
}

std::vector<Mass> LoopProblem::masses() const {
  std::vector<Mass> all;
  all.reserve(series.x.groups().size());
  for (const Group& group : series.x.groups())
    all.push_back({site_of(group, bare.is_gauss()), 1.0 * group.count});
  return all;
}

double LoopProblem::margin() const {
  double least = kInfinity;
  for (const double one : shifted.margins()) least = std::min(least, std::fabs(one));
  return least;
}

}  // namespace matpfq
