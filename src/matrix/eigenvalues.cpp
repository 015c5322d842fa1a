#include "matrix/eigenvalues.h"

#include <RcppArmadillo.h>

#include <algorithm>
#include <limits>

#include "run/failure.h"

namespace matpfq {

namespace {

// A skew part this small changes a symmetric function of the eigenvalues in the second order only.
constexpr double kAsymmetry = 1e-8;

template <class T>
bool is_hermitian(const arma::Mat<T>& matrix) {
  double largest = 0;
  double skew = 0;
  for (arma::uword j = 0; j < matrix.n_cols; ++j) {
    for (arma::uword i = 0; i <= j; ++i) {
      largest = std::max(largest, std::abs(matrix.at(i, j)));
      skew = std::max(skew, std::abs(matrix.at(i, j) - std::conj(matrix.at(j, i))));
    }
  }
  return skew <= kAsymmetry * largest;
}

void check_solved(bool solved) {
  if (!solved) {
    throw Failure(Fault::input, "A matrix's eigenvalues were not found.");
  }
}

// In rising order. LAPACK's overhead would dominate a batch of 2 x 2 matrices.
template <class T>
arma::vec hermitian_eigenvalues(const arma::Mat<T>& matrix) {
  if (matrix.is_diagmat()) return arma::sort(arma::real(matrix.diag()));
  if (matrix.n_rows == 2) {
    const double first = std::real(matrix.at(0, 0));
    const double second = std::real(matrix.at(1, 1));
    const double off = std::abs(matrix.at(0, 1) / 2.0 + std::conj(matrix.at(1, 0)) / 2.0);
    const double half_gap = std::fabs(first / 2 - second / 2);
    const double move =
        off * (off / (half_gap + std::hypot(half_gap, off) + std::numeric_limits<double>::min()));
    return {std::min(first, second) - move, std::max(first, second) + move};
  }
  arma::vec values;
  check_solved(arma::eig_sym(values, arma::Mat<T>(matrix / 2.0 + matrix.t() / 2.0)));
  return values;
}

// What rounding can do to an eigenvalue.
double noise_level(double largest, arma::uword dim) {
  const double level =
      4 * static_cast<double>(dim) * std::numeric_limits<double>::epsilon() * largest;
  return std::isfinite(level) ? level : 0;
}

// Zeroes the eigenvalues that are noise, and gives those that differ by noise their mean.
void clean(arma::vec& rising) {
  const double noise = noise_level(std::max(-rising.front(), rising.back()), rising.n_elem);
  rising.clean(noise);
  for (double *begin = rising.begin(), *end = begin; begin != rising.end(); begin = end) {
    double excess = 0;
    for (++end; end != rising.end() && *end - *begin <= noise; ++end) excess += *end - *begin;
    std::fill(begin, end, *begin + excess / static_cast<double>(end - begin));
  }
}

// Fills one column of `out` for each matrix; returns whether all were Hermitian.
template <class T>
bool fill_columns(T* entries, arma::cx_mat& out, const std::string& name, Meter& meter) {
  const arma::uword dim = out.n_rows;
  bool all_hermitian = true;
  for (arma::uword i = 0; i < out.n_cols; ++i) {
    const arma::Mat<T> matrix(entries + static_cast<std::size_t>(i) * dim * dim, dim, dim, false,
                              true);
    if (matrix.has_nan()) {
      out.col(i).fill(kNaN);
      continue;
    }
    const bool hermitian = is_hermitian(matrix);
    const double cube = std::pow(static_cast<double>(dim), matrix.is_diagmat() ? 2 : 3);
    const Cost cost{500 + cube * (hermitian ? 1 : 8) * sizeof(T) / sizeof(double), 0};
    meter.begin_job();
    if (!meter.allows(cost)) {
      meter.refuse(cost, "`" + name + "` is a large matrix; pass its eigenvalues");
    }
    if (hermitian) {
      arma::vec values = hermitian_eigenvalues(matrix);
      clean(values);
      std::copy(values.begin(), values.end(), out.colptr(i));
    } else {
      arma::cx_vec values = arma::conv_to<arma::cx_vec>::from(arma::Col<T>(matrix.diag()));
      if (!matrix.is_diagmat()) check_solved(arma::eig_gen(values, matrix));
      const double noise = noise_level(arma::abs(values).max(), dim);
      values.transform([noise](std::complex<double> z) { return std::abs(z) <= noise ? 0.0 : z; });
      out.col(i) = values;
    }
    all_hermitian = all_hermitian && hermitian;
    meter.spend(cost.work);
  }
  return all_hermitian;
}

}  // namespace

template <class T>
bool find_eigenvalues(const Matrices<T>& matrices, std::complex<double>* out, Meter& meter) {
  arma::cx_mat columns(out, matrices.dim, matrices.count, false, true);
  return fill_columns(matrices.entries, columns, matrices.name, meter);
}

template bool find_eigenvalues(const Matrices<double>&, std::complex<double>*, Meter&);
template bool find_eigenvalues(const Matrices<std::complex<double>>&, std::complex<double>*,
                               Meter&);

}  // namespace matpfq
