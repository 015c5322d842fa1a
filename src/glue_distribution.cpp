// The entry points of every d, p, q and r function.
#include <utility>
#include <vector>

#include "glue.h"
#include "laws/family.h"
#include "laws/quadratic_form.h"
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

QuadraticForm form_from(const Rcpp::List& fields) {
  const Rcpp::NumericVector weights = fields["lambda"];
  const Rcpp::NumericVector df = fields["df"];
  const Rcpp::NumericVector ncp = fields["ncp"];
  QuadraticForm form;
  for (R_xlen_t i = 0; i < weights.size(); ++i) form.push_back({weights[i], df[i], ncp[i]});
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
