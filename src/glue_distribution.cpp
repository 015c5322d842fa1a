// The entry points of every d, p, q and r function.
#include <utility>
#include <vector>

#include "glue.h"
#include "laws/family.h"
#include "matrix/sampler.h"

namespace matpfq {

namespace {

// The fields are `statistic` (from 0, in the order of Statistic), `sigma` (positive eigenvalues),
// `repeats` (of each), `df`, `error_df` and `beta`.
MatrixModel model_from(const Rcpp::List& fields) {
  const int repeats = fields["repeats"];
  std::vector<Group> groups;
  for (const double value : Rcpp::NumericVector(fields["sigma"])) {
    groups.push_back({ComplexDD(value), repeats});
  }
  return {static_cast<Statistic>(Rcpp::as<int>(fields["statistic"])),
          Spectrum(std::move(groups)).merged(), fields["df"], fields["error_df"], fields["beta"]};
}

}  // namespace

}  // namespace matpfq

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
    return Rcpp::List::create(Rcpp::_["value"] = values, Rcpp::_["error"] = errors);
  });
}

// [[Rcpp::export]]
Rcpp::NumericVector cpp_sample(const Rcpp::List& model, int count) {
  return matpfq::guarded([&] {
    matpfq::Meter meter(matpfq::current_settings());
    Rcpp::NumericVector draws(count);
    matpfq::draw_sample(matpfq::model_from(model), draws.begin(), count, meter);
    return draws;
  });
}
