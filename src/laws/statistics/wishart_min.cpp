// The smallest eigenvalue, for any df above n - 1.
#include "laws/core/ensemble.h"
#include "laws/stepped/stepped_law.h"
#include "run/host.h"

namespace matpfq {

namespace {

class SmallestLaw final : public Law {
 public:
  SmallestLaw(const Ensemble& ensemble, Meter& meter)
      : Law(edge_rough_shape(ensemble, -1)),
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

 private:
  double shape_;
  double rate_;
  SteppedLaw steps_;
};

}  // namespace

std::unique_ptr<Law> make_smallest_law(const Ensemble& ensemble, Meter& meter) {
  return std::make_unique<SmallestLaw>(ensemble, meter);
}

}  // namespace matpfq
