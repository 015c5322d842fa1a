// Values of whole series in GMP floats of any length, for the accuracy sweep. Load with
// Rcpp::sourceCpp(), after PKG_LIBS is set to "-lgmpxx -lgmp". Each function returns log F.
// [[Rcpp::plugins(cpp17)]]
#include <Rcpp.h>
#include <gmpxx.h>

#include <cmath>
#include <complex>
#include <vector>

namespace {

struct Big {
  mpf_class re;
  mpf_class im;

  Big(double real = 0, double imaginary = 0) : re(real), im(imaginary) {}
  Big(const mpf_class& real, const mpf_class& imaginary) : re(real), im(imaginary) {}

  Big operator+(const Big& z) const { return {re + z.re, im + z.im}; }
  Big operator-(const Big& z) const { return {re - z.re, im - z.im}; }
  Big operator*(const Big& z) const { return {re * z.re - im * z.im, re * z.im + im * z.re}; }
  Big operator/(const Big& z) const {
    const mpf_class norm = z.norm();
    return {(re * z.re + im * z.im) / norm, (im * z.re - re * z.im) / norm};
  }
  mpf_class norm() const { return re * re + im * im; }
};

using Bigs = std::vector<Big>;
using Matrix = std::vector<Bigs>;

Bigs from_r(const Rcpp::ComplexVector& values) {
  Bigs result;
  for (const Rcomplex z : values) result.emplace_back(z.r, z.i);
  return result;
}

Bigs shifted(Bigs values, double shift) {
  for (Big& value : values) value = value + shift;
  return values;
}

// The real part comes in two pieces, so that a large logarithm keeps its last digits.
Rcpp::NumericVector logarithm(const Big& z) {
  const mpf_class norm = z.norm();
  if (norm == 0) return {R_NegInf, 0, 0};
  long exponent = 0;
  const double mantissa = mpf_get_d_2exp(&exponent, norm.get_mpf_t());
  const mpf_class size = sqrt(norm);
  return {static_cast<double>(exponent) / 2, std::log(mantissa) / 2,
          std::atan2(mpf_class(z.im / size).get_d(), mpf_class(z.re / size).get_d())};
}

// A sum ends when 30 terms in a row are negligible, and not before `least_degree`.
class Accumulator {
 public:
  Accumulator(double least_degree, double bits) : least_degree_(least_degree) {
    mpf_div_2exp(negligible_.get_mpf_t(), negligible_.get_mpf_t(),
                 static_cast<mp_bitcnt_t>(2 * bits));
  }

  bool add(const Big& term) {
    sum_ = sum_ + term;
    quiet_ = term.norm() <= negligible_ * sum_.norm() ? quiet_ + 1 : 0;
    if (++degree_ % 256 == 0) Rcpp::checkUserInterrupt();
    return quiet_ < 30 || degree_ < least_degree_;
  }
  const Big& sum() const { return sum_; }

 private:
  Big sum_;
  mpf_class negligible_ = 1;
  double least_degree_;
  int degree_ = 0;
  int quiet_ = 0;
};

Big classical(const Bigs& a, const Bigs& b, const Big& x, double least_degree, double bits) {
  Accumulator accumulator(least_degree, bits);
  Big term = 1;
  for (double k = 0; accumulator.add(term); ++k) {
    term = term * x / (k + 1);
    for (const Big& upper : a) term = term * (upper + k);
    for (const Big& lower : b) term = term / (lower + k);
  }
  return accumulator.sum();
}

Big determinant(Matrix rows) {
  Big product = 1;
  for (std::size_t j = 0; j < rows.size(); ++j) {
    product = product * rows[j][j];
    for (std::size_t i = j + 1; i < rows.size(); ++i) {
      const Big factor = rows[i][j] / rows[j][j];
      for (std::size_t k = j; k < rows.size(); ++k) rows[i][k] = rows[i][k] - factor * rows[j][k];
    }
  }
  return product;
}

Big vandermonde(const Bigs& x) {
  Big product = 1;
  for (std::size_t j = 0; j < x.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) product = product * (x[i] - x[j]);
  }
  return product;
}

// Pfaff's relation brings 2F1 into the unit disc. The caller multiplies by det(I - X)^-b.
void apply_pfaff(Bigs& a, const Big& c, Bigs& x) {
  a[0] = c - a[0];
  for (Big& value : x) value = value / (value - 1);
}

// One degree of the minor recurrence, on all subsets of the eigenvalues.
void sweep(Bigs& now, Matrix& carried, const Bigs& a, const Big& c, const Bigs& x, const Big& theta,
           double k) {
  const Bigs before = now;
  const std::size_t n = x.size();
  const auto lower = [&](double p) {
    return a.empty() ? Big(1) : (a.size() == 1 ? a[0] : c - a[0]) - theta * (p - 1);
  };
  for (std::size_t s = k == 0 ? 1 : 0; s < now.size(); ++s) {
    const double p = __builtin_popcountl(s);
    Big below;
    Big rest;
    for (std::size_t i = 0; i < n; ++i) {
      const bool has = (s >> i & 1) != 0;
      if (has) below = below + now[s ^ 1UL << i];
      if (a.size() == 2) rest = rest + carried[s][i];
      if (a.size() < 2 && k > 0 && (!has || a.size() == 1))
        rest = rest + x[i] * before[s | 1UL << i];
    }
    now[s] = (lower(p) * below + rest) / ((c - theta * (p - 1)) * p + k);
  }
  for (std::size_t s = 0; s < now.size() && a.size() == 2; ++s) {
    const double p = __builtin_popcountl(s);
    for (std::size_t i = 0; i < n; ++i) {
      const Big factor = (s >> i & 1) != 0 ? lower(p) : theta * p - a[1];
      carried[s][i] = x[i] * (carried[s][i] + factor * (now[s ^ 1UL << i] - now[s]));
    }
  }
}

}  // namespace

// alpha = 1 and distinct eigenvalues: determinants of classical functions (Khatri; Gross and
// Richards). `y` is empty for one argument.
// [[Rcpp::export]]
Rcpp::NumericVector by_determinant(const Rcpp::ComplexVector& upper,
                                   const Rcpp::ComplexVector& lower,
                                   const Rcpp::ComplexVector& first,
                                   const Rcpp::ComplexVector& second, bool pfaff,
                                   double least_degree, int bits) {
  mpf_set_default_prec(bits);
  Bigs a = from_r(upper);
  const Bigs b = from_r(lower);
  Bigs x = from_r(first);
  const Bigs y = from_r(second);
  if (pfaff) apply_pfaff(a, b[0], x);
  const int n = static_cast<int>(x.size());
  Matrix rows(n, Bigs(n));
  for (int i = 0; i < n; ++i) {
    Big power = 1;
    for (int j = n - 1; j >= 0; --j, power = power * x[i]) {
      rows[i][j] =
          y.empty()
              ? power * classical(shifted(a, -j), shifted(b, -j), x[i], least_degree, bits)
              : classical(shifted(a, 1 - n), shifted(b, 1 - n), x[i] * y[j], least_degree, bits);
    }
  }
  Big value = determinant(rows) / vandermonde(x) / vandermonde(y);
  for (int k = 0; k < n && !y.empty(); ++k) {
    for (int step = 0; step < k; ++step) {
      value = value * (step + 1.0);
      for (const Big& z : b) value = value * (z + (step + 1.0 - n));
      for (const Big& z : a) value = value / (z + (step + 1.0 - n));
    }
  }
  return logarithm(value);
}

// Any alpha: 0F1, 1F1 or 2F1 by the minor recurrence, with no grouping, scaling or transformation
// but Pfaff's. The tests hold that recurrence to the exact definition.
// [[Rcpp::export]]
Rcpp::NumericVector by_recurrence(const Rcpp::ComplexVector& upper,
                                  const Rcpp::ComplexVector& lower,
                                  const Rcpp::ComplexVector& first, double alpha, bool pfaff,
                                  double least_degree, int bits) {
  mpf_set_default_prec(bits);
  Bigs a = from_r(upper);
  const Big c = from_r(lower)[0];
  Bigs x = from_r(first);
  if (pfaff) apply_pfaff(a, c, x);
  Bigs now(1UL << x.size());
  Matrix carried(now.size(), Bigs(x.size()));
  now[0] = 1;
  Accumulator accumulator(least_degree, 70);
  double k = 0;
  do {
    sweep(now, carried, a, c, x, Big(1) / alpha, k++);
  } while (accumulator.add(now[0]));
  return logarithm(accumulator.sum());
}
