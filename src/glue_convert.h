// Between R's vectors and the core's calls and results.
#ifndef MATPFQ_GLUE_CONVERT_H
#define MATPFQ_GLUE_CONVERT_H

#include <optional>
#include <vector>

#include "glue.h"
#include "pfq/plan/call.h"

namespace matpfq {

// From a real or complex vector, or NULL.
inline Numbers numbers_of(SEXP values) {
  if (Rf_isNull(values)) return {};
  const bool is_complex = TYPEOF(values) == CPLXSXP;
  return {is_complex ? reinterpret_cast<const double*>(COMPLEX(values)) : REAL(values),
          static_cast<std::size_t>(Rf_xlength(values)), is_complex};
}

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

template <class Vector, class Item, class Field>
Vector column(const std::vector<Item>& items, const Field& field) {
  Vector values(Rcpp::no_init(static_cast<R_xlen_t>(items.size())));
  for (R_xlen_t i = 0; i < values.size(); ++i) values[i] = field(items[i]);
  return values;
}

inline Rcpp::List to_r(const std::vector<Result>& results) {
  using Rcpp::_;
  return Rcpp::List::create(
      _["value"] =
          column<Rcpp::ComplexVector>(results, [](const Result& r) { return to_r(r.value); }),
      _["sign"] =
          column<Rcpp::ComplexVector>(results, [](const Result& r) { return sign_of(r.value); }),
      _["log"] =
          column<Rcpp::NumericVector>(results, [](const Result& r) { return r.log_modulus.hi; }),
      _["error"] = column<Rcpp::NumericVector>(results, [](const Result& r) { return r.error; }),
      _["finished"] =
          column<Rcpp::LogicalVector>(results, [](const Result& r) { return r.finished; }));
}

inline DoubleDouble theta_of(double alpha) { return DoubleDouble(1) / alpha; }

// `m` is negative for the function's value.
inline Call call_of(SEXP a, SEXP b, const Spectra& x, std::optional<Spectra> y, double alpha, int m,
                    double tol) {
  return {sets_of(a),
          sets_of(b),
          theta_of(alpha),
          x,
          y,
          std::nullopt,
          {m >= 0 ? std::optional(m) : std::nullopt, tol}};
}

inline Call call_of(SEXP a, SEXP b, SEXP x, SEXP y, int repeats, double alpha, int m, double tol,
                    int method) {
  Call call = call_of(a, b, spectra_of(x, repeats),
                      Rf_isNull(y) ? std::nullopt : std::optional(spectra_of(y)), alpha, m, tol);
  call.request.method = static_cast<Method>(method);
  return call;
}

// The entries of all elements, one after another. A missing element has `size(i)` NAs.
template <class Size>
Rcpp::ComplexVector entries_of(const std::vector<Gradient>& gradients,
                               std::vector<Complex<double>> Gradient::*field, const Size& size) {
  std::vector<Complex<double>> entries;
  for (std::size_t i = 0; i < gradients.size(); ++i) {
    const std::size_t end = entries.size() + size(i);
    entries.insert(entries.end(), (gradients[i].*field).begin(), (gradients[i].*field).end());
    entries.resize(end, {NA_REAL, NA_REAL});
  }
  return column<Rcpp::ComplexVector>(entries, [](const Complex<double>& z) { return to_r(z); });
}

inline Rcpp::List to_r(const std::vector<Gradient>& gradients, const Call& call) {
  using Rcpp::_;
  std::vector<Result> values;
  values.reserve(gradients.size());
  for (const Gradient& gradient : gradients) values.push_back(gradient.value);
  const auto rows = [&](std::size_t /*i*/) { return call.x.rows; };
  return Rcpp::List::create(
      _["value"] = to_r(values), _["x"] = entries_of(gradients, &Gradient::x, rows),
      _["y"] = entries_of(gradients, &Gradient::y, rows),
      _["a"] = entries_of(gradients, &Gradient::a,
                          [&](std::size_t i) { return call.upper[i % call.upper.size()].size; }),
      _["b"] = entries_of(gradients, &Gradient::b,
                          [&](std::size_t i) { return call.lower[i % call.lower.size()].size; }),
      _["error"] =
          column<Rcpp::NumericVector>(gradients, [](const Gradient& g) { return g.error; }));
}

}  // namespace matpfq

#endif
