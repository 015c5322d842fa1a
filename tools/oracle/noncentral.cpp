// The laws with a noncentrality of any rank, in GMP floats. At beta = 2 James's joint density is a
// determinant, and Andreief's identity integrates it. The Hotelling-Lawley trace at any beta takes
// Taylor steps of its system, in other states than the package's. Load as laws.cpp is loaded.
// [[Rcpp::plugins(cpp17)]]
#include <cmath>
#include <map>
#include <string>
#include <utility>

#include "weights.h"

namespace {

// Row i holds the series in y of 0F1(s; omega_i y), or with c above 0 of 1F1(c; s; omega_i y). An
// omega that has come before takes a derivative.
Matrix james_rows(const std::vector<double>& omega, const Real& s, const Real& c, int terms) {
  std::map<double, int> seen;
  Matrix rows;
  for (const double value : omega) {
    const int order = seen[value]++;
    Reals& row = rows.emplace_back(terms, 0);
    row[order] = 1;
    for (int k = order; k + 1 < terms; ++k)
      row[k + 1] = row[k] * value * (c > 0 ? Real(c + k) : Real(1)) / ((s + k) * (k + 1 - order));
  }
  return rows;
}

Real mass_of(const Matrix& rows, const Weight& weight, const Real& s) {
  const int n = static_cast<int>(rows.size());
  const Reals moments = weight.integrals(s, static_cast<int>(rows[0].size()) + n);
  return absolute_determinant(n, [&](int i, int j) {
    Real sum = 0;
    for (std::size_t k = 0; k < rows[i].size(); ++k) sum += rows[i][k] * moments[k + j];
    return sum;
  });
}

void add_product(Reals& sum, const Reals& first, const Reals& second, int sign) {
  for (std::size_t i = 0; i < sum.size(); ++i) {
    const Real factor = sign * first[i];
    for (std::size_t j = 0; i + j < sum.size() && factor != 0; ++j)
      sum[i + j] += factor * second[j];
  }
}

// Below 1, the law of the trace is a convolution of the entries. Their Laplace transforms are
// series in 1 / t, whose determinant is expanded by minors. Returns the mass and the density.
std::pair<Real, Real> pillai_mass(const Matrix& rows, const Real& v, const Real& s, const Real& b,
                                  int terms) {
  const int n = static_cast<int>(rows.size());
  Reals weight{1};
  for (int k = 0; k + 1 < terms; ++k) weight.push_back(weight[k] * (k + 1 - b) / (k + 1));
  Matrix minors(1 << n, Reals(terms, 0));
  minors[0][0] = 1;
  for (int i = 0; i < n; ++i) {
    Reals plain(terms, 0);
    add_product(plain, weight, rows[i], 1);
    for (int j = 0; j < n; ++j) {
      Reals entry = plain;
      Real factor = gamma(s + j);
      for (int k = 0; k < terms; factor *= s + j + k++) entry[k] *= factor;
      for (int taken = 0; taken < 1 << n; ++taken) {
        if (__builtin_popcount(taken) != i || (taken >> j & 1) != 0) continue;
        const int sign = __builtin_popcount(taken >> j) % 2 == 0 ? 1 : -1;
        add_product(minors[taken | 1 << j], minors[taken], entry, sign);
      }
    }
  }
  const Real first = n * s + n * (n - 1) / 2;
  Real factor = power(v, first) / gamma(first + 1);
  Real mass = 0;
  Real density = 0;
  for (int k = 0; k < terms; factor *= v / (first + ++k)) {
    mass += factor * minors.back()[k];
    density += factor * minors.back()[k] * (first + k) / v;
  }
  return {abs(mass), abs(density)};
}

// [(T + B) g]' = A g, on states that give each site a class of 0, 1 or 2. The density is that of
// all 1. Off its diagonal, B moves a site out of class 1, and A moves one into it.
class HotellingSteps {
 public:
  HotellingSteps(const std::vector<double>& omega, const Real& a, const Real& b, double theta)
      : n_(static_cast<int>(omega.size())), power_(n_ * a) {
    const int states = static_cast<int>(std::pow(3, n_));
    const Real r = 1 + Real(theta) * (n_ - 1);
    for (int s = 0; s < states; ++s) {
      int counts[3]{};
      for (int i = 0, rest = s; i < n_; ++i, rest /= 3) ++counts[rest % 3];
      Row row{n_ - counts[2], counts[1], {}, {}};
      row.right.emplace_back(
          s, counts[1] * (r - 1 - Real(theta) * (counts[1] - 1)) + (n_ - counts[1]) * (1 - b));
      for (int i = 0, place = 1; i < n_; ++i, place *= 3) {
        const int own = s / place % 3;
        if (own != 1) row.right.emplace_back(s + (1 - own) * place, 1);
        if (own == 1) row.left.emplace_back(s - place, -Real(theta) * omega[i]);
        if (own == 1) row.left.emplace_back(s + place, r - a - b - Real(theta) * counts[2]);
      }
      rows_.push_back(std::move(row));
      order_.push_back(s);
    }
    std::sort(order_.begin(), order_.end(),
              [&](int s, int t) { return rows_[s].ones < rows_[t].ones; });
    constant_ = 1 / gamma(power_);
    for (int i = 0; i < n_; ++i) {
      constant_ *= gamma(a + b - Real(theta) * i) / gamma(b - Real(theta) * i) *
                   exponential(-Real(theta) * omega[i]);
    }
  }

  std::pair<Real, Real> at(double point) {
    double t = std::min(point, 0.125);
    from_zero(t);
    while (t < point) {
      const double next = std::min(point, 1.25 * t);
      step(t, Real(next) - t);
      t = next;
    }
    return {lower_, values_[rows_.size() / 2]};
  }

 private:
  using Entries = std::vector<std::pair<int, Real>>;
  struct Row {
    int own;  // of B
    int ones;
    Entries left;
    Entries right;
  };

  static Real sum_of(const Entries& entries, const Reals& values) {
    Real sum = 0;
    for (const auto& [column, weight] : entries) sum += weight * values[column];
    return sum;
  }

  // Solves (t + B) g = factor (A last / degree - last). At t = 0 the last state is `free`.
  Reals next_terms(double t, const Reals& last, const Real& degree, const Real& factor,
                   int free) const {
    Reals next(rows_.size(), 0);
    for (const int s : order_) {
      const Row& row = rows_[s];
      const Real known =
          factor * (sum_of(row.right, last) / degree - last[s]) - sum_of(row.left, next);
      next[s] = t + row.own > 0 ? Real(known / (Real(t) + row.own)) : Real(free);
    }
    return next;
  }

  // Adds the terms, and says whether they are negligible beside the largest so far.
  bool add(const Reals& terms, Real& largest) {
    Real size = 0;
    for (std::size_t s = 0; s < terms.size(); ++s) {
      values_[s] += terms[s];
      size = std::max<Real>(size, abs(terms[s]));
    }
    largest = std::max(largest, size);
    Rcpp::checkUserInterrupt();
    return size < largest * small();
  }

  // B has a null vector, of which each term takes so much that the next one exists.
  void from_zero(double t) {
    const std::size_t middle = rows_.size() / 2;
    values_.assign(rows_.size(), 0);
    const Reals null = next_terms(0, values_, 1, 0, 1);
    Reals terms = values_;
    Real largest = 0;
    for (int k = 0;; ++k) {
      const Real degree = power_ + k;
      if (k > 0) terms = next_terms(0, terms, degree - 1, t, 0);
      const Real share = k > 0 ? Real(sum_of(rows_.back().right, terms) / k)
                               : Real(constant_ * power(t, power_ - 1) / null[middle]);
      for (std::size_t s = 0; s < terms.size(); ++s) terms[s] += share * null[s];
      lower_ += terms[middle] * t / degree;
      if (add(terms, largest)) return;
    }
  }

  void step(double t, const Real& length) {
    Reals terms = values_;
    Real largest = 0;
    lower_ += terms[rows_.size() / 2] * length;
    for (int k = 1;; ++k) {
      terms = next_terms(t, terms, k, length, 0);
      lower_ += terms[rows_.size() / 2] * length / (k + 1);
      if (add(terms, largest)) return;
    }
  }

  int n_;
  Real power_;
  Real constant_;
  std::vector<Row> rows_;
  std::vector<int> order_;
  Reals values_;
  Real lower_ = 0;
};

std::pair<Real, Real> by_determinant(const std::string& family, const Real& x,
                                     const std::vector<double>& omega, double df1, double df2,
                                     int bits) {
  const int n = static_cast<int>(omega.size());
  const Real s = Real(df1) - n + 1;
  const Real b = family == "wishart_max" ? Real(0) : Real(Real(df2) - n + 1);
  const double largest = *std::max_element(omega.begin(), omega.end());
  const int terms = static_cast<int>(largest + std::sqrt(1.5 * bits * largest)) + bits / 2;
  const Matrix rows = james_rows(omega, s, b > 0 ? Real(Real(df1) + b) : b, terms);
  const Real whole = mass_of(rows, {x, Side::all, b}, s);
  if (whole == 0) return {-1, -1};
  if (family == "pillai") {
    const auto [mass, density] = pillai_mass(rows, x, s, b, bits / 2);
    return {mass / whole, density / whole};
  }
  const Real lower = mass_of(rows, {x, Side::below, b}, s);
  const Real step = x * small(4);
  return {lower / whole, (lower - mass_of(rows, {x - step, Side::below, b}, s)) / (step * whole)};
}

}  // namespace

// The logarithms of the lower tail, the upper tail and the density. `omega` has its zeros, and df1
// is above its length less 1. All but the Hotelling-Lawley trace need beta = 2.
// [[Rcpp::export]]
Rcpp::NumericVector noncentral_at(const std::string& family, double point,
                                  const std::vector<double>& omega, double df1, double df2,
                                  double beta, int bits) {
  set_precision(bits);
  const double theta = beta / 2;
  const auto [lower, density] =
      family == "hotelling"
          ? HotellingSteps(omega, Real(theta) * df1, Real(theta) * df2, theta).at(point)
          : by_determinant(family, point, omega, df1, df2, bits);
  return {as_log(lower), as_log(1 - lower), as_log(density)};
}
