#include "laws/core/ensemble.h"

#include "numeric/bisection.h"

namespace matpfq {

Ensemble ensemble_of(const MatrixModel& model) {
  const double largest = model.sigma.radius();
  if (model.dim() > 1e6) throw too_large("the dimension is above a million");
  if (!(largest / model.sigma.groups().back().value.re.hi < 1e100))
    throw too_large("`Sigma` has a condition number above 1e100");
  if (model.beta * model.df < 1e-8) throw too_large("`beta` times `df` is below 1e-8");
  if (model.beta * std::max(model.df, model.error_df) * model.dim() > 1e13)
    throw too_large("`beta` times `df` times the dimension is above 1e13");
  if (model.beta < 1e-8 || model.beta > 1e8) throw too_large("`beta` must be between 1e-8 and 1e8");
  const DoubleDouble theta = model.beta / 2;
  std::vector<Group> inverses;
  for (const Group& group : model.sigma.groups())
    inverses.push_back({ComplexDD(largest / group.value.re.hi), group.count});
  return {theta, theta * model.df, Spectrum(std::move(inverses))};
}

void require_excess(double df, const MatrixModel& model) {
  if (model.beta * (df - (model.dim() - 1)) < 1e-13) {
    throw too_large(
        "`beta` times the distance of the degrees of freedom from their limit is below 1e-13");
  }
}

// An edge of the limiting spectrum is a turning point of a / z + theta sum 1 / (b_i - z), for z
// below all the b_i or above them, and its width follows from the second derivative.
// At the lower edge a is raised a little, which keeps it off zero. An error matrix divides that
// function by 1 - (theta / room) sum z / (b_i - z).
RoughShape edge_shape(const Ensemble& ensemble, int direction, double room) {
  constexpr int kHalvings = 32;
  constexpr double kWidestLog = 50;
  const double theta = ensemble.theta.hi;
  const double a = ensemble.a.hi + (direction > 0 ? 0 : theta + 0.5);
  const double nearest = direction > 0 ? 1 : ensemble.b.radius();
  // The sums of (z / (b_i - z))^k, where z is nearest / (1 + e^gap) or nearest (1 + e^gap).
  double z = 0;
  std::array<double, 3> sums{};
  first_beyond(-kWidestLog, kWidestLog, kHalvings, [&](double gap) {
    z = nearest * std::pow(1 + std::exp(gap), -direction);
    const double offset = direction > 0 ? z * std::exp(gap) : -nearest * std::exp(gap);
    sums = {};
    for (const Group& group : ensemble.b.groups()) {
      const double ratio = z / (group.value.re.hi - nearest + offset);
      double term = theta * group.count;
      for (double& sum : sums) sum += term *= ratio;
    }
    return !(sums[1] + (a + sums[0]) * (a + sums[0]) / (a + room) > a);
  });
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
