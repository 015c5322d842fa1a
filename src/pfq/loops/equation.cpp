#include "pfq/loops/equation.h"

#include <algorithm>

namespace matpfq {

namespace {

constexpr int kMostScreenings = 60;
// The share of a step that is taken. It halves when a step turns back, or the shifts could circle
// for ever.
constexpr double kScreeningDamping = 0.7;
constexpr double kLeastDamping = 0.1;
// Relative to each margin, or to 1: the step at which the shifts count as settled.
constexpr double kSettledShift = 2e-3;
// A margin that is still falling below this is as good as zero.
constexpr double kVanishedMargin = 0.05;

// The values of the solution at 0 and at the equation's other singular point fix the shifts:
//   c - c' = theta sum (1 - c' r / sqrt(D)),   2 (a - a') - (c - c') = e theta sum x / sqrt(D),
// where D is the shifted discriminant at x, and e is 1 for 1F1 and a' + b' - c' for 2F1.
Rates screening_step(const LoopEquation& bare, const LoopEquation& now,
                     const std::vector<Mass>& masses, double mass) {
  double of_c = 0;
  double moment = 0;
  for (const auto& [site, count] : masses) {
    const double inverse = 1 / std::sqrt(now.discriminant(site));
    of_c += mass * bare.theta * count * (1 - now.c * site.rest * inverse);
    moment += mass * bare.theta * count * site.z * inverse;
  }
  const double excess = now.is_gauss() ? now.a + now.b - now.c : 1;
  const double of_a = bare.uppers == 0 ? 0 : bare.a - (of_c + excess * moment) / 2 - now.a;
  return {of_a, bare.is_gauss() ? of_a : 0, bare.c - of_c - now.c};
}

// The eigenvalues are brought in over `ramp` steps. No step takes more than half of a margin, so
// none changes its sign.
LoopEquation iterated(const LoopEquation& bare, const std::vector<Mass>& masses, int ramp) {
  LoopEquation last = bare;
  LoopEquation now = bare;
  Rates last_step;
  double damping = kScreeningDamping;
  for (int i = 1; i < ramp + kMostScreenings; ++i) {
    const Rates step = screening_step(bare, now, masses, std::min(1.0, 1.0 * i / ramp));
    if (!std::isfinite(step.a + step.c)) return last;
    const std::vector<double> before = now.margins();
    const std::vector<double> after = now.moved(step, 1).margins();
    if (i > ramp && step.a * last_step.a + step.c * last_step.c < 0)
      damping = std::max(damping / 2, kLeastDamping);
    last_step = step;
    double share = damping;
    double change = 0;
    for (std::size_t k = 0; k < before.size(); ++k) {
      const double loss = 1 - after[k] / before[k];
      if (loss > 0 && std::fabs(before[k]) < kVanishedMargin) return now;
      if (loss * share > 0.5) share = 0.5 / loss;
      change = std::max(change, std::fabs(after[k] - before[k]) / (1 + std::fabs(before[k])));
    }
    if (change < kSettledShift && i >= ramp) return now;
    last = now;
    now = now.moved(step, share);
  }
  return last;
}

}  // namespace

// The discriminant is c^2 - 2 half z + (half^2 - spread) (z / c)^2.
std::complex<double> LoopEquation::branch_point() const {
  const double half = c * delta() - 2 * rho();
  const double spread = uppers == 0   ? half * half
                        : uppers == 1 ? 4 * a * (a - c)
                                      : 4 * a * b * (c - a) * (c - b);
  return c * c / (half + std::copysign(1.0, half) * std::sqrt(std::complex<double>(spread)));
}

std::vector<double> LoopEquation::margins() const {
  if (uppers == 0) return {c};
  if (uppers == 1) return {c, a, c - a};
  return {c, a, c - a, b, c - b};
}

// A margin that seems to vanish may have been overshot, which a gradual start shows.
LoopEquation screened(const LoopEquation& bare, const std::vector<Mass>& masses) {
  constexpr int kGradualSteps = 40;
  const LoopEquation sudden = iterated(bare, masses, 1);
  const std::vector<double> margins = sudden.margins();
  const auto has_vanished = [](double margin) { return std::fabs(margin) < kVanishedMargin; };
  return std::any_of(margins.begin() + 1, margins.end(), has_vanished)
             ? iterated(bare, masses, kGradualSteps)
             : sudden;
}

}  // namespace matpfq
