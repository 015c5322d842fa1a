#include "matrix/sampler.h"

#include <RcppArmadillo.h>

#include <algorithm>
#include <complex>
#include <vector>

#include "run/failure.h"
#include "run/host.h"

// LAPACK's singular values of a bidiagonal matrix, each to high relative accuracy. R's header for
// it clashes with Armadillo's declarations, and Armadillo has no bidiagonal solver.
extern "C" void F77_NAME(dlasq1)(const int* n, double* diagonal, double* off_diagonal, double* work,
                                 int* info);

namespace matpfq {

namespace {

// Above it, the least singular value of a factor would have under ten digits.
constexpr double kWideCondition = 1e12;

// `singular` is in falling order.
double extreme_square(const arma::vec& singular, const MatrixModel& model) {
  const double value = model.statistic == Statistic::smallest ? singular.back() : singular.front();
  return value * value;
}

double bidiagonal_extreme(arma::vec& diagonal, arma::vec& off_diagonal, const MatrixModel& model) {
  const auto dim = static_cast<int>(diagonal.n_elem);
  arma::vec work(4 * diagonal.n_elem);
  int info = 0;
  F77_CALL(dlasq1)(&dim, diagonal.memptr(), off_diagonal.memptr(), work.memptr(), &info);
  return info == 0 ? extreme_square(diagonal, model) : kNaN;
}

// The length of `count` independent normal numbers of the model's field, each of variance 1.
double normal_length(double count, const MatrixModel& model) {
  return std::sqrt(host::draw_chi_squared(model.beta * count) / model.beta);
}

// Dumitriu and Edelman's bidiagonal model.
double draw_isotropic(const MatrixModel& model) {
  const int dim = model.sigma.rank();
  arma::vec diagonal(dim);
  arma::vec off_diagonal(dim, arma::fill::zeros);
  for (int i = 0; i < dim; ++i) {
    diagonal[i] = normal_length(model.df - i, model);
    if (i + 1 < dim) off_diagonal[i] = normal_length(dim - 1 - i, model);
  }
  return model.sigma.radius() * bidiagonal_extreme(diagonal, off_diagonal, model);
}

// Edelman and Sutton's bidiagonal model of the beta-Jacobi ensemble.
double draw_roy(const MatrixModel& model) {
  const int dim = model.sigma.rank();
  const double theta = model.beta / 2;
  const double first_excess = model.df - dim;
  const double second_excess = model.error_df - dim;
  arma::vec diagonal(dim);
  arma::vec off_diagonal(dim, arma::fill::zeros);
  double link = 0;
  for (int i = 0, k = dim; i < dim; ++i, --k) {
    const double share = host::draw_beta(theta * (first_excess + k), theta * (second_excess + k));
    diagonal[i] = std::sqrt(share * (1 - link));
    if (k == 1) break;
    link = host::draw_beta(theta * (k - 1), theta * (first_excess + second_excess + k));
    off_diagonal[i] = std::sqrt((1 - share) * link);
  }
  return std::min(1.0, bidiagonal_extreme(diagonal, off_diagonal, model));
}

// The diagonal entries are independent.
double draw_trace(const MatrixModel& model) {
  double sum = 0;
  for (const Group& group : model.sigma.groups()) {
    sum += group.value.re.hi * host::draw_chi_squared(model.beta * model.df * group.count) /
           model.beta;
  }
  return sum;
}

// Bartlett's triangular factor. A quaternion z + w j is the complex block (z, w; -w*, z*).
template <class T>
double draw_general(const MatrixModel& model) {
  const std::vector<double> sigma = model.sigma.listed<double>(model.sigma.rank());
  const arma::uword block = model.beta == 4 ? 2 : 1;
  const auto columns =
      static_cast<arma::uword>(std::min<double>(std::ceil(model.df), model.sigma.rank()));
  const auto normal = [&](double scale) {
    const double real = scale * host::draw_normal();
    if constexpr (std::is_same_v<T, double>) {
      return real;
    } else {
      return T(real, scale * host::draw_normal());
    }
  };
  arma::Mat<T> factor(block * sigma.size(), block * columns, arma::fill::zeros);
  for (arma::uword i = 0; i < sigma.size(); ++i) {
    const double root = std::sqrt(sigma[i]);
    const double scale = root / std::sqrt(model.beta);
    for (arma::uword j = 0; j < std::min(i + 1, columns); ++j) {
      const T z = i == j ? T(root * normal_length(model.df - i, model)) : normal(scale);
      factor.at(block * i, block * j) = z;
      if (block == 1) continue;
      const T w = i == j ? T(0) : normal(scale);
      factor.at(2 * i, 2 * j + 1) = w;
      factor.at(2 * i + 1, 2 * j) = -arma::access::alt_conj(w);
      factor.at(2 * i + 1, 2 * j + 1) = arma::access::alt_conj(z);
    }
  }
  arma::vec singular;
  // A singular value is found to the rounding of the largest, so a tiny one is taken from the
  // inverse.
  if (model.statistic == Statistic::smallest && sigma.front() > kWideCondition * sigma.back()) {
    arma::Mat<T> inverse(arma::size(factor), arma::fill::eye);
    // Armadillo's solve would link routines that R's own LAPACK may lack.
    for (arma::uword i = 0; i < factor.n_rows; ++i) {
      for (arma::uword k = 0; k < i; ++k) inverse.row(i) -= factor.at(i, k) * inverse.row(k);
      inverse.row(i) /= factor.at(i, i);
    }
    return arma::svd(singular, inverse) ? std::pow(singular.front(), -2) : kNaN;
  }
  return arma::svd(singular, factor) ? extreme_square(singular, model) : kNaN;
}

struct Sampler {
  double (*draw)(const MatrixModel&);
  Cost cost;  // of one draw
};

Sampler sampler_for(const MatrixModel& model) {
  const double dim = model.sigma.rank();
  if (model.statistic == Statistic::trace) {
    return {draw_trace, {100.0 * static_cast<double>(model.sigma.groups().size()), 0}};
  }
  const Cost bidiagonal{300 * dim + 30 * dim * dim, 48 * dim};
  if (model.statistic == Statistic::roy) return {draw_roy, bidiagonal};
  if (model.sigma.groups().size() == 1) return {draw_isotropic, bidiagonal};
  const Cost dense{2000 + 4 * std::pow(model.beta * dim, 3), 16 * std::pow(model.beta * dim, 2)};
  if (model.beta == 1) return {draw_general<double>, dense};
  if (model.beta == 2 || model.beta == 4) return {draw_general<std::complex<double>>, dense};
  throw Failure(Fault::input,
                "With a `Sigma` that is not a multiple of the identity, this sampler needs `beta` "
                "to be 1, 2 or 4.");
}

}  // namespace

void draw_sample(const MatrixModel& model, double* draws, int count, Meter& meter) {
  if (!(model.beta * std::max(model.df, model.error_df) * model.sigma.rank() < 1e300)) {
    throw Failure(Fault::too_large, "The job is too large: `beta` times `df` overflows.");
  }
  const Sampler sampler = sampler_for(model);
  if (!meter.allows(sampler.cost))
    meter.refuse(sampler.cost, "the dimension is too high for one draw");
  for (int i = 0; i < count; ++i) {
    meter.set_batch_position(i, count);
    draws[i] = sampler.draw(model);
    meter.spend(sampler.cost.work);
  }
}

}  // namespace matpfq
