// LAPACK finds eigenvalues to the rounding of the largest. That is enough unless they are far apart
// and the variables differ in scale. Then the rank is read from the matrix with its scales divided
// out, so that it does not depend on them, and the small eigenvalues are found again.
#include "matrix/eigenvalues.h"

#define RCPP_NO_MODULES
#include <RcppArmadillo.h>

#include <algorithm>
#include <array>
#include <limits>

#include "matrix/graded.h"
#include "matrix/lapack.h"
#include "run/failure.h"

namespace matpfq {

namespace {

// A skew part this small changes a symmetric function of the eigenvalues in the second order only.
constexpr double kAsymmetry = 1e-8;
// An eigenvalue within this factor of the largest has eleven digits or more from LAPACK.
constexpr double kNarrowSpread = 1e4;
// From this dimension on, finding them again takes a second, and nine digits will do.
constexpr arma::uword kManyVariables = 300;
// With variances within this factor, LAPACK loses little that the entries determine.
constexpr double kEvenScales = 30;
// Eigenvalues further apart than this are never merged, since the square of it shows.
constexpr double kWidestTie = 1e-6;
// The relative error at which eigenvalues are no longer trusted.
constexpr double kTrusted = 1e-9;

// Each pair is judged by its own two variables.
template <class T>
bool is_hermitian(const arma::Mat<T>& matrix) {
  for (arma::uword j = 0; j < matrix.n_cols; ++j) {
    for (arma::uword i = 0; i <= j; ++i) {
      const double skew = std::abs(matrix.at(i, j) - std::conj(matrix.at(j, i)));
      if (skew == 0) continue;
      const double scale =
          std::sqrt(std::abs(matrix.at(i, i))) * std::sqrt(std::abs(matrix.at(j, j)));
      if (skew > kAsymmetry * std::max(scale, std::abs(matrix.at(i, j)))) return false;
    }
  }
  return true;
}

void check_solved(bool solved) {
  if (!solved) throw Failure(Fault::input, "A matrix's eigenvalues were not found.");
}

// Of a 2 x 2 matrix, in rising order. LAPACK's overhead would dominate a batch of those.
std::array<double, 2> eigenvalue_pair(double first, double second, double off) {
  const double half_gap = std::fabs(first / 2 - second / 2);
  const double move = off * (off / (half_gap + modulus(Complex<double>(half_gap, off)) +
                                    std::numeric_limits<double>::min()));
  return {std::min(first, second) - move, std::max(first, second) + move};
}

// Whether a real symmetric 2 x 2 matrix has eigenvalues that need no cleaning. If so they are
// written.
template <class T>
bool is_plain_pair(const T* entries, std::complex<double>* out) {
  if constexpr (std::is_same_v<T, double>) {
    const auto [low, high] = eigenvalue_pair(entries[0], entries[3], std::fabs(entries[1]));
    const auto [least, most] = std::minmax({std::fabs(low), std::fabs(high)});
    out[0] = low;
    out[1] = high;
    return entries[1] == entries[2] && !std::isnan(entries[0] + entries[3]) &&
           least * kNarrowSpread >= most && high - low > kWidestTie * most;
  }
  return false;
}

// In rising order.
template <class T>
arma::vec absolute_eigenvalues(const arma::Mat<T>& matrix) {
  if (matrix.n_rows == 2) {
    const auto [low, high] =
        eigenvalue_pair(std::real(matrix.at(0, 0)), std::real(matrix.at(1, 1)),
                        std::abs(matrix.at(0, 1) / 2.0 + std::conj(matrix.at(1, 0)) / 2.0));
    return {low, high};
  }
  arma::vec values;
  check_solved(arma::eig_sym(values, arma::Mat<T>(matrix / 2.0 + matrix.t() / 2.0)));
  return values;
}

// Divides rows and columns until the largest entry of each is about 1 (Ruiz's iteration). Starting
// from the diagonal makes a covariance matrix a correlation matrix at once. Returns the divisors of
// the rows, which for a Hermitian matrix are those of the columns.
template <class T>
arma::vec equilibrate(arma::Mat<T>& matrix) {
  constexpr int kRounds = 12;  // each halves the exponents
  const auto root = [](arma::vec sizes) -> arma::vec { return arma::sqrt(sizes.replace(0, 1)); };
  const arma::vec floor = arma::vec(arma::max(arma::abs(matrix), 1)) * 1e-290;  // against overflow
  arma::vec rows =
      root(arma::max(arma::vec(arma::abs(matrix.diag())), floor) % (arma::abs(matrix.diag()) > 0));
  arma::vec columns = rows;
  arma::vec scales(matrix.n_rows, arma::fill::ones);
  for (int round = 0; round < kRounds; ++round) {
    for (arma::uword j = 0; j < matrix.n_cols; ++j) {
      for (arma::uword i = 0; i < matrix.n_rows; ++i) matrix.at(i, j) /= rows[i] * columns[j];
    }
    scales %= rows;
    const arma::mat sizes =
        arma::clamp(arma::mat(arma::abs(matrix)), 0, std::numeric_limits<double>::max());
    rows = root(arma::max(sizes, 1));
    columns = root(arma::max(sizes, 0).t());
    if (std::max(rows.max(), columns.max()) < 2 && std::min(rows.min(), columns.min()) > 0.5) break;
  }
  return scales;
}

double noise_in(const arma::vec& sizes) {
  const double noise = rounding_level(sizes.n_elem) * sizes.max();
  return std::isfinite(noise) ? noise : 0;
}

// Gives their mean to eigenvalues that differ by both less than `noise` and less than `share`.
void merge_ties(arma::vec& rising, double noise, double share) {
  for (double *begin = rising.begin(), *end = begin; begin != rising.end(); begin = end) {
    const double reach = std::min(noise, share * std::fabs(*begin));
    double excess = 0;
    for (++end; end != rising.end() && *end - *begin <= reach; ++end) excess += *end - *begin;
    std::fill(begin, end, *begin + excess / static_cast<double>(end - begin));
  }
}

struct Scaling {
  bool is_even;
  arma::uword rank;
  double tie = kWidestTie;  // what rounding the entries can do to an eigenvalue, relative to itself
};

// A zero on the diagonal gives its variable no scale. The entries then speak for themselves, and
// the elimination finds the rank.
template <class T>
Scaling scaling_of(arma::Mat<T> matrix, const arma::vec& sizes) {
  const arma::mat entries = arma::abs(matrix);
  if (arma::any(entries.diag() == 0 && arma::max(entries, 1) > 0)) {
    const bool is_even = entries.max() < kEvenScales * arma::nonzeros(entries).min();
    return {is_even, is_even ? arma::accu(sizes > noise_in(sizes)) : sizes.n_elem};
  }
  const arma::vec scales = equilibrate(matrix);
  check_solved(matrix.is_finite());
  const arma::vec scaled = arma::abs(absolute_eigenvalues(matrix));
  const arma::vec kept = scaled(arma::find(scaled > noise_in(scaled)));
  return {scales.max() < std::sqrt(kEvenScales) * scales.min(), kept.n_elem,
          std::min(kWidestTie, noise_in(scaled) / kept.min())};
}

// Returns false if the small eigenvalues may be wrong, because the matrix is too large to mend
// them.
template <class T>
bool hermitian_eigenvalues(const arma::Mat<T>& matrix, arma::vec& values, Meter& meter) {
  if (matrix.is_diagmat()) {
    values = arma::sort(arma::real(matrix.diag()));
    return true;
  }
  values = absolute_eigenvalues(matrix);
  const arma::vec sizes = arma::abs(values);
  const arma::vec variances = arma::abs(matrix.diag());
  const double noise = noise_in(sizes);
  const double spread =
      matrix.n_rows < kManyVariables ? kNarrowSpread : kTrusted / kEpsilon<double>;
  const bool is_regular =
      variances.max() < kEvenScales * variances.min() && sizes.min() > kEvenScales * noise;
  if (sizes.min() * spread >= sizes.max() || is_regular || noise == 0) {
    merge_ties(values, noise, kWidestTie);
    return true;
  }
  const arma::Mat<T> symmetric = matrix / 2.0 + matrix.t() / 2.0;
  const Scaling scaling = scaling_of(symmetric, sizes);
  const arma::uvec order = arma::sort_index(sizes, "descend");
  const bool is_known = scaling.is_even || sizes[order[scaling.rank - 1]] * spread > sizes.max();
  const double work = GradedEigenvalues<T>::work(matrix.n_rows, scaling.rank);
  if (!is_known && meter.allows({work, 0})) {
    values = GradedEigenvalues<T>(symmetric, scaling.rank, meter).rising();
    merge_ties(values, noise, scaling.tie);
    return true;
  }
  values(order.tail(order.n_elem - scaling.rank)).zeros();
  merge_ties(values, noise, kWidestTie);
  return is_known;
}

// The QR algorithm usually keeps small eigenvalues if the large variables come first. Whether it
// did shows in their product. Returns false if it did not.
template <class T>
bool general_eigenvalues(const arma::Mat<T>& matrix, arma::cx_vec& values) {
  values = arma::conv_to<arma::cx_vec>::from(arma::Col<T>(matrix.diag()));
  if (matrix.is_trimatu() || matrix.is_trimatl()) return true;
  const arma::mat entries = arma::abs(matrix);
  const arma::uvec large_first = arma::stable_sort_index(
      arma::vec(arma::max(arma::sqrt(entries) % arma::sqrt(entries.t()), 1)), "descend");
  arma::Mat<T> ordered = matrix(large_first, large_first);
  check_solved(
      lapack_eigenvalues(ordered.memptr(), static_cast<int>(ordered.n_rows), values.memptr()));
  const arma::vec sizes = arma::abs(values);
  const double noise = noise_in(sizes);
  if (sizes.min() * kNarrowSpread > sizes.max() || noise == 0) return true;

  arma::Mat<T> scaled = matrix;
  const arma::vec row_scales = equilibrate(scaled);
  arma::vec singular;
  check_solved(scaled.is_finite() && arma::svd(singular, scaled));
  const arma::uword nullity = arma::accu(singular <= noise_in(singular));
  const arma::uvec rising = arma::sort_index(sizes);
  for (const arma::uword i : arma::uvec(rising.head(nullity))) {
    if (sizes[i] <= noise) values[i] = 0;
  }
  // A singular matrix has no product to check.
  if (nullity > 0)
    return noise < kTrusted || sizes[rising[nullity]] * kTrusted > sizes.max() * kEpsilon<double>;
  double log_determinant = arma::accu(arma::log(singular));
  for (arma::uword j = 0; j < matrix.n_cols; ++j) {
    const arma::uword i = arma::abs(scaled.col(j)).index_max();
    log_determinant += std::log(row_scales[j]) + std::log(entries(i, j) / std::abs(scaled(i, j))) -
                       std::log(row_scales[i]);
  }
  return std::fabs(arma::accu(arma::log(sizes)) - log_determinant) <
         kTrusted + noise_in(singular) / singular.min();
}

template <class T>
Findings eigenvalues_in(const T* entries, std::size_t dim, std::size_t count,
                        const std::string& name, std::complex<double>* out, Meter& meter) {
  Findings findings;
  for (std::size_t i = 0; i < count; ++i, out += dim) {
    if (dim == 2 && is_plain_pair(entries + 4 * i, out)) continue;
    const arma::Mat<T> matrix(const_cast<T*>(entries) + i * dim * dim, dim, dim, false, true);
    if (matrix.has_nan()) {
      std::fill(out, out + dim, kNaN);
      continue;
    }
    const bool hermitian = is_hermitian(matrix);
    const double cube = std::pow(static_cast<double>(dim), matrix.is_diagmat() ? 2 : 3);
    const Cost cost{500 + cube * (hermitian ? 1 : 8) * sizeof(T) / sizeof(double), 0};
    const Meter::Budget budget(meter);
    if (!meter.allows(cost))
      meter.refuse(cost, "`" + name + "` is a large matrix; pass its eigenvalues");
    meter.spend(cost.work);
    if (hermitian) {
      arma::vec values;
      if (!hermitian_eigenvalues(matrix, values, meter)) findings.trusted = false;
      std::copy(values.begin(), values.end(), out);
    } else {
      arma::cx_vec values;
      if (!general_eigenvalues(matrix, values)) findings.trusted = false;
      std::copy(values.begin(), values.end(), out);
      findings.hermitian = false;
    }
  }
  return findings;
}

}  // namespace

Findings find_eigenvalues(const Numbers& entries, std::size_t dim, const std::string& name,
                          double* out, Meter& meter) {
  using Number = std::complex<double>;
  const std::size_t count = entries.size / dim / dim;
  auto* const values = reinterpret_cast<Number*>(out);
  if (!entries.is_complex) return eigenvalues_in(entries.data, dim, count, name, values, meter);
  return eigenvalues_in(reinterpret_cast<const Number*>(entries.data), dim, count, name, values,
                        meter);
}

// The image of the eigenvalue nearest to zero is taken as a base, so that null vectors are not
// needed.
template <class T>
void with_same_axes(const T* entries, std::size_t dim, const double* values, const double* images,
                    T* out, Meter& meter) {
  const arma::Mat<T> given(entries, dim, dim);
  const arma::Mat<T> matrix = given / 2.0 + given.t() / 2.0;
  const arma::vec rising(values, dim);
  const arma::vec sizes = arma::abs(rising);
  const arma::vec variances = arma::abs(matrix.diag());
  const arma::uword rank = arma::accu(sizes > 0);
  const double base = images[sizes.index_min()];
  std::fill_n(out, dim * dim, T(0));
  const auto add = [&](const T* axis, double image) {
    for (std::size_t j = 0; j < dim; ++j) {
      for (std::size_t i = 0; i < dim; ++i) {
        T product = axis[i];
        if constexpr (std::is_same_v<T, double>)
          product *= axis[j];
        else
          product *= std::conj(axis[j]);
        out[j * dim + i] += product * (image - base);
      }
    }
    meter.spend(static_cast<double>(dim * dim));
  };
  const Meter::Budget budget(meter);
  if (sizes.min() * kNarrowSpread < sizes.max() &&
      variances.max() >= kEvenScales * variances.min() &&
      meter.allows({GradedEigenvalues<T>::work(dim, rank), 0})) {
    GradedEigenvalues<T>(matrix, rank, meter)
        .for_each_axis([&](double value, const arma::Col<T>& axis) {
          add(axis.memptr(), images[arma::vec(arma::abs(rising - value)).index_min()]);
        });
  } else {
    arma::vec again;
    arma::Mat<T> axes;
    check_solved(arma::eig_sym(again, axes, matrix));
    for (std::size_t k = 0; k < dim; ++k) add(axes.colptr(k), images[k]);
  }
  for (std::size_t i = 0; i < dim; ++i) out[i * dim + i] += base;
}

template void with_same_axes(const double*, std::size_t, const double*, const double*, double*,
                             Meter&);
template void with_same_axes(const std::complex<double>*, std::size_t, const double*, const double*,
                             std::complex<double>*, Meter&);

}  // namespace matpfq
