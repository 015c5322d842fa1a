// The odds of Roy's largest root.
#include <algorithm>

#include "laws/ensemble.h"
#include "laws/stepped_law.h"

namespace matpfq {

// The upper edge of the limiting spectrum is the root sin^2(angle). The width is that of Tracy and
// Widom's approximation there, with a half added so that both stay finite.
std::unique_ptr<Law> make_roy_law(int dim, DoubleDouble theta, DoubleDouble a, DoubleDouble b,
                                  Meter& meter) {
  const double all = (a + b).hi + theta.hi + 0.5;
  const double first = std::asin(std::sqrt(theta.hi * dim / all));
  const double second = std::asin(std::sqrt(a.hi / all));
  const double angle = first + second;
  const double cube =
      16 / (std::pow(all * std::sin(2 * angle), 2) * std::sin(2 * first) * std::sin(2 * second));
  const double spread = std::min(1.0, std::cbrt(cube * std::sqrt(theta.hi)));
  const Outline outline{std::pow(std::tan(angle), 2) * std::exp(-edge_shift(theta.hi, spread)),
                        spread, a.hi * dim};
  return std::make_unique<SteppedLaw>(outline, roy_system(dim, theta, a, b), meter);
}

}  // namespace matpfq
