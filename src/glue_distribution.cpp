// The entry point of every d, p and q function.
#include "glue_distribution.h"

#include <utility>
#include <vector>

matpfq::Model matpfq::model_from(const Rcpp::List& fields) {
  const int repeats = fields["repeats"];
  std::vector<Group> groups;
  for (const double value : Rcpp::NumericVector(fields["sigma"])) {
    groups.push_back({Exact(value), repeats});
  }
  return {static_cast<Statistic>(Rcpp::as<int>(fields["statistic"])), Spectrum(std::move(groups)),
          fields["df"], fields["error_df"], fields["beta"]};
}

// `what` counts from 0 in the order of `Function`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_distribution(const Rcpp::List& model, int what, const std::vector<double>& inputs,
                            bool lower_tail, bool log) {
  return matpfq::guarded([&] {
    matpfq::Meter meter(matpfq::current_settings());
    matpfq::Distribution distribution = matpfq::make_distribution(matpfq::model_from(model), meter);
    std::vector<double> values;
    std::vector<double> errors;
    const matpfq::Query query{static_cast<matpfq::Function>(what), lower_tail, log};
    for (const matpfq::Answer& answer : distribution.answer(query, inputs, meter)) {
      values.push_back(answer.value);
      errors.push_back(answer.error);
    }
    return Rcpp::List::create(Rcpp::_["value"] = values, Rcpp::_["error"] = errors,
                              Rcpp::_["refined"] = distribution.is_refined());
  });
}
