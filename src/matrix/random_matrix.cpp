#include "matrix/random_matrix.h"

#include <array>
#include <numeric>
#include <utility>

#include "run/costs.h"
#include "run/failure.h"
#include "run/host.h"

namespace matpfq {

namespace {

// R's rbeta takes a logarithm near 0 times the sum of the shapes, and is off by their rounding.
constexpr double kLargestBetaShape = 1e9;
// Lanczos's process takes about this many products for each cube root of the dimension.
constexpr double kUsualProducts = 30;

// The length of `count` independent normal numbers of the field, each of variance 1.
double normal_length(double count, double beta) {
  return std::sqrt(host::draw_chi_squared(beta * count) / beta);
}

// A matrix of reals, complex numbers or quaternions, as a real one. Each entry is the block of
// beta rows that multiplies by it, so every singular value occurs beta times.
class FieldMatrix {
 public:
  FieldMatrix(std::size_t rows, std::size_t columns, double beta)
      : beta_(static_cast<std::size_t>(beta)),
        rows_(beta_ * rows),
        columns_(beta_ * columns),
        entries_(rows_ * columns_),
        ends_(rows_) {}

  std::size_t columns() const { return columns_; }
  double* row(std::size_t i) { return &entries_[i * columns_]; }

  // A real mean, plus a normal number with this standard deviation. A row is drawn from the left.
  void draw(std::size_t i, std::size_t j, double mean, double deviation) {
    // The product of the units c and d is this sign times the unit c xor d.
    constexpr std::array<std::array<double, 4>, 4> kSigns{
        {{1, 1, 1, 1}, {1, -1, 1, -1}, {1, -1, -1, 1}, {1, 1, -1, -1}}};
    const double scale = deviation / std::sqrt(static_cast<double>(beta_));
    for (std::size_t c = 0; c < beta_; ++c) {
      const double part = (c == 0 ? mean : 0) + (scale > 0 ? scale * host::draw_normal() : 0);
      for (std::size_t d = 0; d < beta_; ++d)
        row(beta_ * i + (c ^ d))[beta_ * j + d] = kSigns[c][d] * part;
      ends_[beta_ * i + c] = beta_ * (j + 1);
    }
  }

  void multiply(std::vector<double>& vector, bool is_transposed, Meter& meter) {
    product_.assign(is_transposed ? columns_ : rows_, 0);
    for (std::size_t i = 0; i < rows_; ++i) {
      if (is_transposed) {
        add_row(i, ends_[i], vector[i], product_);
      } else {
        product_[i] = dot_row(i, ends_[i], vector);
      }
      meter.spend(static_cast<double>(ends_[i]));
    }
    vector.swap(product_);
  }

  // For a lower triangular matrix.
  void solve(std::vector<double>& vector, bool is_transposed, Meter& meter) {
    for (std::size_t k = 0; k < rows_; ++k) {
      const std::size_t i = is_transposed ? rows_ - 1 - k : k;
      vector[i] = (vector[i] - (is_transposed ? 0 : dot_row(i, i, vector))) / row(i)[i];
      if (is_transposed) add_row(i, i, -vector[i], vector);
      meter.spend(static_cast<double>(i));
    }
  }

 private:
  double dot_row(std::size_t i, std::size_t end, const std::vector<double>& vector) {
    return std::inner_product(row(i), row(i) + end, vector.begin(), 0.0);
  }
  void add_row(std::size_t i, std::size_t end, double factor, std::vector<double>& vector) {
    const double* const own = row(i);
    for (std::size_t j = 0; j < end; ++j) vector[j] += factor * own[j];
  }

  std::size_t beta_;
  std::size_t rows_;
  std::size_t columns_;
  std::vector<double> entries_;    // by rows
  std::vector<std::size_t> ends_;  // of each row's nonzero entries
  std::vector<double> product_;
};

// Bartlett's lower triangular factor of a Wishart matrix, over the root of `unit`.
FieldMatrix bartlett_factor(const Spectrum& covariance, double unit, double df, double beta,
                            Meter& meter) {
  const std::vector<double> sigma = covariance.listed<double>(covariance.rank());
  const auto columns = static_cast<std::size_t>(std::min<double>(std::ceil(df), covariance.rank()));
  FieldMatrix factor(sigma.size(), columns, beta);
  for (std::size_t i = 0; i < sigma.size(); ++i) {
    const double root = std::sqrt(sigma[i]) / std::sqrt(unit);
    for (std::size_t j = 0; j < std::min(i, columns); ++j) factor.draw(i, j, 0, root);
    if (i < columns) factor.draw(i, i, root * normal_length(df - static_cast<double>(i), beta), 0);
    meter.spend(costs::kVariate * beta * static_cast<double>(std::min(i + 1, columns)));
  }
  return factor;
}

FieldMatrix error_factor(int dim, double df, double beta, Meter& meter) {
  return bartlett_factor(identity_spectrum(dim), 1, df, beta, meter);
}

// A full column for each mean, and then Bartlett's factor of the other degrees of freedom.
FieldMatrix shifted_factor(int dim, double df, const Spectrum& omega, double beta, Meter& meter) {
  const std::vector<double> means = omega.listed<double>(omega.rank());
  const std::size_t rank = means.size();
  const double rest = df - omega.rank();
  const std::size_t columns =
      rank + static_cast<std::size_t>(std::min<double>(std::ceil(rest), dim));
  FieldMatrix factor(dim, columns, beta);
  for (std::size_t i = 0; i < static_cast<std::size_t>(dim); ++i) {
    for (std::size_t j = 0; j < std::min(rank + i, columns); ++j)
      factor.draw(i, j, i == j && j < rank ? std::sqrt(means[i]) : 0, 1);
    if (rank + i < columns)
      factor.draw(i, rank + i, normal_length(rest - static_cast<double>(i), beta), 0);
    meter.spend(costs::kVariate * beta * static_cast<double>(columns));
  }
  return factor;
}

// The largest eigenvalue of H, over E if there is one.
double largest_ratio(FieldMatrix& hypothesis, FieldMatrix* error, Meter& meter) {
  const auto product = [&](std::vector<double>& vector, bool is_transposed) {
    if (error != nullptr && is_transposed) error->solve(vector, true, meter);
    hypothesis.multiply(vector, is_transposed, meter);
    if (error != nullptr && !is_transposed) error->solve(vector, false, meter);
  };
  return std::pow(largest_singular_value(product, hypothesis.columns(), meter), 2);
}

// Householder's reflections fold the rows of H's factor into the triangular one of E, which becomes
// that of H + E. Returns the logarithm of the ratio of their determinants.
double fold(FieldMatrix hypothesis, FieldMatrix& error, Meter& meter) {
  const std::size_t size = hypothesis.columns();
  double log = 0;
  for (std::size_t i = 0; i < error.columns(); ++i) {
    const double* const own = hypothesis.row(i);
    const double square = std::inner_product(own, own + size, own, 0.0);
    const double diagonal = error.row(i)[i];
    log += std::log1p(square / diagonal / diagonal);
    const double length = error.row(i)[i] = std::hypot(diagonal, std::sqrt(square));
    const double lead = diagonal + length;
    for (std::size_t k = i + 1; k < error.columns(); ++k) {
      double* const other = hypothesis.row(k);
      double& entry = error.row(k)[i];
      const double part = std::inner_product(own, own + size, other, lead * entry) / length / lead;
      for (std::size_t j = 0; j < size; ++j) other[j] -= part * own[j];
      entry = part * lead - entry;
      meter.spend(2.0 * static_cast<double>(size));
    }
  }
  return log;
}

// Dumitriu and Edelman's bidiagonal model. Its first entry is the length of the first variable.
std::vector<double> draw_laguerre_entries(const MatrixModel& model, double ncp, Meter& meter) {
  std::vector<double> entries;
  entries.reserve(2 * static_cast<std::size_t>(model.dim()));
  for (int i = 0; i < model.dim(); ++i) {
    entries.push_back(
        normal_length(i == 0 ? draw_shifted_df(model, ncp) : model.df - i, model.beta));
    if (i + 1 < model.dim()) entries.push_back(normal_length(model.dim() - 1 - i, model.beta));
    meter.spend(2 * costs::kVariate);
  }
  return entries;
}

double draw_isotropic(const MatrixModel& model, int k, double ncp, Meter& meter) {
  const double value =
      bidiagonal_singular_value(draw_laguerre_entries(model, ncp, meter), k, meter);
  return model.sigma.radius() * (value * value);
}

// The side that is likely to be small is the one drawn.
Share draw_share(double first, double second) {
  const bool is_turned = first > second && first + second <= kLargestBetaShape;
  const double drawn = is_turned ? draw_beta(second, first) : draw_beta(first, second);
  return is_turned ? Share{1 - drawn, drawn} : Share{drawn, 1 - drawn};
}

}  // namespace

double draw_extra_df(double ncp) { return ncp > 0 ? 2 * host::draw_poisson(ncp / 2) : 0; }

double draw_shifted_df(const MatrixModel& model, double ncp) {
  return model.df + draw_extra_df(model.beta * ncp) / model.beta;
}

double draw_beta(double first, double second) {
  if (first + second <= kLargestBetaShape) return host::draw_beta(first, second);
  const double own = host::draw_chi_squared(2 * first);
  return own / (own + host::draw_chi_squared(2 * second));
}

double draw_beta_product(int rows, double df, double beta,
                         const std::function<double(int row)>& second_shape, Meter& meter) {
  double product = 1;
  for (int row = 0; row < rows; ++row) {
    const double shape = second_shape(row);
    if (shape > 0) product *= draw_beta(beta / 2 * (df - row), shape);
    meter.spend(costs::kVariate);
  }
  return product;
}

std::vector<Share> draw_canonical_moments(const MatrixModel& model, double ncp, Meter& meter) {
  const int dim = model.dim();
  const double theta = model.beta / 2;
  const double first_excess = model.df - dim;
  const double second_excess = model.error_df - dim;
  std::vector<Share> moments;
  moments.reserve(2 * static_cast<std::size_t>(dim));
  for (int k = dim; k > 0; --k) {
    const double first = k == dim ? draw_shifted_df(model, ncp) : first_excess + k;
    moments.push_back(draw_share(theta * first, theta * (second_excess + k)));
    if (k > 1)
      moments.push_back(draw_share(theta * (k - 1), theta * (first_excess + second_excess + k)));
    meter.spend(2 * costs::kVariate);
  }
  return moments;
}

std::vector<double> jacobi_entries(const std::vector<Share>& moments) {
  std::vector<double> entries(moments.size());
  for (std::size_t i = 0; i < moments.size(); ++i)
    entries[i] = std::sqrt(moments[i].part * (i > 0 ? moments[i - 1].rest : 1));
  return entries;
}

void require_drawable(const MatrixModel& model, double most_ncp) {
  if (!(model.beta * std::max({model.df, model.error_df, most_ncp}) * model.dim() < 1e300))
    throw too_large("`beta` times `df` or the noncentrality overflows");
}

Cost bidiagonal_cost(const MatrixModel& model) {
  return {5 * costs::kVariate * model.dim(), 16.0 * model.dim()};
}

Cost dense_cost(double dim, double beta) {
  const double entries = beta * dim * beta * dim;
  return {entries * (costs::kVariate + kUsualProducts * std::cbrt(dim)), 16 * entries};
}

Cost general_cost(const MatrixModel& model) {
  if (!has_field(model.beta)) {
    throw bad_input(
        "With a `Sigma` that is not a multiple of the identity, this sampler needs `beta` to be 1, "
        "2 or 4: no other has a matrix model");
  }
  return dense_cost(model.dim(), model.beta);
}

// The least singular value is that of the inverse, since each is found to the rounding of the
// largest.
double draw_eigenvalue(const MatrixModel& model, int k, double ncp, Meter& meter) {
  if (model.is_isotropic()) return draw_isotropic(model, k, ncp, meter);
  const bool is_largest = k == 1;
  const double unit = is_largest ? model.sigma.radius() : model.sigma.groups().back().value.re.hi;
  FieldMatrix factor = bartlett_factor(model.sigma, unit, model.df, model.beta, meter);
  const auto product = [&](std::vector<double>& vector, bool is_transposed) {
    is_largest ? factor.multiply(vector, is_transposed, meter)
               : factor.solve(vector, is_transposed, meter);
  };
  const double value = largest_singular_value(product, factor.columns(), meter);
  return is_largest ? unit * (value * value) : unit / (value * value);
}

double draw_condition(const MatrixModel& model, Meter& meter) {
  const std::vector<double> entries = draw_laguerre_entries(model, 0, meter);
  const double ratio = bidiagonal_singular_value(entries, 1, meter) /
                       bidiagonal_singular_value(entries, model.dim(), meter);
  return std::fmax(1.0, ratio * ratio);
}

// Where every entry underflows, one of them is far above the others.
double draw_largest_share(const MatrixModel& model, Meter& meter) {
  std::vector<double> entries = draw_laguerre_entries(model, 0, meter);
  const double trace = std::inner_product(entries.begin(), entries.end(), entries.begin(), 0.0);
  if (trace == 0) return 1;
  const double value = bidiagonal_singular_value(std::move(entries), 1, meter);
  return std::clamp(value * value / trace, 1.0 / model.dim(), 1.0);
}

double draw_largest_ratio(const MatrixModel& model, Meter& meter) {
  const double unit = model.sigma.radius();
  FieldMatrix hypothesis = bartlett_factor(model.sigma, unit, model.df, model.beta, meter);
  FieldMatrix error = error_factor(model.dim(), model.error_df, model.beta, meter);
  return unit * largest_ratio(hypothesis, &error, meter);
}

double draw_log_determinant_ratio(const Spectrum& omega, double error_df, double beta,
                                  Meter& meter) {
  FieldMatrix hypothesis = shifted_factor(omega.rank(), omega.rank(), omega, beta, meter);
  FieldMatrix error = error_factor(omega.rank(), error_df, beta, meter);
  return fold(std::move(hypothesis), error, meter) / beta;
}

bool has_shifted_model(const MatrixModel& model, const Spectrum& omega) {
  const double rest = model.df - omega.rank();
  return has_field(model.beta) && (rest > model.dim() - 1 || rest == std::floor(rest));
}

// A trace is the squared norm of H's factor over that of E, or of H + E.
double draw_shifted(const MatrixModel& model, const Spectrum& omega, ShiftedStatistic statistic,
                    Meter& meter) {
  FieldMatrix hypothesis = shifted_factor(model.dim(), model.df, omega, model.beta, meter);
  if (statistic == ShiftedStatistic::largest)
    return model.sigma.radius() * largest_ratio(hypothesis, nullptr, meter);
  FieldMatrix error = error_factor(model.dim(), model.error_df, model.beta, meter);
  if (statistic == ShiftedStatistic::roy)
    return 1 / (1 + 1 / largest_ratio(hypothesis, &error, meter));
  if (statistic == ShiftedStatistic::pillai) fold(hypothesis, error, meter);
  double trace = 0;
  std::vector<double> column(error.columns());
  for (std::size_t j = 0; j < hypothesis.columns(); j += static_cast<std::size_t>(model.beta)) {
    for (std::size_t i = 0; i < column.size(); ++i) column[i] = hypothesis.row(i)[j];
    error.solve(column, false, meter);
    trace = std::inner_product(column.begin(), column.end(), column.begin(), trace);
  }
  return std::fmin(trace, statistic == ShiftedStatistic::pillai ? model.dim() : kInfinity);
}

}  // namespace matpfq
