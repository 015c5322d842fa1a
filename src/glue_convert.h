// Between R's vectors and pFq's calls and results.
#ifndef MATPFQ_GLUE_CONVERT_H
#define MATPFQ_GLUE_CONVERT_H

#include "api/pfq_call.h"
#include "glue.h"

namespace matpfq {

// From a matrix with the eigenvalues of one argument in each column.
inline Spectra spectra_of(SEXP matrix, int repeats = 1) {
  return {numbers_of(matrix), static_cast<std::size_t>(Rf_nrows(matrix)), repeats};
}

// From one vector of parameters, or a list of them.
inline std::vector<Numbers> sets_of(SEXP values) {
  if (TYPEOF(values) != VECSXP) return {numbers_of(values)};
  std::vector<Numbers> sets(Rf_xlength(values));
  for (std::size_t i = 0; i < sets.size(); ++i)
    sets[i] = numbers_of(VECTOR_ELT(values, static_cast<R_xlen_t>(i)));
  return sets;
}

inline DoubleDouble theta_of(SEXP alpha) { return checked_theta(number_of(alpha)); }

// The last four are the user's.
inline Call call_of(SEXP a, SEXP b, const Spectra& x, std::optional<Spectra> y, SEXP alpha, SEXP m,
                    SEXP tol, SEXP method) {
  return {sets_of(a),
          sets_of(b),
          theta_of(alpha),
          x,
          y,
          std::nullopt,
          checked_request(Rf_isNull(m) != FALSE ? std::nullopt : std::optional(number_of(m)),
                          number_of(tol), string_of(method))};
}

inline Call call_of(SEXP a, SEXP b, SEXP x, SEXP y, int repeats, SEXP alpha, SEXP m, SEXP tol,
                    SEXP method) {
  return call_of(a, b, spectra_of(x, repeats),
                 Rf_isNull(y) != FALSE ? std::nullopt : std::optional(spectra_of(y)), alpha, m, tol,
                 method);
}

inline Rcomplex to_r(const Complex<double>& z) {
  Rcomplex value;
  value.r = z.re;
  value.i = z.im;
  return value;
}

inline Rcomplex to_r(const Term& z) { return to_r(z.value()); }

inline Rcomplex sign_of(const Term& z) {
  return to_r(z.is_zero() ? z.mantissa : z.mantissa / Complex<double>(modulus(z.mantissa)));
}

inline Rcpp::RObject to_r(const std::vector<Result>& results, SEXP details = R_NilValue) {
  Rcpp::RObject list = named_list(
      {{"value", column(results, [](const Result& r) { return to_r(r.value); })},
       {"sign", column(results, [](const Result& r) { return sign_of(r.value); })},
       {"log", column(results, [](const Result& r) { return r.log_modulus.hi; })},
       {"error", column(results, [](const Result& r) { return r.error; })},
       {"finished", column(results, [](const Result& r) { return r.finished; })},
       {"approximate", column(results, [](const Result& r) { return r.is_approximation; })},
       {"details", details}});
  if (current_settings().reports_routes) attach_routes(list, results);
  return list;
}

// The entries of all elements, one after another. A missing element has `size(i)` NAs.
template <class Size>
Rcpp::RObject entries_of(const std::vector<Gradient>& gradients,
                         std::vector<Complex<double>> Gradient::*field, const Size& size) {
  std::vector<Complex<double>> entries;
  for (std::size_t i = 0; i < gradients.size(); ++i) {
    const std::size_t end = entries.size() + size(i);
    entries.insert(entries.end(), (gradients[i].*field).begin(), (gradients[i].*field).end());
    entries.resize(end, {NA_REAL, NA_REAL});
  }
  return column(entries, [](const Complex<double>& z) { return to_r(z); });
}

inline Rcpp::RObject to_r(const std::vector<Gradient>& gradients, const Call& call) {
  std::vector<Result> values;
  values.reserve(gradients.size());
  for (const Gradient& gradient : gradients) values.push_back(gradient.value);
  const auto rows = [&](std::size_t /*i*/) { return call.x.rows; };
  const auto uppers = [&](std::size_t i) { return call.upper[i % call.upper.size()].size; };
  const auto lowers = [&](std::size_t i) { return call.lower[i % call.lower.size()].size; };
  return named_list({{"value", to_r(values)},
                     {"x", entries_of(gradients, &Gradient::x, rows)},
                     {"y", entries_of(gradients, &Gradient::y, rows)},
                     {"a", entries_of(gradients, &Gradient::a, uppers)},
                     {"b", entries_of(gradients, &Gradient::b, lowers)},
                     {"error", column(gradients, [](const Gradient& g) { return g.error; })}});
}

}  // namespace matpfq

#endif
