// The smallest eigenvalue, for any df above n - 1.
#include "laws/statistics/wishart.h"
#include "laws/stepped/stepped_law.h"
#include "run/host.h"

namespace matpfq {

namespace {

class SmallestLaw final : public Law {
 public:
  SmallestLaw(const Ensemble& ensemble, Meter& meter)
      : Law(edge_shape(ensemble, -1)),
        shape_(ensemble.a.hi),
        rate_(ensemble.b.radius()),
        steps_(rough_shape(), wishart_system(ensemble, -1), meter) {}

  // It is below the least diagonal entry, which is a gamma variable.
  Estimate at(const Magnitude& w, Part part, double floor) override {
    const double scaled = (w * rate_).value();
    if (part == Part::upper && scaled > shape_ &&
        host::gamma_log_tail(scaled, shape_, true) < floor) {
      return kNothing;
    }
    return steps_.at(w, part, floor);
  }

  const char* route() const override { return steps_.route(); }

 private:
  double shape_;
  double rate_;
  SteppedLaw steps_;
};

class SmallestFamily final : public WishartFamily {
 public:
  using WishartFamily::WishartFamily;

  const char* why_constant(const Setting& setting) const override {
    if (!sigma_.is_singular() && setting["df"] > static_cast<double>(sigma_.dim) - 1)
      return nullptr;
    return "The matrix is singular, because `df` is below the dimension or `Sigma` is singular, so "
           "its smallest eigenvalue is zero.";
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
  return {std::make_unique<SmallestLaw>(ensemble_of(model), meter), wishart_variable(model)};
}

std::unique_ptr<Family> read_wishart_min(const Arguments& arguments, Meter& meter) {
  return std::make_unique<SmallestFamily>(arguments, meter);
}

}  // namespace matpfq
