#include "pfq/plan/gradient.h"

#include <utility>

#include "pfq/plan/evaluate.h"

namespace matpfq {

namespace {

using Entries = std::vector<Complex<double>>;

class GradientSearch {
 public:
  GradientSearch(const Call& call, std::size_t element, Workspace& workspace, Meter& meter)
      : request_(call.request),
        parameters_(call.parameters(element)),
        x_values_(call.x.column(element)),
        y_values_(call.y ? call.y->column(element) : Numbers()),
        x_(call.x[element]),
        y_(call.y ? std::optional((*call.y)[element]) : std::nullopt),
        workspace_(workspace),
        meter_(meter) {}

  Gradient run(Variables variables) && {
    if (variables.x || variables.y) in_eigenvalues(variables);
    const Direction still{std::vector<double>(parameters_.upper.size()),
                          std::vector<double>(parameters_.lower.size())};
    for (std::size_t i = 0; i < still.upper.size() && variables.a; ++i) {
      Direction direction = still;
      direction.upper[i] = 1;
      gradient_.a.push_back(in_direction(std::move(direction)));
    }
    for (std::size_t i = 0; i < still.lower.size() && variables.b; ++i) {
      Direction direction = still;
      direction.lower[i] = 1;
      gradient_.b.push_back(in_direction(std::move(direction)));
    }
    if (!has_value_) evaluate_series({parameters_, x_, y_});
    // A probe has moved the function off 1.
    if (x_.rank() == 0 || (y_ && y_->rank() == 0)) gradient_.value = {Term::one(), 0, 0};
    gradient_.error = error_ == 0 ? 0 : error_ / request_.known_slope;
    if (std::isnan(gradient_.error)) gradient_.error = kInfinity;
    return std::move(gradient_);
  }

 private:
  std::vector<Slope> evaluate_series(Series series) {
    Result result = evaluate(request_, std::move(series), parameters_.lower, workspace_, meter_);
    std::vector<Slope> slopes = std::move(result.slopes);
    if (!std::exchange(has_value_, true) || result.error < gradient_.value.error)
      gradient_.value = std::move(result);
    return slopes;
  }

  Complex<double> kept(const Slope& slope) {
    const bool is_number = std::isfinite(modulus(slope.value)) && !std::isnan(slope.error);
    if (is_number) request_.known_slope = std::max(request_.known_slope, modulus(slope.value));
    error_ = is_number ? std::max(error_, slope.error) : kInfinity;
    return convert<Complex<double>>(slope.value);
  }

  Complex<double> in_direction(Direction direction) {
    return kept(evaluate_series(
        {parameters_, x_, y_, std::nullopt, {false, false, std::move(direction)}})[0]);
  }

  void in_eigenvalues(Variables variables) {
    if (y_) {
      if (const auto factor = scalar_factor(x_, *y_))
        return beside_scalar(x_values_, x_, *factor, variables.x ? &gradient_.x : nullptr,
                             variables.y ? &gradient_.y : nullptr);
      if (const auto factor = scalar_factor(*y_, x_))
        return beside_scalar(y_values_, *y_, *factor, variables.y ? &gradient_.y : nullptr,
                             variables.x ? &gradient_.x : nullptr);
    }
    const Series series(parameters_, x_, y_, std::nullopt, {variables.x, variables.y});
    const std::vector<Slope> slopes = evaluate_series(series);
    for (std::size_t i = 0; i < x_values_.size && variables.x; ++i) {
      gradient_.x.push_back(kept(slopes[nearest_group(series.x, x_values_[i])]));
    }
    for (std::size_t i = 0; i < y_values_.size && variables.y; ++i) {
      gradient_.y.push_back(
          kept(slopes[series.x.groups().size() + nearest_group(*series.y, y_values_[i])]));
    }
  }

  // F(X, cI) = F(cX), and the eigenvalues of cI have equal shares in the derivative in c.
  void beside_scalar(const Numbers& values, const Spectrum& x, const ComplexDD& factor,
                     Entries* own, Entries* other) {
    const Series series(parameters_, x.mapped([&](const ComplexDD& z) { return z * factor; }),
                        std::nullopt, std::nullopt, {true});
    const std::vector<Slope> slopes = evaluate_series(series);
    Slope mean;
    for (std::size_t i = 0; i < values.size; ++i) {
      const Slope& slope = slopes[nearest_group(series.x, values[i] * factor)];
      if (own != nullptr)
        own->push_back(kept({slope.value * factor, slope.error * modulus(factor)}));
      const ComplexDD share = values[i] * (DoubleDouble(1) / x.dim());
      mean = {mean.value + slope.value * share, mean.error + slope.error * modulus(share)};
    }
    if (other == nullptr) return;
    // At zero all slopes are one number, whose error the trace multiplies too.
    if (is_zero(factor)) mean.error = slopes[0].error * modulus(x.trace()) / x.dim();
    other->assign(values.size, kept(mean));
  }

  Request request_;
  Parameters parameters_;
  Numbers x_values_;
  Numbers y_values_;
  Spectrum x_;
  std::optional<Spectrum> y_;
  Workspace& workspace_;
  Meter& meter_;
  Gradient gradient_{};
  bool has_value_ = false;
  double error_ = 0;  // the largest, absolute
};

}  // namespace

Gradient find_gradient(const Call& call, std::size_t element, Variables variables,
                       Workspace& workspace, Meter& meter) {
  const Meter::Budget budget(meter);
  return GradientSearch(call, element, workspace, meter).run(variables);
}

}  // namespace matpfq
