#include "laws/plan/extreme_law.h"

#include <utility>

#include "laws/core/interpolated_method.h"
#include "laws/core/method_choice.h"
#include "laws/dual/dual_law.h"
#include "laws/fredholm/fredholm_law.h"
#include "laws/khatri/khatri_law.h"
#include "laws/plan/tail_bounds.h"
#include "laws/pooled/pooled_extreme.h"
#include "laws/series/loop_law.h"
#include "laws/series/series_law.h"
#include "laws/stepped/stepped_law.h"

namespace matpfq {

namespace {

// These take each point on its own.
using PointwiseMaker = std::unique_ptr<Method>(const ExtremeProblem&, const RoughShape&, Meter&);
constexpr PointwiseMaker* kPointwiseMethods[]{fredholm_method, wide_fredholm_method, khatri_method,
                                              dual_method, loop_method};

class ExtremeLaw final : public MethodChoice {
 public:
  ExtremeLaw(ExtremeProblem problem, Meter& meter)
      : MethodChoice(problem.rough_shape(), meter), problem_(std::move(problem)) {
    add(std::make_unique<SteppedLaw>(rough_shape(), system_of(problem_), meter));
    add(series_method(problem_, rough_shape(), meter));
    for (PointwiseMaker* make : kPointwiseMethods)
      add(interpolated(make(problem_, rough_shape(), meter), meter));
    add(pooled_extreme(problem_, rough_shape(), meter));
  }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    is_bounded_ = is_below_floor(problem_, rough_shape(), w, part, floor);
    return is_bounded_ ? kNothing : MethodChoice::at(w, part, floor);
  }
  const Route& route() const override {
    return is_bounded_ ? routes::kBound : MethodChoice::route();
  }

 private:
  ExtremeProblem problem_;
  bool is_bounded_ = true;
};

}  // namespace

std::unique_ptr<Method> extreme_law(ExtremeProblem problem, Meter& meter) {
  return std::make_unique<ExtremeLaw>(std::move(problem), meter);
}

}  // namespace matpfq
