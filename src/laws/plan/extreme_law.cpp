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

// Like the Fredholm determinant, these take each point on its own.
using PointwiseMaker = std::unique_ptr<Method>(const ExtremeProblem&, const RoughShape&, Meter&);
constexpr PointwiseMaker* kPointwiseMethods[]{wide_fredholm_method, khatri_method, dual_method,
                                              loop_method};

class ExtremeLaw final : public MethodChoice {
 public:
  ExtremeLaw(ExtremeProblem problem, Meter& meter)
      : MethodChoice(problem.rough_shape(), meter), problem_(std::move(problem)) {
    auto own_steps = std::make_unique<SteppedLaw>(rough_shape(), system_of(problem_), meter);
    const Method& steps = *own_steps;
    add(std::move(own_steps));
    add(series_method(problem_, rough_shape(), meter));
    auto own_fredholm = interpolated(fredholm_method(problem_, rough_shape(), meter), meter);
    const Method* const fredholm = own_fredholm.get();
    add(std::move(own_fredholm));
    for (PointwiseMaker* make : kPointwiseMethods)
      add(interpolated(make(problem_, rough_shape(), meter), meter));
    add(pooled_extreme(problem_, steps, fredholm, meter));
  }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    is_bounded_ = is_below_floor(problem_, rough_shape(), w, part, floor);
    return is_bounded_ ? kNothing : MethodChoice::at(w, part, floor);
  }
  const char* route() const override { return is_bounded_ ? kBound : MethodChoice::route(); }

 private:
  ExtremeProblem problem_;
  bool is_bounded_ = true;
};

}  // namespace

std::unique_ptr<Law> extreme_law(ExtremeProblem problem, Meter& meter) {
  return std::make_unique<ExtremeLaw>(std::move(problem), meter);
}

}  // namespace matpfq
