#include "laws/chain/ray_saddle.h"

#include <algorithm>
#include <vector>

#include "numeric/bisection.h"

namespace matpfq {

namespace {

constexpr double kSaddleRoughness = 1e-4;
// The search takes the variance from a step of this many widths off the real line. It ends within
// so many widths.
constexpr double kVarianceStep = 0.1;
constexpr double kSaddleWidths = 0.7;
constexpr int kMostSaddleSteps = 60;
constexpr double kLaterRays = 30;  // about so many follow
// It passes a pole by no more than this at once, unless it goes to so many times as far.
constexpr double kPoleRoom = 30;
constexpr double kNearPole = 100;
constexpr double kWidestSaddleLogit = 100;
constexpr int kSaddleLogitHalvings = 45;
// A tilt for a bound gives this multiple of the floor, if it leaves the mean where it is.
constexpr double kBoundMultiple = 1.5;

// The law under a tilt t: its mean's distances from both ends, and its variance.
struct Tilted {
  double t;
  double below;
  double above;
  double variance;
};

// The saddle point has the mean v + 1 / t. Near each end the law is taken for a gamma law, so
// that 1 / above - 1 / below is linear in t.
Tilted foresee_saddle(const Noncentral& problem, int side, const Tilted& known, DoubleDouble v) {
  const double room = (DoubleDouble(problem.dim()) - v).hi;
  const auto stretch = [](double below, double above) {
    return std::pow(below, -2) + std::pow(above, -2);
  };
  const double slope = known.variance * stretch(known.below, known.above);
  const auto at = [&](double logit) -> Tilted {
    const double gap = room / (1 + std::exp(logit));
    const double above = room / (1 + std::exp(-logit));
    return {1 / gap, v.hi + gap, above, slope / stretch(v.hi + gap, above)};
  };
  Tilted next = at(first_beyond(
      -kWidestSaddleLogit, kWidestSaddleLogit, kSaddleLogitHalvings, [&](double logit) {
        const Tilted one = at(logit);
        return (one.t - known.t) * slope >
               1 / one.above - 1 / one.below - 1 / known.above + 1 / known.below;
      }));
  // With large rates M is nearly singular where a site's state stops decaying, and a ray that
  // passes there is slow.
  std::vector<double> poles{(problem.a() + problem.b()).hi};
  for (std::size_t g = 0; g < problem.omega.size() && side < 0; ++g)
    poles.push_back(poles[0] + problem.omega[g].value);
  for (const double pole : poles) {
    if (known.t < pole && next.t > pole + kPoleRoom && next.t < kNearPole * pole)
      next = {pole, next.below, next.above, 1 / pole};
  }
  return next;
}

}  // namespace

bool RaySaddle::find(const RoughShape& rough_shape, double floor,
                     VerticalInversion::Contour& contour) const {
  const DoubleDouble v = contour.v;
  const double mean = side > 0 ? rough_shape.centre : problem.dim() - rough_shape.centre;
  const double room = side > 0 ? problem.dim() - rough_shape.centre : rough_shape.centre;
  Tilted tilted =
      foresee_saddle(problem, side, {0, mean, room, std::pow(rough_shape.deviation, 2)}, v);
  // A far lower tilt may already bound the tail below the floor.
  const double excess = room - (DoubleDouble(problem.dim()) - v).hi;
  if (const double t = -kBoundMultiple * floor / excess; t > 0 && t < tilted.t / 2) {
    ray.run(t * side, kSaddleRoughness);
    if ((ray.log_size() - (v - contour.nearest()) * t).hi < floor) return false;
  }
  const auto width_of = [](const Tilted& one) {
    return one.t / std::sqrt(1 + one.variance * one.t * one.t);
  };
  std::array bracket{0.0, kInfinity};
  for (int round = 0; round < kMostSaddleSteps; ++round) {
    const double t = contour.apex = tilted.t;
    const double step = kVarianceStep * narrowing * width_of(tilted);
    ray.run(Ray::Number(t, step) * side, kSaddleRoughness, kLaterRays);
    const Ray::Number found = ray.mean() * side;
    tilted = {t, contour.nearest() + found.re, problem.dim() - contour.nearest() - found.re,
              std::max(0.0, found.im / step)};
    contour.width = narrowing * width_of(tilted);
    contour.log_value = ray.log_size() - (v - contour.nearest()) * t;
    if (contour.log_value.hi < floor) return false;
    const double miss = contour.offset() - found.re + 1 / t;
    if (step > 2 * kVarianceStep * contour.width) continue;
    if (std::fabs(miss) * width_of(tilted) < kSaddleWidths) break;
    bracket[miss > 0 ? 0 : 1] = t;
    const Tilted next = foresee_saddle(problem, side, tilted, v);
    if (next.t > bracket[0] && next.t < bracket[1]) {
      tilted = next;
    } else {
      tilted.t = std::isinf(bracket[1]) ? 2 * t
                 : bracket[0] > 0       ? std::sqrt(bracket[0]) * std::sqrt(bracket[1])
                                        : t / 2;
    }
  }
  return true;
}

}  // namespace matpfq
