// The series' entry points. R has checked every argument.
#include <vector>

#include "glue.h"
#include "plan/batch.h"
#include "plan/blocks.h"
#include "run/host.h"

namespace {

using matpfq::Complex;
using matpfq::ComplexDD;
using matpfq::DoubleDouble;
using matpfq::Result;
using matpfq::Spectrum;

// A real or complex vector or NULL, readable from any thread.
class Numbers {
 public:
  explicit Numbers(SEXP values)
      : is_complex_(TYPEOF(values) == CPLXSXP),
        data_(Rf_isNull(values) ? &kNone
              : is_complex_     ? reinterpret_cast<const double*>(COMPLEX(values))
                                : REAL(values)),
        size_(Rf_xlength(values)) {}

  std::size_t size() const { return size_; }
  ComplexDD operator[](std::size_t i) const {
    return is_complex_ ? ComplexDD(data_[2 * i], data_[2 * i + 1]) : ComplexDD(data_[i]);
  }
  std::vector<ComplexDD> all() const {
    std::vector<ComplexDD> values;
    values.reserve(size_);
    for (std::size_t i = 0; i < size_; ++i) values.push_back((*this)[i]);
    return values;
  }

 private:
  static constexpr double kNone = 0;

  bool is_complex_;
  const double* data_;
  std::size_t size_;
};

// A matrix with the eigenvalues of one argument in each column, each `repeats` times.
class Spectra {
 public:
  explicit Spectra(SEXP matrix, int repeats = 1)
      : values_(matrix), rows_(Rf_isNull(matrix) ? 1 : Rf_nrows(matrix)), repeats_(repeats) {}

  std::size_t count() const { return values_.size() / rows_; }
  Spectrum operator[](std::size_t column) const {
    std::vector<matpfq::Group> groups(rows_);
    const std::size_t start = column % count() * rows_;
    for (std::size_t i = 0; i < rows_; ++i) groups[i] = {values_[start + i], repeats_};
    return Spectrum(std::move(groups));
  }

 private:
  Numbers values_;
  std::size_t rows_;
  int repeats_;
};

Rcomplex to_r(const Complex<double>& z) {
  Rcomplex value;
  value.r = z.re;
  value.i = z.im;
  return value;
}

Rcomplex to_r(const matpfq::Term& z) { return to_r(z.value()); }

Rcomplex sign_of(const matpfq::Term& z) {
  return to_r(z.is_zero() ? z.mantissa : z.mantissa / Complex<double>(modulus(z.mantissa)));
}

template <class Vector, class Item, class Field>
Vector column(const std::vector<Item>& items, const Field& field) {
  Vector values(Rcpp::no_init(static_cast<R_xlen_t>(items.size())));
  for (R_xlen_t i = 0; i < values.size(); ++i) values[i] = field(items[i]);
  return values;
}

Rcpp::List to_r(const std::vector<Result>& results) {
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

Rcpp::List details(const Result& result) {
  using matpfq::Term;
  using Rcpp::_;
  return Rcpp::List::create(
      _["terms"] = column<Rcpp::ComplexVector>(result.terms, [](const Term& t) { return to_r(t); }),
      _["log_terms"] =
          column<Rcpp::NumericVector>(result.terms, [](const Term& t) { return t.log_size(); }),
      _["m"] = result.degree, _["method"] = result.method,
      _["transformation"] = result.transformation, _["bits"] = result.bits);
}

DoubleDouble theta_of(double alpha) { return DoubleDouble(1) / alpha; }

// function(value, meter) for each of `values`.
template <class Function>
Rcpp::List for_each_number(SEXP values, const Function& function) {
  return matpfq::guarded([&] {
    matpfq::Meter meter(matpfq::current_settings());
    std::vector<Result> results;
    for (const ComplexDD& value : Numbers(values).all()) results.push_back(function(value, meter));
    return to_r(results);
  });
}

}  // namespace

// `m` is negative for the function's value; `method` counts from 0 in the order of `Method`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_pfq(SEXP a, SEXP b, SEXP x, SEXP y, int repeats, double alpha, int m, SEXP within,
                   double tol, int method, bool detailed) {
  return matpfq::guarded([&] {
    matpfq::Request request{{Numbers(a).all(), Numbers(b).all(), theta_of(alpha)},
                            {},
                            {},
                            tol,
                            static_cast<matpfq::Method>(method),
                            detailed};
    if (!Rf_isNull(within)) request.within = matpfq::Shape::of(Rcpp::as<std::vector<int>>(within));
    if (m >= 0) request.degree = m;
    const Spectra first(x, repeats);
    const Spectra second(y);
    const std::vector<Result> results = matpfq::evaluate_batch(
        request, first.count() == 1 && !Rf_isNull(y) ? second.count() : first.count(),
        [&](std::size_t i) {
          return matpfq::Series(request.parameters, first[i],
                                second.count() > 0 ? std::optional(second[i]) : std::nullopt,
                                request.within);
        },
        matpfq::current_settings());
    Rcpp::List answer = to_r(results);
    if (detailed) answer["details"] = details(results.front());
    return answer;
  });
}

// `normalization` counts from 0 in the order of `Normalization`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_jack(const std::vector<int>& kappa, SEXP x, double alpha, int normalization) {
  return matpfq::guarded([&] {
    const Spectra spectra(x);
    std::vector<Result> results;
    for (std::size_t i = 0; i < spectra.count(); ++i) {
      results.push_back(matpfq::jack_function(kappa, spectra[i], theta_of(alpha),
                                              static_cast<matpfq::Normalization>(normalization),
                                              matpfq::current_settings()));
      matpfq::host::check_interrupt();
    }
    return to_r(results);
  });
}

// `coefficient` returns one finite complex number.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_jack_series(const Rcpp::Function& coefficient, SEXP x, int m, double alpha) {
  return matpfq::guarded([&] {
    const auto weight = [&](const std::vector<int>& parts) {
      const Rcpp::ComplexVector value = coefficient(parts);
      return matpfq::Scaled<ComplexDD>(Numbers(value)[0]);
    };
    return to_r(std::vector<Result>{
        matpfq::jack_sum(weight, Spectra(x)[0], m, theta_of(alpha), matpfq::current_settings())});
  });
}

// The generalised Pochhammer symbol of each `a`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_pochhammer(SEXP a, const std::vector<int>& kappa, double alpha) {
  return for_each_number(a, [&](const ComplexDD& value, matpfq::Meter& meter) {
    return matpfq::pochhammer(value, kappa, theta_of(alpha), meter);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_mvgamma(SEXP a, int dim, double alpha) {
  return for_each_number(a, [&](const ComplexDD& value, matpfq::Meter& meter) {
    return matpfq::multigamma(value, dim, theta_of(alpha), meter);
  });
}
