#include "matrix/sampler.h"

#include <RcppArmadillo.h>

#include <algorithm>
#include <complex>
#include <numeric>
#include <string>
#include <vector>

#include "run/failure.h"
#include "run/host.h"
#include "run/costs.h"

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

// A noncentral chi-square is a central one with this many more degrees of freedom.
double extra_df(double ncp) { return ncp > 0 ? 2 * host::draw_poisson(ncp / 2) : 0; }

// The degrees of freedom of a variable whose mean has the squared length ncp.
double shifted_df(double ncp, const MatrixModel& model) {
  return model.df + extra_df(model.beta * ncp) / model.beta;
}

// Dumitriu and Edelman's bidiagonal model. Here and in the next, the first entry is the length of
// the first variable.
double draw_isotropic(const MatrixModel& model, double ncp) {
  const int dim = model.sigma.rank();
  arma::vec diagonal(dim);
  arma::vec off_diagonal(dim, arma::fill::zeros);
  for (int i = 0; i < dim; ++i) {
    diagonal[i] = normal_length(i == 0 ? shifted_df(ncp, model) : model.df - i, model);
    if (i + 1 < dim) off_diagonal[i] = normal_length(dim - 1 - i, model);
  }
  return model.sigma.radius() * bidiagonal_extreme(diagonal, off_diagonal, model);
}

// Edelman and Sutton's bidiagonal model of the beta-Jacobi ensemble.
double draw_roy(const MatrixModel& model, double ncp) {
  const int dim = model.sigma.rank();
  const double theta = model.beta / 2;
  const double first_excess = model.df - dim;
  const double second_excess = model.error_df - dim;
  arma::vec diagonal(dim);
  arma::vec off_diagonal(dim, arma::fill::zeros);
  double link = 0;
  for (int i = 0, k = dim; i < dim; ++i, --k) {
    const double first = i == 0 ? shifted_df(ncp, model) : first_excess + k;
    const double share = host::draw_beta(theta * first, theta * (second_excess + k));
    diagonal[i] = std::sqrt(share * (1 - link));
    if (k == 1) break;
    link = host::draw_beta(theta * (k - 1), theta * (first_excess + second_excess + k));
    off_diagonal[i] = std::sqrt((1 - share) * link);
  }
  const double root = std::min(1.0, bidiagonal_extreme(diagonal, off_diagonal, model));
  const double scale = model.sigma.radius();
  return scale == 1 ? root : scale * root / (scale * root + (1 - root));
}

// Matrices over the model's field. A quaternion z + w j is the complex block (z, w; -w*, z*).
template <class T>
class FieldMatrix {
 public:
  FieldMatrix(arma::uword rows, arma::uword columns, const MatrixModel& model)
      : block_(model.beta == 4 ? 2 : 1),
        root_beta_(std::sqrt(model.beta)),
        entries_(block_ * rows, block_ * columns, arma::fill::zeros) {}

  const arma::Mat<T>& entries() const { return entries_; }

  // A real mean, plus a normal number with this standard deviation.
  void draw(arma::uword i, arma::uword j, double mean, double deviation) {
    const T z = mean + normal(deviation);
    entries_.at(block_ * i, block_ * j) = z;
    if (block_ == 1) return;
    const T w = normal(deviation);
    entries_.at(2 * i, 2 * j + 1) = w;
    entries_.at(2 * i + 1, 2 * j) = -arma::access::alt_conj(w);
    entries_.at(2 * i + 1, 2 * j + 1) = arma::access::alt_conj(z);
  }

 private:
  T normal(double deviation) const {
    if (deviation == 0) return T(0);
    const double scale = deviation / root_beta_;
    const double real = scale * host::draw_normal();
    if constexpr (std::is_same_v<T, double>) {
      return real;
    } else {
      return T(real, scale * host::draw_normal());
    }
  }

  arma::uword block_;
  double root_beta_;
  arma::Mat<T> entries_;
};

// Bartlett's lower triangular factor of a Wishart matrix.
template <class T>
arma::Mat<T> bartlett_factor(const Spectrum& covariance, double df, const MatrixModel& model) {
  const std::vector<double> sigma = covariance.listed<double>(covariance.rank());
  const auto columns = static_cast<arma::uword>(std::min<double>(std::ceil(df), covariance.rank()));
  FieldMatrix<T> factor(sigma.size(), columns, model);
  for (arma::uword i = 0; i < sigma.size(); ++i) {
    const double root = std::sqrt(sigma[i]);
    for (arma::uword j = 0; j < std::min(i, columns); ++j) factor.draw(i, j, 0, root);
    if (i < columns) factor.draw(i, i, root * normal_length(df - i, model), 0);
  }
  return factor.entries();
}

// Armadillo's solve would link routines that R's own LAPACK may lack.
template <class T>
arma::Mat<T> solve_lower(const arma::Mat<T>& lower, arma::Mat<T> right) {
  for (arma::uword i = 0; i < lower.n_rows; ++i) {
    for (arma::uword k = 0; k < i; ++k) right.row(i) -= lower.at(i, k) * right.row(k);
    right.row(i) /= lower.at(i, i);
  }
  return right;
}

template <class T>
double draw_general(const MatrixModel& model, double /*ncp*/) {
  const arma::Mat<T> factor = bartlett_factor<T>(model.sigma, model.df, model);
  arma::vec singular;
  if (model.statistic == Statistic::roy) {
    const arma::Mat<T> error =
        bartlett_factor<T>(identity_spectrum(model.sigma.rank()), model.error_df, model);
    // With next to no degrees of freedom, the error's factor can be singular.
    return arma::svd(singular, solve_lower(error, factor))
               ? 1 / (1 + std::pow(singular.front(), -2))
               : 1;
  }
  // A singular value is found to the rounding of the largest, so a tiny one is taken from the
  // inverse.
  if (model.statistic == Statistic::smallest &&
      model.sigma.radius() > kWideCondition * model.sigma.groups().back().value.re.hi) {
    const arma::Mat<T> inverse =
        solve_lower(factor, arma::Mat<T>(arma::size(factor), arma::fill::eye));
    return arma::svd(singular, inverse) ? std::pow(singular.front(), -2) : kNaN;
  }
  return arma::svd(singular, factor) ? extreme_square(singular, model) : kNaN;
}

// Wilks' lambda is a product of independent beta variables, one for each row. This is that product,
// where the first `rows` have `first_df` for the hypothesis.
double beta_product(const MatrixModel& model, int rows, double first_df) {
  const double theta = model.beta / 2;
  double product = 1;
  for (int i = 0; i < model.sigma.rank(); ++i) {
    const double df = i < rows ? first_df : model.df;
    if (df > 0) product *= host::draw_beta(theta * (model.error_df - i), theta * df);
  }
  return product;
}

double draw_wilks(const MatrixModel& model, double /*ncp*/) {
  return beta_product(model, 1, shifted_df(model.omega.radius(), model));
}

// With a noncentrality of rank m, m degrees of freedom in m rows hold all the means. They are
// tested last, against the error and the rest of the hypothesis.
template <class T>
double draw_general_wilks(const MatrixModel& model, double /*ncp*/) {
  const int rank = model.omega.rank();
  const std::vector<double> omega = model.omega.listed<double>(rank);
  FieldMatrix<T> hypothesis(rank, rank, model);
  for (int i = 0; i < rank; ++i) {
    for (int j = 0; j < rank; ++j) hypothesis.draw(i, j, i == j ? std::sqrt(omega[i]) : 0, 1);
  }
  const double rest = model.df - rank;
  const arma::Mat<T> error =
      bartlett_factor<T>(identity_spectrum(rank), model.error_df + rest, model);
  arma::vec singular;
  if (!arma::svd(singular, solve_lower(error, hypothesis.entries()))) return 0;
  double log = 0;
  for (const double value : singular) log -= std::log1p(value * value);
  return std::exp(model.beta == 4 ? log / 2 : log) * beta_product(model, rank, rest);
}

struct Sampler {
  double (*draw)(const MatrixModel&, double ncp);
  Cost cost;  // of one draw
};

Sampler sampler_for(const MatrixModel& model) {
  const bool is_wilks = model.statistic == Statistic::wilks;
  const double dim = model.sigma.rank();
  if (is_wilks && model.omega.rank() <= 1) return {draw_wilks, {costs::kVariate * dim, 0}};
  if (!is_wilks && model.is_isotropic()) {
    return {model.statistic == Statistic::roy ? draw_roy : draw_isotropic,
            {3 * costs::kVariate * dim + 30 * dim * dim, 48 * dim}};
  }
  if (model.beta != 1 && model.beta != 2 && model.beta != 4) {
    throw Failure(Fault::input,
                  std::string("With ") +
                      (is_wilks ? "an `Omega` of rank 2 or more"
                                : "a `Sigma` that is not a multiple of the identity") +
                      ", this sampler needs `beta` to be 1, 2 or 4: no other has a matrix model.");
  }
  if (is_wilks && model.df < model.omega.rank()) {
    throw Failure(
        Fault::input,
        "This sampler needs `df1` to be at least the rank of `Omega`: no less has a matrix model.");
  }
  const double size = model.beta * (is_wilks ? model.omega.rank() : dim);
  const Cost dense{2000 + costs::kVariate * dim + 4 * std::pow(size, 3), 32 * size * size};
  using Number = std::complex<double>;
  if (is_wilks)
    return {model.beta == 1 ? draw_general_wilks<double> : draw_general_wilks<Number>, dense};
  return {model.beta == 1 ? draw_general<double> : draw_general<Number>, dense};
}

template <class Draw>
void repeat(const Draw& draw, const Cost& cost, double* draws, int count, Meter& meter) {
  meter.require(cost, "the dimension is too high for one draw");
  for (int i = 0; i < count; ++i) {
    meter.set_batch_position(i, count);
    draws[i] = draw(i);
    meter.spend(cost.work);
  }
}

}  // namespace

void draw_sample(const MatrixModel& model, double* draws, int count, Meter& meter) {
  const double most_ncp =
      std::accumulate(model.ncp.begin(), model.ncp.end(), model.omega.radius(),
                      [](double most, double ncp) { return std::max(most, ncp); });
  if (!(model.beta * std::max({model.df, model.error_df, most_ncp}) * model.sigma.rank() < 1e300)) {
    throw too_large("`beta` times `df` or the noncentrality overflows");
  }
  if (model.statistic == Statistic::trace)
    return draw_sample(model.trace_form(), model.beta, draws, count, meter);
  const Sampler sampler = sampler_for(model);
  const auto draw = [&](int i) {
    return sampler.draw(model, model.ncp.empty() ? 0 : model.ncp[i % model.ncp.size()]);
  };
  repeat(draw, sampler.cost, draws, count, meter);
}

void draw_sample(const QuadraticForm& form, double divisor, double* draws, int count,
                 Meter& meter) {
  const auto draw = [&](int /*i*/) {
    double sum = 0;
    for (const ChiSquare& square : form) {
      sum += square.weight * host::draw_chi_squared(square.df + extra_df(square.ncp)) / divisor;
    }
    return sum;
  };
  repeat(draw, {costs::kVariate * static_cast<double>(form.size()), 0}, draws, count, meter);
}

}  // namespace matpfq
