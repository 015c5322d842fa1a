// Chooses the paths and the resolution of the Fredholm determinant at a point, and finds its error.
// Methods for the laws, "A Fredholm determinant".
#ifndef MATPFQ_LAWS_FREDHOLM_HAZARD_FINDER_H
#define MATPFQ_LAWS_FREDHOLM_HAZARD_FINDER_H

#include "laws/fredholm/fredholm_determinant.h"

namespace matpfq {

class HazardFinder {
 public:
  HazardFinder(const ExtremeProblem& problem, const RoughShape& rough_shape, bool is_wide,
               Meter& meter)
      : weight_(problem), rough_shape_(rough_shape), is_wide_(is_wide), meter_(meter) {}

  static double usual_work(bool is_wide, std::size_t singular_points);

  // With its whole error.
  Hazard at(double w, bool wants_slope);

 private:
  // The singular points to pass, and the bound on rounding that this leaves in doubles.
  struct Choice {
    int passed;
    double rounding;
  };

  template <class Real>
  Hazard run(int resolution, double w, int passed, bool wants_slope);
  template <class Real>
  Hazard checked(int resolution, double w, int passed, bool wants_slope);
  Choice choose(double w);

  EdgeWeight weight_;
  RoughShape rough_shape_;
  bool is_wide_;
  Meter& meter_;
  // A quantile asks for the tail and then for the density at each point.
  double last_point_ = kNaN;
  Hazard last_;
  bool always_wants_slope_ = false;
};

}  // namespace matpfq

#endif
