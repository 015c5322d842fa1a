// The eigenvalues of a Hermitian matrix whose variables differ in scale, to relative accuracy. The
// matrix is factored as G J G*, with J a diagonal of signs, and Jacobi's rotations make the columns
// of G orthogonal (Demmel and Veselic 1992; Slapnicar 2003). Neither step mixes a small variable's
// digits with a large one's rounding.
#ifndef MATPFQ_MATRIX_GRADED_H
#define MATPFQ_MATRIX_GRADED_H

#include <RcppArmadillo.h>

#include <cmath>
#include <complex>
#include <vector>

#include "matrix/eigenvalues.h"

namespace matpfq {

template <class T>
class GradedEigenvalues {
 public:
  // `rank` limits the nonzero eigenvalues.
  GradedEigenvalues(arma::Mat<T> matrix, arma::uword rank, Meter& meter)
      : rest_(std::move(matrix)),
        origins_(arma::diagmat(arma::Col<T>(arma::sqrt(arma::abs(rest_.diag())) * T(1)))),
        subtracted_(arma::size(rest_), arma::fill::zeros),
        meter_(meter) {
    while (columns_.size() < rank && eliminate(rank - columns_.size())) drop_noise();
    for (int sweep = 0, rotations = 1; rotations > 0 && sweep < kMostSweeps; ++sweep) {
      rotations = 0;
      for (std::size_t j = 1; j < columns_.size(); ++j) {
        for (std::size_t i = 0; i < j; ++i) rotations += static_cast<int>(rotate(i, j));
        meter_.spend(4.0 * static_cast<double>(j * rest_.n_rows));
      }
    }
  }

  static double work(arma::uword dim, arma::uword rank) {
    return 40.0 * dim * dim * rank * sizeof(T) / sizeof(double);
  }

  arma::vec rising() const {
    arma::vec values(rest_.n_rows, arma::fill::zeros);
    for (std::size_t j = 0; j < columns_.size(); ++j) values[j] = signs_[j] * square(j);
    return arma::sort(values);
  }

  // Calls visit(eigenvalue, unit eigenvector) for those that are not zero.
  template <class Visit>
  void for_each_axis(const Visit& visit) const {
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      visit(signs_[j] * square(j), arma::Col<T>(columns_[j] / std::sqrt(square(j))));
    }
  }

 private:
  static constexpr int kMostSweeps = 60;  // convergence is quadratic, and takes under ten
  // Bunch and Parlett's: the diagonal is passed over if it is below this share of the largest
  // entry.
  static constexpr double kPivotShare = 0.64;

  double square(std::size_t j) const { return std::real(arma::cdot(columns_[j], columns_[j])); }

  // Takes one variable out of the rest, or the two whose entry is the largest.
  bool eliminate(arma::uword room) {
    const arma::mat sizes = arma::abs(rest_);
    const double largest = sizes.max();
    if (!(largest > 0)) return false;
    arma::uvec pivots{sizes.diag().index_max()};
    if (sizes.diag().max() < kPivotShare * largest && room > 1) {
      pivots = {sizes.index_max() % sizes.n_rows, sizes.index_max() / sizes.n_rows};
    }
    const arma::Mat<T> block = rest_(pivots, pivots) / largest;
    const arma::Mat<T> columns = rest_.cols(pivots);
    arma::vec weights;
    arma::Mat<T> axes;
    if (!arma::eig_sym(weights, axes, arma::Mat<T>(arma::symmatu(block))) ||
        arma::any(weights == 0))
      return false;
    for (arma::uword k = 0; k < pivots.n_elem; ++k) {
      columns_.push_back(columns * axes.col(k) / std::sqrt(std::fabs(weights[k])) /
                         std::sqrt(largest));
      signs_.push_back(std::copysign(1.0, weights[k]));
    }
    const arma::Mat<T> multipliers = inverse_of(block) * (columns.t() / largest);
    rest_ -= columns * multipliers;
    subtracted_ += arma::abs(columns) * arma::abs(multipliers);
    origins_ -= arma::Mat<T>(origins_.cols(pivots)) * multipliers;
    for (const arma::uword pivot : pivots) drop(pivot);
    meter_.spend(15.0 * rest_.n_elem);
    return true;
  }

  // By the formula, which keeps each entry's digits.
  static arma::Mat<T> inverse_of(const arma::Mat<T>& block) {
    if (block.n_rows == 1) return 1.0 / block;
    const arma::Mat<T> adjugate{{block(1, 1), -block(0, 1)}, {-block(1, 0), block(0, 0)}};
    return adjugate / (block(0, 0) * block(1, 1) - block(0, 1) * block(1, 0));
  }

  // What is left of a variable is noise if it is below the rounding of those that it was made of.
  void drop_noise() {
    const arma::vec scales = arma::sqrt(arma::sum(arma::square(arma::abs(origins_)))).t();
    const double level = rounding_level(rest_.n_rows);
    for (arma::uword j = 0; j < rest_.n_cols; ++j) {
      if (arma::all(arma::abs(rest_.col(j)) <= level * (scales * scales[j] + subtracted_.col(j))))
        drop(j);
    }
  }

  void drop(arma::uword j) {
    rest_.col(j).zeros();
    rest_.row(j).zeros();
  }

  // A plane rotation for equal signs, and a hyperbolic one otherwise. Returns whether one was
  // needed.
  bool rotate(std::size_t i, std::size_t j) {
    const T product = arma::cdot(columns_[j], columns_[i]);
    const double overlap = std::abs(product);
    const double first = square(i);
    const double second = square(j);
    if (!(overlap > rounding_level(rest_.n_rows) * std::sqrt(first) * std::sqrt(second)))
      return false;
    const double sign = signs_[i] * signs_[j];
    const double slope = (second - sign * first) / overlap / 2;
    const double root =
        sign > 0 ? std::hypot(slope, 1) : std::sqrt(slope - 1) * std::sqrt(slope + 1);
    const double tangent = 1 / (slope + std::copysign(root, slope));
    const double cosine = 1 / std::sqrt(1 + sign * tangent * tangent);
    if (!std::isfinite(cosine)) return false;
    const T phase = product / overlap;
    for (arma::uword k = 0; k < rest_.n_rows; ++k) {
      const T u = columns_[i][k];
      const T v = columns_[j][k] * phase;
      columns_[i][k] = (u - v * tangent) * cosine;
      columns_[j][k] = (v + u * (sign * tangent)) * cosine;
    }
    return true;
  }

  arma::Mat<T> rest_;
  arma::Mat<T> origins_;  // each column: what is left of a variable, in the scaled given ones
  arma::mat subtracted_;  // the moduli of all that was taken from each entry
  Meter& meter_;
  std::vector<arma::Col<T>> columns_;
  std::vector<double> signs_;
};

}  // namespace matpfq

#endif
