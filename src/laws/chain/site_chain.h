// The system in s of Pillai's generating function, at a fixed noncentrality. It is the chain, with
// one more class of sites. A site has the factor x (its root), y = 1 - x, or z = y + d, where d is
// as on a Ray. With k = -omega / (s + omega), the sign 1 for y and -1 for x, and p for the others,
//   s d/ds:  x -> s x + (a - theta (p_x + 2 p_z)) y - (b - theta p_y) x,
//            y -> (b - theta p_y) x - (a - theta (p_x + p_z)) y,
//            z -> s z + (b + theta p_z) y - (b - theta p_y) z,
//   and x or y -> sign k ((b - theta p_y) (x + z) - (a + b - theta (p_x + p_z)) y
//                         + theta z (sum of the moves x -> y, less those z -> y, of the others)).
// Methods for the laws, "Pillai's trace".
#ifndef MATPFQ_LAWS_CHAIN_SITE_CHAIN_H
#define MATPFQ_LAWS_CHAIN_SITE_CHAIN_H

#include <vector>

#include "laws/chain/ray.h"

namespace matpfq {

class SiteChain {
 public:
  using Number = Complex<double>;

  // For the ray's pivot. It refers to the problem and its sites.
  SiteChain(const Noncentral& problem, const Sites& sites, const Ray& ray, Meter& meter);

  // From the end of a ray, over e^log_unit and times `factor`.
  void restart(const Ray& ray, DoubleDouble log_unit, Number factor);
  // One step, with `growth` divided out. Returns the sweeps' effort.
  double attempt(const ComplexNodes& s, const ComplexNodes& pace, const ComplexNodes& growth,
                 double tolerance);
  // Adds M to `values`, and returns the size of its terms at the end.
  double accept(ComplexNodes& values);

 private:
  template <class Add>
  void add_pole(int s, const Sites::Kind& kind, const Add& add) const;
  template <class Add>
  void add_chain(int s, const Sites::Kind& kind, const Add& add) const;
  StepSystem<double> step_system(int pivot, Meter& meter) const;
  void substitute(Sites::Class target, Sites::Class other, double sign,
                  std::vector<Scaled<Number>>& values) const;

  const Noncentral& problem_;
  const Sites& sites_;
  Sites::Class x_;
  Sites::Class y_;
  Stepper<Number> stepper_;
  std::vector<Magnitude> ways_;  // to share a state's x and y among its sites
};

}  // namespace matpfq

#endif
