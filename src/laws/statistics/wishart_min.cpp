// The smallest eigenvalue, for any df above n - 1.
#include "laws/plan/extreme_law.h"
#include "laws/statistics/wishart.h"

namespace matpfq {

namespace {

class SmallestFamily final : public WishartFamily {
 public:
  using WishartFamily::WishartFamily;

  std::optional<Constant> constant(const Setting& setting) const override {
    if (!sigma_.is_singular() && setting["df"] > static_cast<double>(sigma_.dim) - 1)
      return std::nullopt;
    return Constant{
        0,
        "The matrix is singular, because `df` is below the dimension or `Sigma` is singular, so "
        "its smallest eigenvalue is zero."};
  }
  Distribution make(const Setting& setting, Meter& meter) const override {
    return smallest_distribution(model_of(sigma_.positive, setting), meter);
  }
  Sampler sampler(const Setting& setting, Meter& meter) const override {
    return extreme_sampler(model_of(sigma_.positive, setting), Extreme::smallest, setting, meter);
  }
};

}  // namespace

Distribution smallest_distribution(const MatrixModel& model, Meter& meter) {
  if (model.dim() == 1) return trace_distribution(model, meter);
  require_excess(model.df, model);
  return {extreme_law({ensemble_of(model), -1}, meter), wishart_variable(model)};
}

std::unique_ptr<Family> read_wishart_min(const Arguments& arguments, Meter& meter) {
  return std::make_unique<SmallestFamily>(arguments, meter);
}

}  // namespace matpfq
