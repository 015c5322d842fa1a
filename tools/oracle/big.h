// Complex GMP floats of any length, and sums of them, for the accuracy sweep's references.
#ifndef MATPFQ_ORACLE_BIG_H
#define MATPFQ_ORACLE_BIG_H

#include <Rcpp.h>
#include <gmpxx.h>

#include <cmath>
#include <vector>

namespace {

struct Big {
  mpf_class re;
  mpf_class im;

  Big(double real = 0, double imaginary = 0) : re(real), im(imaginary) {}
  Big(const mpf_class& real, const mpf_class& imaginary) : re(real), im(imaginary) {}

  Big operator+(const Big& z) const { return {re + z.re, im + z.im}; }
  Big operator-(const Big& z) const { return {re - z.re, im - z.im}; }
  Big operator*(const Big& z) const {
    if (im == 0 && z.im == 0) return {re * z.re, im};
    return {re * z.re - im * z.im, re * z.im + im * z.re};
  }
  Big operator/(const Big& z) const {
    if (z.im == 0) return {re / z.re, im / z.re};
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

}  // namespace

#endif
