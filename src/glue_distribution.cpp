// The entry points of every d, p, q and r function.
#include <algorithm>
#include <utility>
#include <vector>

#include "glue_plain.h"
#include "laws/statistics/family.h"
#include "laws/statistics/quadform.h"
#include "matrix/sampler.h"

namespace matpfq {

namespace {

Spectrum spectrum_from(const Rcpp::NumericVector& values, int repeats) {
  std::vector<Group> groups;
  for (const double value : values) groups.push_back({ComplexDD(value), repeats});
  return Spectrum(std::move(groups)).merged();
}

// The fields are `statistic` (from 0, in the order of Statistic), `sigma` (positive eigenvalues),
// `repeats` (of each), `df`, `error_df`, `beta`, `ncp` and `omega`.
MatrixModel model_from(const Rcpp::List& fields) {
  MatrixModel model(static_cast<Statistic>(Rcpp::as<int>(fields["statistic"])),
                    spectrum_from(fields["sigma"], fields["repeats"]), fields["df"],
                    fields["error_df"], fields["beta"]);
  model.ncp = Rcpp::as<std::vector<double>>(fields["ncp"]);
  model.omega = spectrum_from(fields["omega"], 1);
  return model;
}

// A quadratic form has the fields `lambda`, `df` and `ncp`, all of one length.
bool is_form(const Rcpp::List& fields) { return fields.containsElementNamed("lambda"); }

// `df` and `ncp` may have length 1.
QuadraticForm form_from(SEXP lambda, SEXP df, SEXP ncp) {
  QuadraticForm form(Rf_xlength(lambda));
  const auto fill = [&form](double ChiSquare::*field, SEXP values) {
    const double* const from = REAL(values);
    const std::size_t stride = Rf_xlength(values) > 1 ? 1 : 0;
    for (std::size_t i = 0; i < form.size(); ++i) form[i].*field = from[i * stride];
  };
  fill(&ChiSquare::weight, lambda);
  fill(&ChiSquare::df, df);
  fill(&ChiSquare::ncp, ncp);
  return form;
}

QuadraticForm form_from(const Rcpp::List& fields) {
  return form_from(fields["lambda"], fields["df"], fields["ncp"]);
}

// Empty unless R would pass these on as they are.
QuadraticForm plain_form(SEXP lambda, SEXP df, SEXP ncp) {
  // A sign with no larger share of the weights may be rounding, which R judges.
  constexpr double kClearShare = 1e-6;
  const auto fits = [lambda](SEXP values) {
    return is_plain(values) &&
           (Rf_xlength(values) == 1 || Rf_xlength(values) == Rf_xlength(lambda));
  };
  if (!is_plain(lambda) || Rf_isArray(lambda) != FALSE || !fits(df) || !fits(ncp)) return {};
  QuadraticForm form = form_from(lambda, df, ncp);
  double above = 0;
  double below = 0;
  for (const ChiSquare& square : form) {
    if (square.weight == 0 || square.df <= 0 || square.ncp < 0) return {};
    above = std::max(above, square.weight);
    below = std::max(below, -square.weight);
  }
  const double lesser = std::min(above, below);
  if (lesser > 0 && lesser < kClearShare * std::max(above, below)) return {};
  return form;
}

}  // namespace

}  // namespace matpfq

// `what` counts from 0 in the order of `Function`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_distribution(const Rcpp::List& model, int what, const std::vector<double>& inputs,
                            bool lower_tail, bool log) {
  return matpfq::guarded([&] {
    matpfq::Meter meter(matpfq::current_settings());
    matpfq::Distribution distribution =
        matpfq::is_form(model) ? matpfq::make_distribution(matpfq::form_from(model), 1, meter)
                               : matpfq::make_distribution(matpfq::model_from(model), meter);
    std::vector<double> values;
    std::vector<double> errors;
    const matpfq::Query query{static_cast<matpfq::Function>(what), lower_tail, log};
    for (const matpfq::Answer& answer : distribution.answer(query, inputs, meter)) {
      values.push_back(answer.value);
      errors.push_back(answer.error);
    }
    return Rcpp::List::create(Rcpp::_["value"] = values, Rcpp::_["error"] = errors);
  });
}

// The arguments are the user's. Gives NULL unless they are plain and the one value needs no
// warning.
// [[Rcpp::export(rng = false)]]
SEXP cpp_plain_pquadform(SEXP q, SEXP lambda, SEXP df, SEXP ncp, SEXP lower_tail, SEXP log) {
  const bool is_one_point = matpfq::is_plain(q) && Rf_xlength(q) == 1 && Rf_isArray(q) == FALSE &&
                            Rf_isNull(Rf_getAttrib(q, R_NamesSymbol)) != FALSE;
  if (!is_one_point || !matpfq::is_flag(lower_tail) || !matpfq::is_flag(log)) return R_NilValue;
  return matpfq::guarded([&]() -> SEXP {
    matpfq::QuadraticForm form = matpfq::plain_form(lambda, df, ncp);
    if (form.empty()) return R_NilValue;
    matpfq::Meter meter(matpfq::current_settings());
    const matpfq::Query query{matpfq::Function::probability, *LOGICAL(lower_tail) != 0,
                              *LOGICAL(log) != 0};
    const matpfq::Answer answer =
        matpfq::make_distribution(std::move(form), 1, meter).answer(query, {*REAL(q)}, meter)[0];
    return answer.error <= matpfq::kTrustedError ? Rf_ScalarReal(answer.value) : R_NilValue;
  });
}

// [[Rcpp::export]]
Rcpp::NumericVector cpp_sample(const Rcpp::List& model, int count) {
  return matpfq::guarded([&] {
    matpfq::Meter meter(matpfq::current_settings());
    Rcpp::NumericVector draws(count);
    if (matpfq::is_form(model)) {
      matpfq::draw_sample(matpfq::form_from(model), 1, draws.begin(), count, meter);
    } else {
      matpfq::draw_sample(matpfq::model_from(model), draws.begin(), count, meter);
    }
    return draws;
  });
}
