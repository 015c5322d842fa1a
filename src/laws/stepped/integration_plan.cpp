#include "laws/stepped/integration_plan.h"

#include <algorithm>

namespace matpfq {

namespace {

// A start is forgotten at e^-kStartDepth. Near the body that takes this many of its widths, and
// where sweeps hold the steps back, at most this many steps.
constexpr double kStartDepth = 34;
constexpr double kRunUpWidths = 13;
constexpr double kRunUpSteps = 50;
// Accuracy asks for these steps in the body, and these for each e beyond it, up to a way at which
// the system is nearly constant.
constexpr double kBodySteps = 30;
constexpr double kTailSteps = 2;
constexpr double kLongestWay = 30;
// Sweeps converge over a step that has this many jumps against their order.
constexpr double kJumpsPerStep = 2;
// In a large group they go on for several states, which costs up to this factor.
constexpr double kLargeGroup = 20;
constexpr double kMostCrowding = 3;
constexpr int kPieces = 16;

}  // namespace

IntegrationPlan::IntegrationPlan(const LawSystem& system, const RoughShape& rough_shape)
    : system_(system), rough_shape_(rough_shape), step_cost_(step_cost(system)) {}

double IntegrationPlan::place_of(const Magnitude& w) const {
  return system_.direction * rough_shape_.place_of(w);
}

Magnitude IntegrationPlan::point_at(double place) const {
  return scaled_exp<double>(system_.direction * place) * rough_shape_.centre;
}

double IntegrationPlan::further_back(double place, double distance) const {
  return place - (system_.direction < 0 ? 2 * std::log1p(distance / 2) : distance);
}

// The steps for each unit of place. Each eigenvalue outside the lines is like a chain of two
// states, whose rates differ by w b - a and have the product w b theta n / 2.
double IntegrationPlan::swept_density(double place) const {
  const LawSystem::Level& middle = system_.levels[system_.dim() / 2];
  const double w = rough_shape_.centre * std::exp(system_.direction * place);
  double jumps = 0;
  for (std::size_t g = system_.has_lines() ? 1 : 0; g < system_.groups.size(); ++g) {
    const Factors at = factors_at(system_, w * system_.groups[g].b);
    const double up = middle.up * at.u;
    const double down = middle.down * at.v;
    const double half_gap = std::fabs(up - middle.shape) / 2;
    const double fast = half_gap + std::sqrt(half_gap * half_gap + up * down);
    const double slow = up * down / fast;
    const double count = system_.groups[g].count;
    const double crowding = std::min(kMostCrowding, 1 + count / kLargeGroup);
    jumps += crowding * count * slow * (1 - lumped_share(slow / fast));
  }
  return jumps / kJumpsPerStep;
}

// Where the law is a power, the next solution falls behind like a power too. Downwards, that can
// last until the least b is felt.
double IntegrationPlan::start_for(double place) const {
  double start = further_back(place, stretch_ * kRunUpWidths * rough_shape_.spread);
  const double depth = stretch_ * kStartDepth;
  const double shape = system_.levels[0].shape;
  if (system_.direction > 0) return start - depth / (shape + system_.theta * system_.dim());
  if (!system_.is_cumulative || step_cost_.work == kInfinity) return start;
  const double felt = std::log(rough_shape_.centre / (depth + stretch_ * shape));
  const double furthest = std::max(felt, place - depth / rough_shape_.power);
  for (double steps = 0; start > furthest && steps < stretch_ * kRunUpSteps;) {
    const double density = swept_density(start);
    const double length = 1 / (kTailSteps + density / kTailSteps);
    steps += density * length;
    start = std::max(furthest, start - length);
  }
  return start;
}

Cost IntegrationPlan::extension_cost(double from, double to) const {
  if (step_cost_.work == kInfinity) return step_cost_;
  const double longest = kLongestWay + std::log1p(system_.groups.size() > 1 ? system_.decay.hi : 0);
  from = std::max(from, std::min(to, 0.0) - longest);
  const double way = std::clamp(to - from, 0.0, longest);
  double steps = kTailSteps * way;
  for (int k = 0; k < kPieces && way > 0; ++k) {
    steps += swept_density(from + way * (k + 0.5) / kPieces) * way / kPieces;
  }
  return {steps * step_cost_.work, step_cost_.memory};
}

Cost IntegrationPlan::table_cost(double from) const {
  const Cost way = extension_cost(start_for(from), kRunUpWidths * rough_shape_.spread);
  return {way.work + kBodySteps * step_cost_.work, way.memory};
}

}  // namespace matpfq
