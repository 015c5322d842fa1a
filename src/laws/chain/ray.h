// The generating function M(s) of Pillai's trace under a noncentrality, at one complex s. Implicit
// steps go along the ray (rho s, rho Omega) from rho = 0 to 1, on which M outgrows the other
// solutions. A state is the mean, under the tilt, of a product over the sites. A plain site has the
// factor 1, and a common one its root, or 1 less that if the roots are large. So the system is
// triangular at 0, and its sweeps are held back by no more than the growth.
// Methods for the laws, "Pillai's trace".
#ifndef MATPFQ_LAWS_CHAIN_RAY_H
#define MATPFQ_LAWS_CHAIN_RAY_H

#include <vector>

#include "laws/stepped/sites.h"
#include "ode/stepper.h"

namespace matpfq {

class Ray {
 public:
  using Number = Complex<double>;
  static constexpr Sites::Traits kTraits{2, 0.3};

  // For M(s) e^(-pivot s). It refers to the problem and its sites.
  Ray(const Noncentral& problem, const Sites& sites, int pivot, Meter& meter);

  int pivot() const { return pivot_; }
  // Whether the common sites have 1 less their roots.
  bool is_turned() const { return 2 * pivot_ > problem_.dim(); }

  // Takes steps of this roughness. It gives up once so many more like it would pass the limit.
  void run(Number s, double roughness, double later_rays = 0);
  // A state at the end, over e^log_unit.
  Scaled<Number> value(int state, DoubleDouble log_unit) const;
  DoubleDouble log_size() const;
  // The mean of the trace under the tilt, less the pivot.
  Number mean() const;

 private:
  StepSystem<double> step_system() const;
  std::vector<Scaled<Number>> central_means() const;
  std::vector<Magnitude> raised(std::vector<Magnitude> sizes, Number s, double rho) const;
  void share_growth(double from, double length);
  Verdict attempt(Number s, double from, double length, double roughness);
  void accept(double length);

  const Noncentral& problem_;
  const Sites& sites_;
  int pivot_;
  Meter& meter_;
  Stepper<Number> stepper_;
  std::vector<Scaled<Number>> start_;
  double first_length_ = 1;  // as a share of the way, in the last run

  // Of the present run, in which rho = knee (e^tau - 1).
  double knee_ = 0;
  DoubleDouble divided_before_ = 0;
  LevelGrowth turning_{{0}};  // of the phase, which is divided out too
  std::vector<Exponent> turn_;
  DoubleDouble phase_ = 0;
  std::vector<double> sizes_;
};

}  // namespace matpfq

#endif
