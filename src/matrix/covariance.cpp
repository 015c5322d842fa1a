#include "matrix/covariance.h"

#include <algorithm>
#include <functional>
#include <iterator>
#include <optional>

#include "matrix/eigenvalues.h"

namespace matpfq {

namespace {

// A product such as solve(V, H) is not symmetric, and its zeros come out as noise of either sign,
// or complex. Taking those for zero moves it by no more than this share of its largest eigenvalue.
constexpr double kProductNoise = 1e-11;
// Entries with these many decimals may have been rounded for print.
constexpr int kFewestDecimals = 2;
constexpr int kMostDecimals = 10;

struct Eigenvalues {
  std::vector<double> parts;  // real and imaginary in turn
  Findings findings{};

  Numbers numbers() const { return {parts.data(), parts.size() / 2, true}; }
  std::vector<double> real_parts() const {
    std::vector<double> values(parts.size() / 2);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = parts[2 * i];
    return values;
  }
};

double largest_modulus(const Numbers& values) {
  double largest = 0;
  for (std::size_t i = 0; i < values.size; ++i) largest = std::max(largest, modulus(values[i]));
  return largest;
}

bool has_negative(const Numbers& values) {
  for (std::size_t i = 0; i < values.size; ++i) {
    if (values.real(i) < 0) return true;
  }
  return false;
}

Eigenvalues eigenvalues_of(const Argument& given, Meter& meter) {
  const std::size_t dim = given.is_matrix ? given.rows : given.values.size;
  require_finite(given.values, given.name);
  require_square(dim, given.is_matrix ? given.columns : dim, given.name);
  Eigenvalues found{std::vector<double>(2 * dim)};
  if (given.is_matrix) {
    found.findings = find_eigenvalues(given.values, dim, given.name, found.parts.data(), meter);
    return found;
  }
  for (std::size_t i = 0; i < dim; ++i) {
    found.parts[2 * i] = given.values[i].re.hi;
    found.parts[2 * i + 1] = given.values[i].im.hi;
  }
  found.findings.hermitian = is_real_by_rounding(given.values);
  return found;
}

// A constant's row, computed as a difference (of the identity and a hat matrix, say), is rounding
// noise, which need not be symmetric. Noise is of one size all along the row, whereas a variable in
// small units has a variance far below its covariances with the large ones.
std::vector<double> without_noise_variables(const Argument& sigma) {
  constexpr double kOneSize = 1e3;
  const std::size_t n = sigma.rows;
  const std::size_t width = sigma.values.is_complex ? 2 : 1;
  std::vector<double> entries(sigma.values.data, sigma.values.data + width * n * n);
  const auto largest_in_row = [&](std::size_t i, const std::vector<char>& skipped) {
    double largest = 0;
    for (std::size_t j = 0; j < n; ++j) {
      if (skipped[j] != 0) continue;
      largest =
          std::max({largest, modulus(sigma.values[i * n + j]), modulus(sigma.values[j * n + i])});
    }
    return largest;
  };
  const double level = rounding_level(n) * largest_modulus(sigma.values);
  const std::vector<char> none(n);
  std::vector<char> is_small(n);
  for (std::size_t i = 0; i < n; ++i) is_small[i] = largest_in_row(i, none) <= level ? 1 : 0;
  for (std::size_t i = 0; i < n; ++i) {
    if (is_small[i] == 0) continue;
    const double variance = sigma.values.real(i * n + i);
    const double ratio = variance / largest_in_row(i, is_small);
    if (variance > 0 && !(ratio * kOneSize > 1 && ratio < kOneSize)) continue;
    for (std::size_t j = 0; j < n; ++j) {
      std::fill_n(&entries[width * (i * n + j)], width, 0.0);
      std::fill_n(&entries[width * (j * n + i)], width, 0.0);
    }
  }
  return entries;
}

// Eigenvalues up to `zero` in size are zeros.
SemiDefinite semi_definite(const std::vector<double>& values, double zero, const char* name,
                           bool may_be_zero) {
  SemiDefinite matrix{{}, values.size()};
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  const bool is_negative = *least < -zero;
  if (is_negative || !std::isfinite(*most) || (*most <= zero && !may_be_zero)) {
    throw bad_input(std::string("`") + name + "` must be positive semi-definite" +
                    (may_be_zero ? "" : " and not zero") + ", but has the eigenvalue " +
                    text(is_negative ? *least : *most, 3));
  }
  std::copy_if(values.begin(), values.end(), std::back_inserter(matrix.positive),
               [&](double value) { return value > zero; });
  return matrix;
}

// A negative eigenvalue shows that those within `share` of the largest may be rounding, as eigen()
// leaves it. The positive ones among them stay if together they could change an answer.
SemiDefinite covariance_from(const Eigenvalues& found, double share, const char* name) {
  std::vector<double> values = found.real_parts();
  const double largest = largest_modulus(found.numbers());
  const double level = has_negative(found.numbers()) && largest < kInfinity ? share * largest : 0;
  double slight_sum = 0;
  for (const double value : values) slight_sum += value > 0 && value <= level ? value : 0;
  const bool are_zeros = slight_sum <= std::max(level, kProductNoise * largest);
  for (double& value : values) {
    if (std::fabs(value) <= level && (value < 0 || are_zeros)) value = 0;
  }
  return semi_definite(values, 0, name, false);
}

SemiDefinite missing_matrix(const Eigenvalues& found) { return {{}, found.parts.size() / 2, true}; }

SemiDefinite read_sigma(const Argument& sigma, bool may_be_ratio, std::vector<Notice>& notices,
                        Meter& meter) {
  Eigenvalues found = eigenvalues_of(sigma, meter);
  if (found.numbers().has_nan()) return missing_matrix(found);
  if (sigma.is_matrix && (!found.findings.hermitian || has_negative(found.numbers()))) {
    const std::vector<double> entries = without_noise_variables(sigma);
    Argument cleaned = sigma;
    cleaned.values.data = entries.data();
    if (!std::equal(entries.begin(), entries.end(), sigma.values.data))
      found = eigenvalues_of(cleaned, meter);
  }
  if (may_be_ratio && !is_real_by_rounding(found.numbers()))
    throw bad_input(std::string("`") + sigma.name + "` must have real eigenvalues");
  if (!may_be_ratio && !found.findings.hermitian) {
    throw bad_input(std::string("`") + sigma.name +
                    "` must be a symmetric (or Hermitian) matrix, or real eigenvalues");
  }
  if (!found.findings.trusted) notices.push_back(inaccurate_eigenvalues(sigma.name));
  const double rounding = rounding_level(found.numbers().size);
  SemiDefinite matrix = covariance_from(
      found, may_be_ratio ? std::max(rounding, kProductNoise) : rounding, sigma.name);
  // A Spectrum would do this too, but could not be interrupted.
  sort_patiently(matrix.positive, std::less<>(), meter);
  return matrix;
}

// The place of the last digit, as a power of ten, if there are few.
std::optional<int> last_place(double entry) {
  for (int decimals = 0; decimals <= kMostDecimals; ++decimals) {
    const double units = std::fabs(entry) * std::pow(10.0, decimals);
    if (units < 1e12 && std::fabs(units - std::round(units)) <= 4 * kEpsilon<double> * units)
      return -decimals;
  }
  return std::nullopt;
}

// What rounding the entries, to the decimals or the significant digits that they show, can do to an
// eigenvalue. It does nothing to the zeros of a diagonal matrix.
double resolution_of_typing(const Argument& omega) {
  if (!omega.is_matrix) return 0;
  const std::size_t width = omega.values.is_complex ? 2 : 1;
  const auto first_place = [](double x) { return static_cast<int>(std::floor(std::log10(x))); };
  int finest = 0;
  int digits = 0;
  bool is_diagonal = true;
  for (std::size_t i = 0; i < width * omega.values.size; ++i) {
    const double size = std::fabs(omega.values.data[i]);
    if (size == 0) continue;
    const std::optional<int> last = last_place(size);
    if (!last) return 0;
    finest = std::min(finest, *last);
    digits = std::max(digits, first_place(size) - *last);
    is_diagonal = is_diagonal && i / width % (omega.rows + 1) == 0;
  }
  if (is_diagonal || finest > -kFewestDecimals) return 0;
  const int place = std::max(finest, first_place(largest_modulus(omega.values)) - digits);
  return static_cast<double>(omega.rows) * std::pow(10.0, place);
}

}  // namespace

void require_square(std::size_t rows, std::size_t columns, const std::string& name) {
  if (rows != columns) {
    const std::string advice =
        ". If each row holds the eigenvalues of one case, pass `asplit(" + name + ", 1)`";
    throw bad_input("`" + name + "` must be square, but is " + std::to_string(rows) + " x " +
                    std::to_string(columns) + (name == "x" || name == "y" ? advice : ""));
  }
  if (rows == 0) throw bad_input("`" + name + "` is empty: it must have at least one eigenvalue");
}

Notice inaccurate_eigenvalues(const std::string& name) {
  return {Fault::accuracy, "The entries of `" + name +
                               "` differ so much in size that its small eigenvalues may have no "
                               "right digit. They are safe in a symmetric matrix of up to a "
                               "thousand rows."};
}

int SemiDefinite::least_rank() const {
  return static_cast<int>(
      std::count_if(positive.begin(), positive.end(), [&](double x) { return x > resolution; }));
}

std::vector<double> SemiDefinite::at_most(double rank) const {
  std::vector<double> values = positive;
  while (static_cast<double>(values.size()) > std::max<double>(rank, least_rank()))
    values.erase(std::min_element(values.begin(), values.end()));
  return values;
}

void SemiDefinite::require_dimension(const char* name, double wanted) const {
  if (static_cast<double>(dim) == wanted) return;
  throw bad_input(std::string("`") + name + "` has dimension " +
                  text(static_cast<double>(dim), 12) + ", but `dim` is " + text(wanted, 12));
}

SemiDefinite read_covariance(const Argument& sigma, std::vector<Notice>& notices, Meter& meter) {
  return read_sigma(sigma, false, notices, meter);
}

SemiDefinite read_covariance_ratio(const Argument& sigma, std::vector<Notice>& notices,
                                   Meter& meter) {
  return read_sigma(sigma, true, notices, meter);
}

SemiDefinite read_noncentrality(const Argument& omega, Meter& meter) {
  const Eigenvalues found = eigenvalues_of(omega, meter);
  const Numbers values = found.numbers();
  if (values.has_nan()) return missing_matrix(found);
  const double largest = largest_modulus(values);
  const double resolution = resolution_of_typing(omega);
  if (!is_real_by_rounding(values, std::max(std::sqrt(kProductNoise), resolution / largest)) &&
      largest > 0) {
    throw bad_input(std::string("`") + omega.name + "` must have real eigenvalues");
  }
  const bool is_computed = omega.is_matrix || has_negative(values);
  double zero = (is_computed ? kProductNoise : rounding_level(values.size)) * largest;
  const std::vector<double> reals = found.real_parts();
  // As with rounding, an eigenvalue that no such matrix has shows that the typing took its toll.
  if (*std::min_element(reals.begin(), reals.end()) < -zero ||
      !is_real_by_rounding(values, std::sqrt(kProductNoise))) {
    zero = std::max(zero, resolution);
  }
  SemiDefinite matrix = semi_definite(reals, zero, omega.name, true);
  matrix.is_matrix = omega.is_matrix;
  matrix.resolution = resolution;
  return matrix;
}

}  // namespace matpfq
