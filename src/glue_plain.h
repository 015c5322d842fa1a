// A call whose arguments R need not check: finite doubles with no class, and symmetric matrices.
// For a small problem, those checks would cost several times the mathematics.
#ifndef MATPFQ_GLUE_PLAIN_H
#define MATPFQ_GLUE_PLAIN_H

#include <algorithm>
#include <array>
#include <complex>
#include <cstring>

#include "glue_convert.h"
#include "matrix/eigenvalues.h"

namespace matpfq {

inline bool is_flag(SEXP value) {
  return TYPEOF(value) == LGLSXP && Rf_xlength(value) == 1 && *LOGICAL(value) != NA_LOGICAL;
}

inline bool is_plain(SEXP values) {
  return TYPEOF(values) == REALSXP && Rf_isObject(values) == FALSE &&
         std::all_of(REAL(values), REAL(values) + Rf_xlength(values),
                     [](double value) { return std::isfinite(value); });
}

inline bool is_within(SEXP value, double least, double most) {
  return is_plain(value) && Rf_xlength(value) == 1 && *REAL(value) >= least && *REAL(value) <= most;
}

class PlainCall {
 public:
  PlainCall(SEXP a, SEXP b, SEXP x, SEXP y, SEXP alpha, SEXP m, SEXP tol, SEXP method) {
    if (!is_string(method, "auto")) return;
    const bool are_numbers =
        (Rf_isNull(a) || is_plain(a)) && (Rf_isNull(b) || is_plain(b)) &&
        is_within(alpha, 1e-100, 1e100) && is_within(tol, 1e-300, 0.5) &&
        (Rf_isNull(m) || (is_within(m, 0, 2e9) && *REAL(m) == std::floor(*REAL(m))));
    if (!are_numbers) return;
    const std::optional<Spectra> first = spectra(x, "x", values_[0]);
    const std::optional<Spectra> second =
        first && !Rf_isNull(y) ? spectra(y, "y", values_[1]) : std::nullopt;
    if (!first || (!Rf_isNull(y) && !(second && second->rows == first->rows))) return;
    call = call_of(a, b, *first, second, *REAL(alpha),
                   Rf_isNull(m) ? -1 : static_cast<int>(*REAL(m)), *REAL(tol));
  }

  static bool is_string(SEXP value, const char* text) {
    return TYPEOF(value) == STRSXP && Rf_xlength(value) == 1 &&
           std::strcmp(CHAR(STRING_ELT(value, 0)), text) == 0;
  }

  // Whether R would pass on the value, or its logarithm, with no warning.
  static bool is_final(const Result& result, bool log) {
    constexpr double kLogRange = 700;
    return result.error <= kTrustedError &&
           (log ? result.value.mantissa.re > 0 && std::isfinite(result.log_modulus.hi)
                : std::fabs(result.log_modulus.hi) < kLogRange);
  }

  Settings settings = current_settings();
  std::optional<Call> call;

 private:
  std::optional<Spectra> spectra(SEXP x, const char* name, std::vector<double>& values) const {
    // A larger matrix costs far more than R's checks, and might be solved twice.
    constexpr int kMostRows = 32;
    if (!is_plain(x) || Rf_xlength(x) == 0) return std::nullopt;
    if (Rf_isArray(x) == FALSE)
      return Spectra{numbers_of(x), static_cast<std::size_t>(Rf_xlength(x))};
    if (Rf_isMatrix(x) == FALSE || Rf_nrows(x) != Rf_ncols(x) || Rf_nrows(x) > kMostRows)
      return std::nullopt;
    const auto dim = static_cast<std::size_t>(Rf_nrows(x));
    std::array<std::complex<double>, kMostRows> found;
    Meter meter(settings);
    const Findings findings =
        find_eigenvalues<double>({REAL(x), dim, 1, name}, found.data(), meter);
    if (!findings.hermitian || !findings.trusted) return std::nullopt;
    values.resize(dim);
    for (std::size_t i = 0; i < dim; ++i) values[i] = found[i].real();
    return Spectra{{values.data(), dim, false}, dim};
  }

  std::array<std::vector<double>, 2> values_;
};

}  // namespace matpfq

#endif
