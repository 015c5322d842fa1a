// Quadratic forms in normal variables: sums of noncentral chi-squares with weights of either sign.
#include <algorithm>

#include "laws/inversion/gamma_sum.h"
#include "matrix/eigenvalues.h"
#include "run/costs.h"

namespace matpfq {

namespace {

const Numbers& per_weight(const Arguments& arguments, const char* name, std::size_t weights) {
  const Numbers& values = arguments.reals(name);
  if (values.size == 1 || values.size == weights) return values;
  throw bad_input(std::string("`") + name + "` must have length 1 or that of `lambda`, which is " +
                  std::to_string(weights) + ", not " + std::to_string(values.size));
}

class FormFamily final : public Family {
 public:
  FormFamily(const Arguments& arguments, Meter& meter) {
    if (const Argument& given = arguments["lambda"]; given.rows > 1 && given.columns > 1) {
      throw bad_input("`lambda` must be a vector: for the form of a matrix, pass its eigenvalues");
    }
    const Numbers& lambda = arguments.reals("lambda");
    require_finite(lambda, "lambda");
    if (lambda.size == 0) throw bad_input("`lambda` is empty: it must have at least one weight");
    const Numbers& df = per_weight(arguments, "df", lambda.size);
    const Numbers& ncp = per_weight(arguments, "ncp", lambda.size);
    form_.reserve(lambda.size);
    for (std::size_t i = 0; i < lambda.size; ++i) {
      const ChiSquare square{lambda.real(i), df.real(df.size > 1 ? i : 0),
                             ncp.real(ncp.size > 1 ? i : 0)};
      is_missing = is_missing || std::isnan(square.weight) || std::isnan(square.df) ||
                   std::isnan(square.ncp);
      has_valid_df_ = has_valid_df_ && square.df > 0 && square.df < kInfinity;
      if (!(square.ncp >= 0 && square.ncp < kInfinity)) worst_ncp_ = square.ncp;
      if (std::fabs(square.weight) > std::fabs(largest_)) largest_ = square.weight;
      if (square.weight != 0) form_.push_back(square);
    }
    meter.spend(costs::kFormFactor * static_cast<double>(lambda.size));
  }

  void validate(const Setting& /*setting*/, Rules& rules) const override {
    rules.require("df", has_valid_df_, "positive and finite");
    rules.require_ncp(worst_ncp_);
  }

  const char* why_constant(const Setting& /*setting*/) const override {
    return form_.empty() ? "All the weights in `lambda` are zero, so the form is zero." : nullptr;
  }

  Distribution make(const Setting& /*setting*/, Meter& meter) const override {
    return form_distribution(form_, 1, meter);
  }

  // For the eigenvalues of a semi-definite matrix, whose zeros have come out as noise.
  std::optional<StandIn> stand_in(const Setting& /*setting*/, Meter& meter) const override {
    const double level = rounding_level(form_.size()) * std::fabs(largest_);
    const auto is_slight = [level](const ChiSquare& one) { return std::fabs(one.weight) <= level; };
    if (std::none_of(form_.begin(), form_.end(), is_slight)) return std::nullopt;
    QuadraticForm kept;
    double left_out = 0;
    double df = 0;
    for (const ChiSquare& square : form_) {
      if (is_slight(square)) {
        left_out += std::fabs(square.weight) * std::max(1.0, square.df + square.ncp);
        continue;
      }
      if ((square.weight > 0) != (largest_ > 0)) return std::nullopt;
      kept.push_back(square);
      df += square.df + square.ncp;
    }
    // Far out, a tail changes by their mean over the largest weight.
    if (stand_in_limit(left_out, 0) > std::fabs(largest_)) return std::nullopt;
    return StandIn{form_distribution(std::move(kept), 1, meter),
                   std::copysign(stand_in_limit(left_out, df), largest_)};
  }

  Sampler sampler(const Setting& /*setting*/, Meter& meter) const override {
    return form_sampler(form_, 1, meter);
  }

 private:
  QuadraticForm form_;  // without the zeros
  double largest_ = 0;  // weight, by its size
  bool has_valid_df_ = true;
  double worst_ncp_ = 0;
};

}  // namespace

std::unique_ptr<Family> read_quadform(const Arguments& arguments, Meter& meter) {
  return std::make_unique<FormFamily>(arguments, meter);
}

}  // namespace matpfq
