// Pillai's trace, the Hotelling-Lawley trace and the largest eigenvalue's share, from power series
// in GMP floats. Their constants come from Selberg's integral. Load as laws.cpp is loaded.
// [[Rcpp::plugins(cpp17)]]
#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "big.h"
#include "real.h"

namespace {

constexpr int kMostTerms = 200000;

Real multigamma(const Real& x, int n, double theta) {
  Real product = 1;
  for (int i = 0; i < n; ++i) product *= gamma(x - Real(theta) * i);
  return product;
}

struct Values {
  Real lower;
  Real density;

  Rcpp::NumericVector logs() const { return {as_log(lower), as_log(1 - lower), as_log(density)}; }
};

// With j_0 the density, T j_0 = n j_1 and [(T + p) j_p - (n - p) j_(p+1)]' = rise j_(p-1) - fall
// j_p.
class HotellingSeries {
 public:
  HotellingSeries(int n, const Real& a, const Real& b, double theta)
      : n_(n), power_(n * a - 1), values_(n + 2) {
    for (int p = 0; p <= n; ++p) {
      rise_.emplace_back(p * (a - Real(theta) * (p - 1)));
      fall_.emplace_back(p * (b - 1 - Real(theta) * (n - p)));
    }
    constant_ = multigamma(a + b, n, theta) / multigamma(b, n, theta) / gamma(n * a);
  }

  Values at(double point) {
    double t = std::min(point, 0.125);
    from_zero(t);
    while (t < point) {
      const double next = std::min(point, 1.25 * t);
      step(t, next - t);
      t = next;
    }
    return {lower_, values_[0]};
  }

 private:
  // Adds the terms, and says whether they are negligible beside the largest so far.
  bool add(const Reals& terms, Real& largest) {
    Real size = 0;
    for (int p = 0; p <= n_; ++p) {
      values_[p] += terms[p];
      size = std::max<Real>(size, abs(terms[p] / units_[p]));
    }
    largest = std::max(largest, size);
    return size < largest * small();
  }

  // The term of degree k in j_p has the power power_ + p + k.
  void from_zero(double t) {
    Reals terms(n_ + 2);
    Real largest = 0;
    for (int k = 0; k < kMostTerms; ++k) {
      Reals next(n_ + 2);
      for (int p = 1; p <= n_; ++p) {
        const Real degree = power_ + p + k;
        const Real known =
            t * (degree * terms[p] + fall_[p] * terms[p]) - degree * (n_ - p) * terms[p + 1];
        if (p > 1) next[p] = (t * rise_[p] * next[p - 1] - known) / (p * degree);
        if (p == 1)
          next[1] = k > 0 ? Real(-known / k) : Real(constant_ * power(t, power_ + 1) / n_);
      }
      next[0] = n_ * next[1] / t;
      terms = std::move(next);
      if (k == 0) units_ = terms;
      lower_ += terms[0] * t / (power_ + k + 1);
      if (add(terms, largest)) return;
    }
  }

  void step(double t, double length) {
    Reals terms = units_ = values_;
    Real largest = 1;
    lower_ += terms[0] * length;
    for (int k = 1; k < kMostTerms; ++k) {
      Reals next(n_ + 2);
      for (int p = n_; p > 0; --p) {
        const Real change = (rise_[p] * terms[p - 1] - fall_[p] * terms[p]) / k - terms[p];
        next[p] = (length * change + (n_ - p) * next[p + 1]) / (Real(t) + p);
      }
      next[0] = (n_ * next[1] - length * terms[0]) / t;
      terms = std::move(next);
      lower_ += terms[0] * length / (k + 1);
      if (add(terms, largest)) return;
    }
  }

  int n_;
  Real power_;
  Real constant_;
  Reals rise_;
  Reals fall_;
  Reals values_;
  Reals units_;
  Real lower_ = 0;
};

// The Taylor series of 1F1(a; a + b; tI). With Q the generator of its chain, the states of degree k
// solve (k - Q) m = p m_before.
class Moments {
 public:
  Moments(int n, const Real& a, const Real& b, double theta) : n_(n), states_(n + 1, 1) {
    Real sum = 0;
    for (int p = 0; p <= n; ++p) {
      up_.emplace_back((n - p) * (a - Real(theta) * p));
      down_.emplace_back(p * (b - Real(theta) * (n - p)));
      if (p > 0) states_[p] = states_[p - 1] * up_[p - 1] / down_[p];
      sum += states_[p];
    }
    for (Real& state : states_) state /= sum;
  }

  Big at(double real, double imaginary) {
    const double reach = n_ * std::hypot(real, imaginary);
    std::size_t count = 1;
    for (Real bound = 1; bound > small() || count < reach; ++count) bound = bound * reach / count;
    while (coefficients_.size() < count) extend();
    Big sum;
    const Big t(real, imaginary);
    while (count-- > 0) sum = sum * t + Big(coefficients_[count], 0);
    return sum;
  }

 private:
  void extend() {
    Reals pivots(n_ + 1);
    for (int p = 0; p <= n_; ++p) {
      pivots[p] = coefficients_.size() + up_[p] + down_[p];
      states_[p] *= p;
      if (p == 0) continue;
      pivots[p] -= up_[p - 1] * down_[p] / pivots[p - 1];
      states_[p] += up_[p - 1] * states_[p - 1] / pivots[p - 1];
    }
    Real sum = 0;
    for (int p = n_; p >= 0; --p) {
      if (p < n_) states_[p] += down_[p + 1] * states_[p + 1];
      states_[p] /= pivots[p];
      sum += states_[p];
    }
    coefficients_.push_back(sum);
  }

  int n_;
  Reals up_;
  Reals down_;
  Reals states_;
  Reals coefficients_{1};
};

// Fourier's series of the tilted density, with a period above n. Its terms fall like a power, which
// must be high. It is summed to `digits` beside its first term.
Values pillai_by_fourier(const Real& v, int n, const Real& a, const Real& b, double theta,
                         int digits) {
  Moments moments(n, a, b, theta);
  const auto height = [&](double t) -> Real { return logarithm(abs(moments.at(t, 0).re)) - t * v; };
  const double side = v * (a + b) > n * a ? 1 : -1;
  double tilt = side;
  const auto cancels = [&](double imaginary) {
    return 1.5 * n * (std::hypot(tilt, imaginary) + std::max(0.0, -tilt)) + 300 >
           mpf_get_default_prec();
  };
  while (!cancels(0) && height(std::round(1.1 * tilt + side)) < height(tilt))
    tilt = std::round(1.1 * tilt + side);
  const double spacing = std::floor(1024 * 2 * M_PI / n) / 1024;
  const auto wave = [](const Big& t, const Real& x) {
    const Real size = exponential(-t.re * x);
    return Big(size * by_mpfr(mpfr_cos, t.im * x), -size * by_mpfr(mpfr_sin, t.im * x));
  };
  Real tail = 0;
  Real density = 0;
  const Real least = pow(10.0, -2 * digits) * moments.at(tilt, 0).norm();
  for (int j = 0, quiet = 0; quiet < 2 * n; ++j) {
    if (cancels(j * spacing)) return {-1, -1};
    const Big t(tilt, j * spacing);
    const Big value = moments.at(tilt, j * spacing);
    const Big here = wave(t, v);
    density += (value * here).re * (j > 0 ? 2 : 1);
    tail += (value * (here - wave(t, side > 0 ? n : 0)) / t).re * (j > 0 ? 2 : 1);
    quiet = value.norm() < least ? quiet + 1 : 0;
    Rcpp::checkUserInterrupt();
  }
  const Real period = 2 * by_mpfr(mpfr_acos, -1) / spacing;
  return {side > 0 ? Real(1 - tail / period) : Real(-tail / period), density / period};
}

}  // namespace

// The logarithms of the lower tail, the upper tail and the density.
// [[Rcpp::export]]
Rcpp::NumericVector trace_at(const std::string& family, double point, int dim, double df1,
                             double df2, double beta, int bits) {
  set_precision(bits);
  const double theta = beta / 2;
  const Real a = Real(theta) * df1;
  const Real b = Real(theta) * df2;
  if (family == "hotelling") return HotellingSeries(dim, a, b, theta).at(point).logs();
  return pillai_by_fourier(point, dim, a, b, theta, 17).logs();
}

// The share's lower tail is a density of Pillai's trace, and so is its density. The upper tail is a
// difference, which takes `digits` more.
// [[Rcpp::export]]
Rcpp::NumericVector share_at(double point, int dim, double df, double beta, int digits, int bits) {
  set_precision(bits);
  const double theta = beta / 2;
  const Real a = Real(theta) * df;
  const Real r = 1 + Real(theta) * (dim - 1);
  const Real v = 1 / Real(point);
  const Real unit = multigamma(r, dim, theta) / multigamma(a + r, dim, theta) * gamma(dim * a) *
                    power(point, dim * a - 1);
  const Real lower = pillai_by_fourier(v, dim, a, r, theta, 17 + digits).density;
  const Real rest = pillai_by_fourier(v - 1, dim - 1, a - theta, r + theta, theta, 17).density;
  return Values{unit * lower, unit * dim * a * v * rest}.logs();
}
