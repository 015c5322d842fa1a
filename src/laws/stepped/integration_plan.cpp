#include "laws/stepped/integration_plan.h"

#include <algorithm>

namespace matpfq {

namespace {

// A start is forgotten at e^-kStartDepth. Near the body that takes this many of its widths, and
// where sweeps hold the steps back, at most this many steps.
constexpr double kStartDepth = 34;
constexpr double kRunUpWidths = 13;
constexpr double kRunUpSteps = 50;
// Accuracy asks for these steps for each e beyond the body, up to a way at which the system is
// nearly constant.
constexpr double kTailSteps = 2;
constexpr double kLongestWay = 30;
// In a large group jumps go on for several states, which costs up to this factor.
constexpr double kLargeGroup = 20;
constexpr double kMostCrowding = 3;
constexpr int kPieces = 16;

}  // namespace

double jumps_between(double up, double down, double gap) {
  const double fast = std::fabs(gap) / 2 + std::sqrt(gap * gap / 4 + up * down);
  const double slow = up * down / fast;
  return slow * (1 - lumped_share(slow / fast));
}

IntegrationPlan::IntegrationPlan(const LawSystem& system, const RoughShape& rough_shape)
    : system_(system), rough_shape_(rough_shape) {}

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
  if (system_.jumps) return system_.jumps(w) / kJumpsPerStep;
  double jumps = 0;
  for (std::size_t g = system_.has_lines() ? 1 : 0; g < system_.groups.size(); ++g) {
    const Factors at = factors_at(system_, w * system_.groups[g].b);
    const double up = middle.up * at.u;
    const double count = system_.groups[g].count;
    const double crowding = std::min(kMostCrowding, 1 + count / kLargeGroup);
    jumps += crowding * count * jumps_between(up, middle.down * at.v, up - middle.shape);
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
  if (!system_.is_cumulative || system_.step_cost.work == kInfinity) return start;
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
  if (system_.step_cost.work == kInfinity) return system_.step_cost;
  const double longest = kLongestWay + std::log1p(system_.groups.size() > 1 ? system_.decay.hi : 0);
  from = std::max(from, std::min(to, 0.0) - longest);
  const double way = std::clamp(to - from, 0.0, longest);
  double steps = kTailSteps * way;
  for (int k = 0; k < kPieces && way > 0; ++k) {
    steps += swept_density(from + way * (k + 0.5) / kPieces) * way / kPieces;
  }
  return {steps * system_.step_cost.work, system_.step_cost.memory};
}

Cost IntegrationPlan::table_cost(double from) const {
  const Cost way = extension_cost(start_for(from), kRunUpWidths * rough_shape_.spread);
  return {way.work + kBodySteps * system_.step_cost.work, way.memory};
}

}  // namespace matpfq
