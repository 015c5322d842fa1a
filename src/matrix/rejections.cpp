#include "matrix/rejections.h"

#include <algorithm>
#include <numeric>

#include "run/costs.h"
#include "run/host.h"

namespace matpfq {

namespace {

using Table = std::vector<std::vector<double>>;

double first_products(const std::vector<double>& one, const std::vector<double>& other, int count) {
  return std::inner_product(one.begin(), one.begin() + count, other.begin(), 0.0);
}

// H = G G', where G is a square of normal numbers, which takes the shifts, beside Bartlett's factor
// of the other degrees of freedom. E = L L', where L has normal scores in place of its diagonal.
class Draw {
 public:
  Draw(int dim, double df1)
      : dim_(dim),
        df1_(df1),
        width_(dim + static_cast<int>(std::min<double>(dim, df1 - dim))),
        hypothesis_(dim, std::vector<double>(width_)),
        ratio_(hypothesis_),
        error_(dim, std::vector<double>(dim)),
        factor_(error_) {}

  void renew() {
    for (int i = 0; i < dim_; ++i) {
      for (int j = 0; j < std::min(width_, dim_ + i); ++j) hypothesis_[i][j] = host::draw_normal();
      if (dim_ + i < width_)
        hypothesis_[i][dim_ + i] = std::sqrt(host::draw_chi_squared(df1_ - dim_ - i));
      for (int j = 0; j <= i; ++j) error_[i][j] = host::draw_normal();
    }
  }

  bool is_rejected(RootTest test, const Design& design) {
    find_ratio(design);
    if (test == RootTest::roy) return !factorise(design.critical, -1);
    double trace = 0;
    if (test == RootTest::hotelling) {
      for (const std::vector<double>& row : ratio_) trace += first_products(row, row, width_);
      return trace > design.critical;
    }
    return !factorise(1, 1) || dim_ - inverse_trace() > design.critical;
  }

 private:
  // Y = L^-1 G, so that Y Y' has the eigenvalues of H E^-1.
  void find_ratio(const Design& design) {
    for (int i = 0; i < dim_; ++i) {
      std::vector<double>& row = ratio_[i];
      row = hypothesis_[i];
      row[i] += design.shifts[i];
      for (int k = 0; k < i; ++k) {
        for (int j = 0; j < width_; ++j) row[j] -= error_[i][k] * ratio_[k][j];
      }
      const std::vector<double>& quantiles = design.diagonal[i];
      const double share = std::clamp((error_[i][i] / kWidestScore + 1) / 2, 0.0, 1 - 1e-9);
      const double place = share * static_cast<double>(quantiles.size() - 1);
      const auto k = static_cast<std::size_t>(place);
      const double inverse =
          1 / (quantiles[k] + (place - static_cast<double>(k)) * (quantiles[k + 1] - quantiles[k]));
      for (double& entry : row) entry *= inverse;
    }
  }

  // Cholesky's factor of shift I + sign Y Y', if that is positive definite.
  bool factorise(double shift, double sign) {
    for (int i = 0; i < dim_; ++i) {
      for (int j = 0; j <= i; ++j) {
        const double entry = sign * first_products(ratio_[i], ratio_[j], width_) -
                             first_products(factor_[i], factor_[j], j);
        if (j == i && !(entry + shift > 0)) return false;
        factor_[i][j] = j < i ? entry / factor_[j][j] : std::sqrt(entry + shift);
      }
    }
    return true;
  }

  // Of that matrix. It overwrites Y.
  double inverse_trace() {
    std::vector<double>& column = ratio_[0];
    double trace = 0;
    for (int j = 0; j < dim_; ++j) {
      for (int i = j; i < dim_; ++i) {
        double entry = i == j ? 1 : 0;
        for (int k = j; k < i; ++k) entry -= factor_[i][k] * column[k];
        column[i] = entry / factor_[i][i];
        trace += column[i] * column[i];
      }
    }
    return trace;
  }

  int dim_;
  double df1_;
  int width_;
  Table hypothesis_;
  Table ratio_;
  Table error_;
  Table factor_;
};

}  // namespace

std::vector<double> rejected_shares(RootTest test, int dim, double df1,
                                    const std::vector<Design>& designs, int draws, Meter& meter) {
  const double each = 2.0 * dim * dim * dim;
  const double work = costs::kVariate * dim * dim + each * static_cast<double>(designs.size());
  const Meter::Budget budget(meter);
  meter.require({work * draws, 0}, "there are too many roots or sizes for a simulated power");
  Draw draw(dim, df1);
  std::vector<double> shares(designs.size());
  for (int i = 0; i < draws; ++i) {
    draw.renew();
    for (std::size_t k = 0; k < designs.size(); ++k)
      shares[k] += draw.is_rejected(test, designs[k]) ? 1 : 0;
    meter.set_position("draw", i, draws);
    meter.spend(work);
  }
  for (double& share : shares) share /= draws;
  return shares;
}

}  // namespace matpfq
