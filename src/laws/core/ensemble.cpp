#include "laws/core/ensemble.h"

namespace matpfq {

// An edge of the limiting spectrum is a turning point of a / z + theta sum 1 / (b_i - z), for z
// below all the b_i or above them, and its width follows from the second derivative.
// At the lower edge a is raised a little, which keeps it off zero. An error matrix divides that
// function by 1 - (theta / room) sum z / (b_i - z).
RoughShape edge_rough_shape(const Ensemble& ensemble, int direction, double room) {
  constexpr int kHalvings = 32;
  constexpr double kWidestLog = 50;
  const double theta = ensemble.theta.hi;
  const double a = ensemble.a.hi + (direction > 0 ? 0 : theta + 0.5);
  const double nearest = direction > 0 ? 1 : ensemble.b.radius();
  // The sums of (z / (b_i - z))^k, where z is nearest / (1 + e^gap) or nearest (1 + e^gap).
  double z = 0;
  std::array<double, 3> sums{};
  double low = -kWidestLog;
  double high = kWidestLog;
  for (int halving = 0; halving < kHalvings; ++halving) {
    const double gap = (low + high) / 2;
    z = nearest * std::pow(1 + std::exp(gap), -direction);
    const double offset = direction > 0 ? z * std::exp(gap) : -nearest * std::exp(gap);
    sums = {};
    for (const Group& group : ensemble.b.groups()) {
      const double ratio = z / (group.value.re.hi - nearest + offset);
      double term = theta * group.count;
      for (double& sum : sums) sum += term *= ratio;
    }
    (sums[1] + (a + sums[0]) * (a + sums[0]) / (a + room) > a ? low : high) = gap;
  }
  // At the turning point a follows from the sums, which avoids a difference.
  const double edge = std::fabs(sums[1] + sums[0]);
  const double width =
      std::cbrt(std::fabs(sums[1] + sums[2] + edge * edge / (room - sums[0])) * std::sqrt(theta));
  const double spread = std::min(1.0, width / edge);
  const double power = direction > 0 ? ensemble.a.hi * ensemble.dim()
                                     : (ensemble.a - ensemble.theta * (ensemble.dim() - 1)).hi;
  // The centre lies inside the edge, by a factor between Tracy and Widom's and a lone eigenvalue's.
  const double shift = std::min(1.0, 1.8 * std::sqrt(theta) * spread);
  const double stretch = (1 + a / room) / std::pow(1 - sums[0] / room, 2);
  return {edge / z * stretch * std::exp(-direction * shift), spread, power};
}

}  // namespace matpfq
