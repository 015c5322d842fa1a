#include "pfq/loops/problem.h"

#include <algorithm>
#include <cstring>

namespace matpfq {

namespace {

// Past this, products of parameters and arguments would leave the range of a double.
constexpr double kLargestLoopNumber = 1e60;

LoopEquation equation_of(const Parameters& parameters) {
  const auto upper = [&](std::size_t i) {
    return i < parameters.upper.size() ? parameters.upper[i].re.hi : 1.0;
  };
  return {static_cast<int>(parameters.upper.size()), upper(0), upper(1), parameters.lower[0].re.hi,
          parameters.theta.hi};
}

// The exponent and the first bit of |x|, which rises by two with each doubling.
int half_octave(double x) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  return static_cast<int>((bits >> 51) & 4095);
}

// The means over each half octave of the negative eigenvalues, of the positive ones, and of the
// distances of those near 1.
std::vector<Mass> rough_masses(const std::vector<Mass>& masses, double radius) {
  constexpr int kBins = 128;
  const int top = half_octave(radius);
  std::vector<Mass> bins(std::size_t{3} * kBins);
  for (const auto& [site, count] : masses) {
    const bool is_near_one = site.rest < 0.5;
    const int depth =
        is_near_one ? half_octave(0.5) - half_octave(site.rest) : top - half_octave(site.z);
    auto& [sum, total] = bins[(is_near_one ? 2 : site.z > 0) * kBins + std::min(depth, kBins - 1)];
    sum = {sum.z + count * site.z, sum.rest + count * site.rest};
    total += count;
  }
  std::vector<Mass> rough;
  for (const auto& [sum, count] : bins) {
    if (count > 0) rough.push_back({{sum.z / count, sum.rest / count}, count});
  }
  return rough;
}

}  // namespace

bool has_loop_equation(const Parameters& parameters) {
  return parameters.lower.size() == 1 && parameters.upper.size() <= 2 && parameters.is_real();
}

LoopProblem::LoopProblem(const Series& series)
    : bare(equation_of(series.parameters)),
      moves(series.wanted.direction.moves()),
      in_x(series.wanted.in_x) {
  const Direction& direction = series.wanted.direction;
  rates = {bare.uppers > 0 ? direction.of_upper(0) : 0, bare.uppers > 1 ? direction.of_upper(1) : 0,
           direction.of_lower(0)};
  masses.reserve(series.x.groups().size());
  for (const Group& group : series.x.groups()) add(group.value.re, group.count);
  finish(series.parameters);
}

LoopProblem::LoopProblem(const Parameters& parameters, const Numbers& eigenvalues, bool in_x)
    : bare(equation_of(parameters)), in_x(in_x) {
  masses.reserve(eigenvalues.size);
  for (std::size_t i = 0; i < eigenvalues.size; ++i) add(eigenvalues.real(i), 1);
  finish(parameters);
}

inline void LoopProblem::add(DoubleDouble eigenvalue, int count) {
  const Site site{eigenvalue.hi, bare.is_gauss() ? 1 - eigenvalue.hi - eigenvalue.lo : 1};
  masses.push_back({site, 1.0 * count});
  dim += count;
  if (site.z < low.z) low = site;
  if (site.z > high.z) high = site;
}

void LoopProblem::finish(const Parameters& parameters) {
  above_pole = (parameters.lower[0].re - parameters.theta * (dim - 1)).hi;
  if (obstacle() != nullptr) return;
  rough = rough_masses(masses, std::max(-low.z, high.z));
  shifted = screened(bare, rough);
}

LoopProblem LoopProblem::raised(double step) const {
  LoopProblem other = *this;
  other.bare.c += step;
  other.above_pole += step;
  other.shifted = screened(other.bare, rough);
  return other;
}

LoopProblem LoopProblem::mirrored() const {
  const auto image = [](const Site& site) { return Site{-site.z / site.rest, 1 / site.rest}; };
  LoopProblem other = *this;
  other.bare.b = bare.c - bare.b;
  other.rates.b = rates.c - rates.b;
  other.low = image(high);
  other.high = image(low);
  for (Mass& mass : other.masses) mass.site = image(mass.site);
  for (Mass& mass : other.rough) mass.site = image(mass.site);
  other.shifted = screened(other.bare, other.rough);
  return other;
}

const char* LoopProblem::obstacle() const {
  for (const double number : {bare.a, bare.b, bare.c, std::max(-low.z, high.z)}) {
    if (!(std::fabs(number) < kLargestLoopNumber && std::fabs(number) > 1 / kLargestLoopNumber))
      return "it needs numbers of an ordinary size";
  }
  // Below that, terms beside the poles count, which no order shows.
  if (!(above_pole > 8 * kEpsilon<double> * bare.c)) return "it needs `b` above (n - 1) / `alpha`";
  if (!(high.rest > 0)) return "2F1 needs eigenvalues below 1";
  const std::complex<double> branch = bare.branch_point();
  if (branch.imag() == 0 && (branch.real() < 0 ? low.z <= branch.real() : branch.real() <= high.z))
    return "an eigenvalue lies past a turning point, where the function oscillates";
  return nullptr;
}

// An eigenvalue takes theta from c. One that adds as much shows the pole, and so does a smaller
// rise where little of the gap is spare.
bool LoopProblem::nears_pole() const {
  constexpr double kSpareGap = 6;
  constexpr double kSmallerRise = 0.1;
  const double mass = bare.theta * dim;
  const double gap = std::fabs(high.z > 0 ? bare.a + bare.b - bare.c : bare.a - bare.b);
  const bool is_narrow = bare.is_gauss() && std::fabs(gap - mass) < kSpareGap;
  return shifted.c - bare.c > (is_narrow ? kSmallerRise : 1) * mass;
}

double LoopProblem::margin() const {
  double least = kInfinity;
  for (const double one : shifted.margins()) least = std::min(least, std::fabs(one));
  return least;
}

}  // namespace matpfq
