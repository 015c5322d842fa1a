// The logarithm of the gamma function, and of what is made of it.
// DLMF, sections 5.11 and 35.3.
#ifndef MATPFQ_NUMERIC_LOG_GAMMA_H
#define MATPFQ_NUMERIC_LOG_GAMMA_H

#include <complex>
#include <utility>

#include "numeric/scalar.h"

namespace matpfq {

// The C library's, for x > 0.
double real_log_gamma(double x);
// To about 31 digits, for x > 0.
DoubleDouble precise_log_gamma(DoubleDouble x);
// log Gamma(x) and its derivative, for x > 0, on any thread.
std::pair<double, double> log_gamma_with_slope(double x);
// The log of the multivariate gamma function, without its power of pi. Needs x > (dim - 1) theta.
DoubleDouble log_multigamma(DoubleDouble x, int dim, DoubleDouble theta);
// To a double's precision, up to a multiple of 2 pi i. The low part of z counts near a pole.
Complex<double> log_gamma(const ComplexDD& z);
// log(B(z + step, a) / B(z, a)), up to a multiple of 2 pi i, with no cancellation at any size. The
// step is positive, or within 135 degrees of that.
std::complex<double> log_beta_ratio(double z, double a, std::complex<double> step);
// log Gamma(w) - (w - 1/2) log y + y - log sqrt(2 pi), up to a multiple of 2 pi i, where
// w = y + shift is within 135 degrees of the positive line. It is small when y is large.
std::complex<double> log_gamma_rest(std::complex<double> w, std::complex<double> y, double shift);
// The density of Gamma(shape, rate 1). R's own loses digits at a large shape.
double gamma_log_density(double x, double shape);

}  // namespace matpfq

#endif
