// A call whose arguments R need not convert: doubles with no class, and symmetric matrices. For a
// small problem, R's part would cost several times the mathematics.
#ifndef MATPFQ_GLUE_PLAIN_H
#define MATPFQ_GLUE_PLAIN_H

#include <array>

#include "glue_convert.h"
#include "matrix/eigenvalues.h"

namespace matpfq {

inline bool is_plain(SEXP values) {
  return TYPEOF(values) == REALSXP && Rf_isObject(values) == FALSE;
}

class PlainCall {
 public:
  PlainCall(SEXP a, SEXP b, SEXP x, SEXP y, SEXP alpha, SEXP m, SEXP tol, SEXP method) {
    if (!(Rf_isNull(a) || is_plain(a)) || !(Rf_isNull(b) || is_plain(b))) return;
    const std::optional<Spectra> first = spectra(x, "x", values_[0]);
    const std::optional<Spectra> second =
        first && !Rf_isNull(y) ? spectra(y, "y", values_[1]) : std::nullopt;
    if (first && (second || Rf_isNull(y)))
      call = call_of(a, b, *first, second, alpha, m, tol, method);
  }

  // Whether R would pass on the value, or its logarithm, as it is.
  bool is_final(const Result& result, bool log) const {
    constexpr double kLogRange = 700;
    return result.error <= kTrustedError && !settings.reports_routes &&
           (log ? result.value.mantissa.re > 0 && std::isfinite(result.log_modulus.hi)
                : std::fabs(result.log_modulus.hi) < kLogRange);
  }

  Settings settings = current_settings();
  std::optional<Call> call;

 private:
  std::optional<Spectra> spectra(SEXP x, const char* name, std::vector<double>& values) const {
    // A larger matrix costs far more than R's part, and might be solved twice.
    constexpr std::size_t kMostRows = 32;
    if (!is_plain(x) || Rf_xlength(x) == 0) return std::nullopt;
    const Numbers entries = numbers_of(x);
    if (entries.has_nan() || entries.has_infinity()) return std::nullopt;
    if (Rf_isArray(x) == FALSE) return Spectra{entries, entries.size};
    const auto dim = static_cast<std::size_t>(Rf_nrows(x));
    if (Rf_isMatrix(x) == FALSE || dim * dim != entries.size || dim > kMostRows)
      return std::nullopt;
    std::array<double, 2 * kMostRows> found;
    Meter meter(settings);
    const Findings findings = find_eigenvalues(entries, dim, name, found.data(), meter);
    if (!findings.hermitian || !findings.trusted) return std::nullopt;
    values.resize(dim);
    for (std::size_t i = 0; i < dim; ++i) values[i] = found[2 * i];
    return Spectra{{values.data(), dim, false}, dim};
  }

  std::array<std::vector<double>, 2> values_;
};

}  // namespace matpfq

#endif
