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

// The terms of one law.
struct Form {
  QuadraticForm squares;  // without the zeros
  double largest = 0;     // weight, by its size
  bool has_valid_df = true;
  double worst_ncp = 0;
};

// With `sizes`, the terms are those of several laws in a row, and the parameter `law` counts them.
class FormFamily final : public Family {
 public:
  FormFamily(const Arguments& arguments, Meter& meter) {
    if (const Argument& given = arguments["lambda"]; given.rows > 1 && given.columns > 1) {
      throw bad_input("`lambda` must be a vector: for the form of a matrix, pass its eigenvalues");
    }
    const Numbers& lambda = arguments.reals("lambda");
    require_finite(lambda, "lambda");
    const bool is_list = arguments.find("sizes") != nullptr;
    if (lambda.size == 0 && !is_list)
      throw bad_input("`lambda` is empty: it must have at least one weight");
    const Numbers& df = per_weight(arguments, "df", lambda.size);
    const Numbers& ncp = per_weight(arguments, "ncp", lambda.size);
    parameters = {"sigma"};
    if (is_list) parameters.push_back("law");
    is_threaded = is_list;
    forms_.resize(is_list ? arguments.reals("sizes").size : 1);
    for (std::size_t k = 0, i = 0; k < forms_.size(); ++k) {
      Form& form = forms_[k];
      const std::size_t size =
          is_list ? static_cast<std::size_t>(arguments.reals("sizes").real(k)) : lambda.size;
      form.squares.reserve(size);
      for (const std::size_t end = std::min(i + size, lambda.size); i < end; ++i) {
        const ChiSquare square{lambda.real(i), df.real(df.size > 1 ? i : 0),
                               ncp.real(ncp.size > 1 ? i : 0)};
        const bool has_nan =
            std::isnan(square.weight) || std::isnan(square.df) || std::isnan(square.ncp);
        is_missing = is_missing || (has_nan && !is_list);
        form.has_valid_df = form.has_valid_df && square.df > 0 && square.df < kInfinity;
        if (!(square.ncp >= 0 && square.ncp < kInfinity)) form.worst_ncp = square.ncp;
        if (std::fabs(square.weight) > std::fabs(form.largest)) form.largest = square.weight;
        if (square.weight != 0) form.squares.push_back(square);
      }
      meter.spend(costs::kFormFactor * static_cast<double>(size));
    }
  }

  void validate(const Setting& setting, Rules& rules) const override {
    rules.require("df", form_of(setting).has_valid_df, "positive and finite");
    rules.require_ncp(form_of(setting).worst_ncp);
    rules.require("sigma", setting["sigma"] >= 0 && setting["sigma"] < kInfinity,
                  "finite, and 0 or more");
  }

  std::optional<Constant> constant(const Setting& setting) const override {
    if (!form_of(setting).squares.empty() || setting["sigma"] > 0) return std::nullopt;
    return Constant{0, "All the weights in `lambda` are zero, so the form is zero."};
  }

  Distribution make(const Setting& setting, Meter& meter) const override {
    return form_distribution(form_of(setting).squares, 1, meter, setting["sigma"], !is_threaded);
  }

  // For the eigenvalues of a semi-definite matrix, whose zeros have come out as noise.
  std::optional<StandIn> stand_in(const Setting& setting, Meter& meter) const override {
    if (setting["sigma"] > 0) return std::nullopt;
    const QuadraticForm& form = form_of(setting).squares;
    const double largest = form_of(setting).largest;
    const double level = rounding_level(form.size()) * std::fabs(largest);
    const auto is_slight = [level](const ChiSquare& one) { return std::fabs(one.weight) <= level; };
    if (std::none_of(form.begin(), form.end(), is_slight)) return std::nullopt;
    QuadraticForm kept;
    double left_out = 0;
    double df = 0;
    for (const ChiSquare& square : form) {
      if (is_slight(square)) {
        left_out += std::fabs(square.weight) * std::max(1.0, square.df + square.ncp);
        continue;
      }
      if ((square.weight > 0) != (largest > 0)) return std::nullopt;
      kept.push_back(square);
      df += square.df + square.ncp;
    }
    // Far out, a tail changes by their mean over the largest weight.
    if (stand_in_limit(left_out, 0) > std::fabs(largest)) return std::nullopt;
    return StandIn{form_distribution(std::move(kept), 1, meter, 0, !is_threaded),
                   std::copysign(stand_in_limit(left_out, df), largest)};
  }

  Sampler sampler(const Setting& setting, Meter& meter) const override {
    return form_sampler(form_of(setting).squares, 1, meter, setting["sigma"]);
  }

 private:
  const Form& form_of(const Setting& setting) const {
    return forms_.at(parameters.size() > 1 ? static_cast<std::size_t>(setting["law"]) - 1 : 0);
  }

  std::vector<Form> forms_;
};

}  // namespace

std::unique_ptr<Family> read_quadform(const Arguments& arguments, Meter& meter) {
  return std::make_unique<FormFamily>(arguments, meter);
}

}  // namespace matpfq
