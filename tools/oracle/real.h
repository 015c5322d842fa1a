// GMP floats of any length, with MPFR's functions, for the references of the sweep of laws.
#ifndef MATPFQ_ORACLE_REAL_H
#define MATPFQ_ORACLE_REAL_H

#include <Rcpp.h>
#include <gmpxx.h>
#include <mpfr.h>

#include <vector>

namespace {

using Real = mpf_class;
using Reals = std::vector<Real>;

void set_precision(int bits) {
  mpf_set_default_prec(bits);
  mpfr_set_emax(mpfr_get_emax_max());
  mpfr_set_emin(mpfr_get_emin_min());
}

Real by_mpfr(int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t), const Real& x) {
  mpfr_t value;
  mpfr_init2(value, static_cast<mpfr_prec_t>(mpf_get_default_prec()) + 128);
  mpfr_set_f(value, x.get_mpf_t(), MPFR_RNDN);
  function(value, value, MPFR_RNDN);
  Real result;
  mpfr_get_f(result.get_mpf_t(), value, MPFR_RNDN);
  mpfr_clear(value);
  return result;
}

// What is below e^-1e9 counts as zero.
Real exponential(const Real& x) { return x < -1e9 ? Real(0) : by_mpfr(mpfr_exp, x); }
Real logarithm(const Real& x) { return by_mpfr(mpfr_log, x); }
Real power(const Real& x, const Real& exponent) { return exponential(exponent * logarithm(x)); }
Real gamma(const Real& x) { return by_mpfr(mpfr_gamma, x); }
Real small(int share = 1) { return Real(1) >> mpf_get_default_prec() / share; }
double as_log(const Real& x) { return x > 0 ? logarithm(x).get_d() : R_NaN; }

}  // namespace

#endif
