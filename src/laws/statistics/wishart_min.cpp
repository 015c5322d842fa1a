// The smallest eigenvalue, or the k-th smallest. Those that are zero count.
#include "laws/plan/extreme_law.h"
#include "laws/statistics/order.h"
#include "laws/statistics/wishart.h"

namespace matpfq {

namespace {

class SmallestFamily final : public WishartFamily {
 public:
  SmallestFamily(const Arguments& arguments, Meter& meter) : WishartFamily(arguments, meter) {
    parameters.push_back("k");
  }

  void validate(const Setting& setting, Rules& rules) const override {
    WishartFamily::validate(setting, rules);
    Order::validate(setting, static_cast<double>(sigma_.dim),
                    "a whole number from 1 to the number of eigenvalues", rules);
  }
  std::optional<Constant> constant(const Setting& setting) const override {
    if (place_of(setting["k"]) <= nonzero_count(setting)) return std::nullopt;
    return Constant{
        0,
        "The matrix is singular, because `df` is below the dimension or `Sigma` is singular, so "
        "its smallest eigenvalue is zero, and so is each up to the dimension less its rank."};
  }
  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(sigma_.positive, setting);
    const int k = Order::in(setting, model, false);
    if (k == 1) return smallest_distribution(model, meter);
    if (place_of(k) == 1) return largest_distribution(model, meter);
    return {order_.law(model, place_of(k), meter), wishart_variable(model)};
  }
  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = model_of(sigma_.positive, setting);
    return eigenvalue_sampler(model, place_of(Order::in(setting, model, false)), setting, meter);
  }

 private:
  // From the largest.
  int place_of(double k) const { return static_cast<int>(static_cast<double>(sigma_.dim) - k) + 1; }

  Order order_;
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
