// The series' entry points. R has converted the parameters and matrices, except in a plain call.
#include <vector>

#include "glue_plain.h"
#include "pfq/plan/blocks.h"
#include "run/host.h"

namespace {

using matpfq::call_of;
using matpfq::column;
using matpfq::ComplexDD;
using matpfq::Gradient;
using matpfq::numbers_of;
using matpfq::PlainCall;
using matpfq::Result;
using matpfq::Spectra;
using matpfq::spectra_of;
using matpfq::theta_of;
using matpfq::to_r;

Rcpp::RObject details(const Result& result) {
  using matpfq::Term;
  return matpfq::named_list(
      {{"terms", column(result.terms, [](const Term& term) { return to_r(term); })},
       {"log_terms", column(result.terms, [](const Term& term) { return term.log_size(); })},
       {"m", Rf_ScalarInteger(result.degree)},
       {"method", Rf_mkString(result.method)},
       {"transformation", Rf_mkString(result.transformation)},
       {"bits", Rf_ScalarInteger(result.bits)}});
}

// function(value, meter) for each of `values`.
template <class Function>
SEXP for_each_number(SEXP values, const Function& function) {
  return matpfq::guarded([&] {
    matpfq::Meter meter(matpfq::current_settings());
    std::vector<Result> results;
    for (const ComplexDD& value : numbers_of(values).all())
      results.push_back(function(value, meter));
    return to_r(results);
  });
}

}  // namespace

// For R's own arithmetic with it.
// [[Rcpp::export(rng = false)]]
double as_alpha(SEXP alpha) {
  matpfq::guarded([&] { theta_of(alpha); });
  return matpfq::number_of(alpha);
}

// The core's rules for judging a result. The vectors have one length.
// [[Rcpp::export(rng = false)]]
std::vector<double> errors_of_logarithms(std::vector<double> errors,
                                         const std::vector<double>& logs,
                                         const std::vector<int>& approximate) {
  for (std::size_t i = 0; i < errors.size(); ++i)
    errors[i] = matpfq::error_of_logarithm(errors[i], logs.at(i), approximate.at(i) != 0);
  return errors;
}

// [[Rcpp::export(rng = false)]]
std::string cause_of_error(bool approximate, bool finished = true) {
  return matpfq::cause_of_error(approximate, finished);
}

// [[Rcpp::export(rng = false)]]
std::string cause_in_gradient() { return matpfq::kCauseInGradient; }

// [[Rcpp::export(rng = false)]]
std::string logarithm_overflows() { return matpfq::kLogarithmOverflows; }

// [[Rcpp::export(rng = false)]]
double allowed_error(SEXP m, SEXP tol) {
  return matpfq::allowed_error(Rf_isNull(m) == FALSE, matpfq::number_of(tol));
}

// `a` and `b` are vectors or lists of them.
// [[Rcpp::export(rng = false)]]
SEXP cpp_pfq(SEXP a, SEXP b, SEXP x, SEXP y, int repeats, SEXP alpha, SEXP m, SEXP within, SEXP tol,
             SEXP method, bool detailed) {
  return matpfq::guarded([&] {
    matpfq::Call call = call_of(a, b, x, y, repeats, alpha, m, tol, method);
    call.request.keep_terms = detailed;
    if (!Rf_isNull(within)) call.within = matpfq::Shape::of(Rcpp::as<std::vector<int>>(within));
    const std::vector<Result> results = matpfq::values_of(call, matpfq::current_settings());
    return detailed ? to_r(results, details(results.front())) : to_r(results);
  });
}

// `wanted` has a flag for each of x, y, a and b.
// [[Rcpp::export(rng = false)]]
SEXP cpp_gradient(SEXP a, SEXP b, SEXP x, SEXP y, SEXP alpha, SEXP m, SEXP tol, SEXP method,
                  const std::vector<int>& wanted) {
  return matpfq::guarded([&] {
    const matpfq::Call call = call_of(a, b, x, y, 1, alpha, m, tol, method);
    const matpfq::Variables variables{wanted[0] != 0, wanted[1] != 0, wanted[2] != 0,
                                      wanted[3] != 0};
    return to_r(matpfq::gradients_of(call, variables, matpfq::current_settings()), call);
  });
}

// The arguments are the user's. Gives NULL unless they are plain; then the final number, or what
// cpp_pfq gives if there may be a warning.
// [[Rcpp::export(rng = false)]]
SEXP cpp_plain_pfq(SEXP a, SEXP b, SEXP x, SEXP y, SEXP alpha, SEXP m, SEXP within, SEXP tol,
                   SEXP log_flag, SEXP method) {
  if (!Rf_isNull(within)) return R_NilValue;
  return matpfq::guarded([&]() -> SEXP {
    const bool log = matpfq::flag_of(log_flag, "log");
    const PlainCall plain(a, b, x, y, alpha, m, tol, method);
    if (!plain.call) return R_NilValue;
    const std::vector<Result> results = matpfq::values_of(*plain.call, plain.settings);
    if (!plain.is_final(results[0], log)) return to_r(results);
    return Rf_ScalarReal(log ? results[0].log_modulus.hi : results[0].value.value().re);
  });
}

// The same for the gradient in `x`. A final result is an unnamed list of the logarithm and that.
// [[Rcpp::export(rng = false)]]
SEXP cpp_plain_gradient(SEXP a, SEXP b, SEXP x, SEXP y, SEXP alpha, SEXP m, SEXP tol, SEXP wrt,
                        SEXP method) {
  if (std::strcmp(matpfq::string_of(wrt), "x") != 0) return R_NilValue;
  return matpfq::guarded([&]() -> SEXP {
    const PlainCall plain(a, b, x, y, alpha, m, tol, method);
    if (!plain.call) return R_NilValue;
    const std::vector<Gradient> gradients =
        matpfq::gradients_of(*plain.call, {true, false, false, false}, plain.settings);
    const Gradient& gradient = gradients[0];
    if (!plain.is_final(gradient.value, true) || !(gradient.error <= matpfq::kTrustedError))
      return to_r(gradients, *plain.call);
    std::vector<double> entries(gradient.x.size());
    for (std::size_t i = 0; i < entries.size(); ++i) entries[i] = gradient.x[i].re;
    const Rcpp::Shield<SEXP> answer(Rf_allocVector(VECSXP, 2));
    SET_VECTOR_ELT(answer, 0, Rf_ScalarReal(gradient.value.log_modulus.hi));
    SEXP shaped = SET_VECTOR_ELT(answer, 1, Rf_duplicate(x));
    if (Rf_isMatrix(x) == FALSE) {
      std::copy(entries.begin(), entries.end(), REAL(shaped));
    } else {
      matpfq::Meter meter(plain.settings);
      matpfq::with_same_axes(REAL(x), entries.size(), plain.call->x.values.data, entries.data(),
                             REAL(shaped), meter);
    }
    return answer;
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_jack(const std::vector<int>& kappa, SEXP x, SEXP alpha, SEXP normalization) {
  return matpfq::guarded([&] {
    const Spectra spectra = spectra_of(x);
    const matpfq::DoubleDouble theta = theta_of(alpha);
    const auto scale = matpfq::normalization_named(matpfq::string_of(normalization));
    std::vector<Result> results;
    for (std::size_t i = 0; i < spectra.count(); ++i) {
      results.push_back(
          matpfq::jack_function(kappa, spectra[i], theta, scale, matpfq::current_settings()));
      matpfq::host::check_interrupt();
    }
    return to_r(results);
  });
}

// `coefficient` returns one finite complex number.
// [[Rcpp::export(rng = false)]]
SEXP cpp_jack_series(const Rcpp::Function& coefficient, SEXP x, int m, SEXP alpha) {
  return matpfq::guarded([&] {
    const auto weight = [&](const std::vector<int>& parts) {
      const Rcpp::RObject value = coefficient(parts);
      return matpfq::Scaled<ComplexDD>(numbers_of(value)[0]);
    };
    return to_r(std::vector<Result>{matpfq::jack_sum(weight, spectra_of(x)[0], m, theta_of(alpha),
                                                     matpfq::current_settings())});
  });
}

// The least partition of at most `rows` rows that holds every box at which the Pochhammer symbol of
// the number `a` vanishes.
// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_vanishing_boxes(SEXP a, int rows, double alpha) {
  return matpfq::guarded([&] {
    if (numbers_of(a).has_nan()) return std::vector<int>();
    return matpfq::vanishing_boxes(numbers_of(a)[0], matpfq::checked_theta(alpha), rows);
  });
}

// The generalised Pochhammer symbol of each `a`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_pochhammer(SEXP a, const std::vector<int>& kappa, double alpha) {
  return for_each_number(a, [&](const ComplexDD& value, matpfq::Meter& meter) {
    return matpfq::pochhammer(value, kappa, matpfq::checked_theta(alpha), meter);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_mvgamma(SEXP a, int dim, double alpha) {
  return for_each_number(a, [&](const ComplexDD& value, matpfq::Meter& meter) {
    return matpfq::multigamma(value, dim, matpfq::checked_theta(alpha), meter);
  });
}
