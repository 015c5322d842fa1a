#include "pfq/series/series.h"

#include <algorithm>
#include <string>
#include <utility>

#include "run/failure.h"

namespace matpfq {

namespace {

constexpr double kRounding = 8 * kEpsilon<double>;

// A parameter that ends the first row is kept, so that 2F1(-2, b; -2; x) is the usual polynomial.
void cancel_equal_parameters(Parameters& parameters, Direction& direction) {
  auto& [upper, lower, theta] = parameters;
  for (std::ptrdiff_t i = 0; i < static_cast<std::ptrdiff_t>(upper.size()); ++i) {
    const std::ptrdiff_t j = std::find(lower.begin(), lower.end(), upper[i]) - lower.begin();
    if (lower.begin() + j == lower.end() || vanishing_box(upper[i], theta, 1)) continue;
    if (direction.moves()) {
      if (direction.upper[i] != direction.lower[j]) continue;
      direction.upper.erase(direction.upper.begin() + i);
      direction.lower.erase(direction.lower.begin() + j);
    }
    lower.erase(lower.begin() + j);
    upper.erase(upper.begin() + i--);
  }
}

// The engines drop zero eigenvalues. To find the derivative there, one zero is replaced by a probe,
// which is far too small to change anything. `other` is the size of the other argument.
Spectrum with_probe(const Spectrum& x, double other) {
  constexpr double kSmall = 0x1p-100;
  constexpr double kProbe = 0x1p-130;
  constexpr double kLeastScale = 0x1p-470;
  const double scale = x.rank() == 0 ? kLeastScale : std::min(x.radius(), 1 / other);
  const double probe = std::max(kProbe * scale, 1e-300);
  std::vector<Group> groups;
  int zeros = x.dim();
  for (const Group& group : x.groups()) {
    if (modulus(group.value) < probe / 2) break;
    groups.push_back(group);
    zeros -= group.count;
  }
  if (zeros > 0 && (groups.empty() || modulus(groups.back().value) > kSmall * scale)) {
    groups.push_back(
        {ComplexDD(groups.empty() ? probe : std::copysign(probe, groups[0].value.re.hi)), 1});
    --zeros;
  }
  groups.push_back({ComplexDD(0), zeros});
  return Spectrum(std::move(groups));
}

// Re(sum b - sum a), which sets the power of k in the terms when p = q + 1.
double parameter_excess(const Series& series) {
  double excess = 0;
  for (const ComplexDD& b : series.parameters.lower) excess += b.re.hi;
  for (const ComplexDD& a : series.parameters.upper) excess -= a.re.hi;
  return excess;
}

// The function bends over a distance of 1 in a product if p = q, over the distance to 1 if p is
// greater, and over one that grows with the product otherwise. Merging errs by the square,
// though a gradient's error is of the first order.
void merge_near_ties(Series& series) {
  const double share = series.wanted.in_eigenvalues() ? 1e-11 : 1e-7;
  if (!series.x.has_near_ties() && !(series.y && series.y->has_near_ties())) return;
  double bend = series.order() > 1 ? kInfinity : 1;
  if (series.order() < 1) {
    series.all_products([&](const ComplexDD& z) {
      bend = std::min(bend, modulus(z - ComplexDD(1)));
      return true;
    });
  }
  const double x_radius = series.x.radius();
  series.x = series.x.merged(share * bend / (series.y ? series.y->radius() : 1));
  if (series.y) series.y = series.y->merged(share * bend / x_radius);
}

std::string rectangle_text(Box corner) {
  const std::string length = text(corner.column + 1.0, 12);
  if (corner.row >= 6) return "of " + text(corner.row + 1.0, 12) + " parts equal to " + length;
  std::string parts = "(" + length;
  for (int row = 0; row < corner.row; ++row) parts += ", " + length;
  return parts + ")";
}

}  // namespace

// The box (i, j) contributes the factor parameter - i theta + j.
std::optional<Box> vanishing_box(const ComplexDD& parameter, DoubleDouble theta, int rows,
                                 double scale) {
  const double value = parameter.re.hi;
  scale = std::max(scale, std::fabs(value));
  if (std::fabs(parameter.im.hi) > kRounding * scale) return std::nullopt;
  const double first = std::max(0.0, std::floor(value / theta.hi));
  if (first >= rows) return std::nullopt;
  // No sum reaches further down than this, and rounding in i theta would match any parameter.
  const double last = std::min({rows - 1.0, first + 4096, 1e6 * std::max(1.0, scale) / theta.hi});
  double least_miss = kInfinity;
  for (auto row = static_cast<int>(first); row <= last; ++row) {
    const DoubleDouble column = theta * row - parameter.re;
    const double whole = std::nearbyint(column.hi);
    if (whole < 0) continue;
    const double rounding = kRounding * std::max(scale, theta.hi * row);
    // A zero that a higher row has too was judged there, against smaller numbers: 1e-20 is not the
    // 0 of row 0, and so neither is it 2 theta - 1.
    if (least_miss <= 2 * rounding) break;
    const double miss = modulus(column - whole);
    if (miss <= rounding) return Box{row, static_cast<int>(std::min(whole, Shape::kEndless - 1.0))};
    least_miss = std::min(least_miss, miss);
  }
  return std::nullopt;
}

ComplexDD snapped(const ComplexDD& parameter, DoubleDouble theta, int rows, double scale) {
  const std::optional<Box> box = vanishing_box(parameter, theta, rows, scale);
  if (!box || box->column == Shape::kEndless - 1) return parameter;
  return theta * box->row - static_cast<double>(box->column);
}

Series::Series(Parameters given, Spectrum first, std::optional<Spectrum> second,
               const std::optional<Shape>& within, Wanted derivatives)
    : parameters(std::move(given)),
      x(std::move(first)),
      y(std::move(second)),
      shape(within.value_or(Shape())),
      restricted(within.has_value()),
      wanted(std::move(derivatives)) {
  merge_near_ties(*this);
  if (wanted.in_x) x = with_probe(x, y ? y->radius() : 1);
  if (wanted.in_y && y) y = with_probe(*y, x.radius());
  if (y && !wanted.in_eigenvalues()) {
    if (x.is_scalar()) std::swap(x, *y);
    if (const std::optional<ComplexDD> factor = scalar_factor(x, *y)) {
      x = x.mapped([&](const ComplexDD& value) { return value * *factor; });
      y.reset();
    }
  }
  const int rank = this->rank();
  shape.limit(rank, 0);
  for (ComplexDD& a : parameters.upper) a = snapped(a, parameters.theta, rank);
  for (ComplexDD& b : parameters.lower) b = snapped(b, parameters.theta, rank);
  cancel_equal_parameters(parameters, wanted.direction);
  for (std::size_t i = 0; i < parameters.upper.size(); ++i) {
    const auto box = vanishing_box(parameters.upper[i], parameters.theta, rank);
    if (box && wanted.direction.of_upper(i) == 0) shape.limit(box->row, box->column);
  }
}

std::optional<ComplexDD> scalar_factor(const Spectrum& x, const Spectrum& y) {
  if (!y.is_scalar()) return std::nullopt;
  if (y.rank() == 0) return ComplexDD(0);
  const double smallest = x.rank() == 0 ? 1 : x.least_modulus();
  if (x.radius() * y.radius() < 1e300 && smallest * y.radius() > 1e-290) return y.groups()[0].value;
  return std::nullopt;
}

bool Series::is_real() const { return parameters.is_real() && x.is_real() && (!y || y->is_real()); }

// A product of complex numbers that is real may have been left with a rounding error.
bool Series::avoids_cut() const {
  const auto avoids = [](const ComplexDD& z) {
    return (z.re - 1.0).hi < 0 || modulus(z.im) > kEpsilon<DoubleDouble> * z.re.hi;
  };
  if (!y || !x.is_real() || !y->is_real()) return all_products(avoids);
  return avoids(largest_product(x, *y, 1));
}

bool Series::reaches_one() const {
  const auto is_at_most_one = [](const ComplexDD& z) {
    return !matpfq::is_real(z) || (z.re - 1.0).hi <= 0;
  };
  return !y && !avoids_cut() && all_products(is_at_most_one);
}

bool Series::has_positive_coefficients() const {
  const DoubleDouble least = parameters.theta * (shape.rows() - 1);
  const auto above = [&](const ComplexDD& z) {
    return matpfq::is_real(z) && (z.re - least).hi > 0;
  };
  return !weight && parameters.all(above);
}

double power_at_one(const Series& series) {
  int ones = 0;
  for (const Group& group : series.x.groups()) {
    if (group.value == ComplexDD(1)) ones = std::min(group.count, series.shape.rows());
  }
  return parameter_excess(series) - (ones > 0 ? (ones - 1) * series.parameters.theta.hi : -1);
}

std::string divergence(const Series& series) {
  const std::size_t p = series.parameters.upper.size();
  const std::size_t q = series.parameters.lower.size();
  if (p <= q || series.terminates()) return "";
  if (p > q + 1) {
    return "`a` has " + std::to_string(p) + " parameters, more than one above the " +
           std::to_string(q) + " of `b`, and none of them is 0 or a negative whole number";
  }
  if (series.radius() < 1) return "";
  if (series.radius() > 1) {
    return std::string(series.y ? "the largest eigenvalues of `x` and `y` have a product"
                                : "`x` has an eigenvalue") +
           " of modulus " + text(series.radius(), 15) + ", and this series converges only below 1";
  }
  const double power = series.y ? parameter_excess(series) : power_at_one(series);
  if (power > 0) return "";
  const double needed = parameter_excess(series) - power;
  return "`x` has an eigenvalue of modulus 1, where sum(b) - sum(a) must exceed " + text(needed);
}

bool Series::hides_pole() const {
  return std::any_of(parameters.lower.begin(), parameters.lower.end(), [&](const ComplexDD& b) {
    return vanishing_box(b, parameters.theta, x.rank()).has_value();
  });
}

void check_poles(const Series& series, const std::vector<ComplexDD>& given, double degree) {
  for (const ComplexDD& b : series.parameters.lower) {
    const auto box = vanishing_box(b, series.parameters.theta, series.shape.rows());
    if (!box || box->column >= series.shape.length(box->row)) continue;
    if ((box->row + 1.0) * (box->column + 1.0) > degree) continue;
    const auto nearest = std::min_element(
        given.begin(), given.end(),
        [&](const ComplexDD& u, const ComplexDD& v) { return modulus(u - b) < modulus(v - b); });
    throw Failure(Fault::pole, "`b[" + std::to_string(nearest - given.begin() + 1) +
                                   "]` = " + text(b.re.hi) +
                                   " is a pole: its Pochhammer symbol is zero at the partition " +
                                   rectangle_text(*box) + ".");
  }
}

}  // namespace matpfq
