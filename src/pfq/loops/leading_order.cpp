#include "pfq/loops/leading_order.h"

#include <algorithm>

#include "numeric/dense.h"

namespace matpfq {

namespace {

constexpr int kMostNewtonSteps = 25;
// The error after a step of this relative size is about its square.
constexpr double kLastNewtonStep = 2e-8;
// Where L is nearly singular the steps stop falling. Below this size the solution then stands, and
// a second grid shows its error.
constexpr double kStalledStep = 1e-3;

}  // namespace

LeadingOrder::LeadingOrder(const Grid& grid, const LoopStage& stage, Meter& meter)
    : grid_(grid), equation_(stage.equation), meter_(meter), linear_(grid.first.size()) {
  const int size = grid.size;
  for (int k = 0; k < size; ++k) {
    const double of_first = grid.rest[k] * (1 - equation_.theta) * grid.z[k];
    const double of_masses = grid.rest[k] * equation_.theta * stage.mass;
    for (int i = k * size; i < (k + 1) * size; ++i)
      linear_[i] = of_first * grid.first[i] + of_masses * grid.interaction[i];
  }
}

Doubles LeadingOrder::linearise(const Doubles& values, int more) {
  const std::ptrdiff_t size = grid_.size;
  const std::ptrdiff_t width = size + more;
  system_.assign(size * width, 0);
  Doubles scales(size);
  for (std::ptrdiff_t k = 0; k < size; ++k) {
    const double own = equation_.c + grid_.z[k] * (2 * values[k] - equation_.delta());
    scales[k] = 1 / (std::fabs(own) + std::fabs(linear_[k * size + k]) + 1);
    for (std::ptrdiff_t l = 0; l < size; ++l)
      system_[k * width + l] = scales[k] * linear_[k * size + l];
    system_[k * width + k] += scales[k] * own;
  }
  meter_.spend(solving_work(grid_.size, more));
  return scales;
}

Doubles LeadingOrder::respond(const Doubles& values, Doubles source) {
  constexpr int kMore = 4;
  const int size = grid_.size;
  const Doubles scales = linearise(values, kMore);
  for (int k = 0; k < size; ++k) system_[k * (size + kMore) + size] = -scales[k] * source[k];
  solve_in_place(system_, size, size + kMore, grid_.simd);
  for (int k = 0; k < size; ++k) source[k] = system_[k * (size + kMore) + size];
  return source;
}

// A step is measured both by its largest entry and by its integral, since G may decay.
bool LeadingOrder::solve(Doubles& values) {
  const int size = grid_.size;
  double last = kInfinity;
  for (int i = 0; i < kMostNewtonSteps; ++i) {
    Doubles residual(size);
    for (int k = 0; k < size; ++k) {
      // These terms vanish for a constant, and the differences keep that exact.
      double sum = 0;
      for (int l = 0; l < size; ++l) sum += linear_[k * size + l] * (values[l] - values[k]);
      residual[k] = sum + (equation_.c + grid_.z[k] * (values[k] - equation_.delta())) * values[k] -
                    equation_.rho() * grid_.rest[k];
    }
    const Doubles step = respond(values, std::move(residual));
    double moved = 0;
    double whole = 0;
    double moved_area = 0;
    double whole_area = 0;
    for (int k = 0; k < size; ++k) {
      values[k] += step[k];
      moved += std::fabs(step[k]);
      whole += std::fabs(values[k]);
      moved_area += std::fabs(step[k]) * grid_.slope[k] / grid_.rest[k];
      whole_area += std::fabs(values[k]) * grid_.slope[k] / grid_.rest[k];
    }
    if (!std::isfinite(whole_area)) return false;
    const double share = std::max(moved / whole, moved_area / whole_area);
    if (share < kLastNewtonStep || (share < kStalledStep && share > last)) return true;
    last = share;
  }
  return false;
}

Doubles LeadingOrder::slopes(const Doubles& values, const Rates& rates) {
  const double of_delta = equation_.is_gauss() ? rates.a + rates.b : 0;
  const double of_rho = equation_.scale * (rates.a * equation_.b + rates.b * equation_.a);
  Doubles source(grid_.size);
  for (int k = 0; k < grid_.size; ++k)
    source[k] = (rates.c - of_delta * grid_.z[k]) * values[k] - of_rho * grid_.rest[k];
  return respond(values, std::move(source));
}

Doubles LeadingOrder::response(const Doubles& values) {
  const std::ptrdiff_t size = grid_.size;
  const Doubles scales = linearise(values, grid_.size);
  for (std::ptrdiff_t k = 0; k < size; ++k) system_[k * 2 * size + size + k] = -scales[k];
  solve_in_place(system_, grid_.size, 2 * grid_.size, grid_.simd);
  Doubles inverse(size * size);
  for (std::ptrdiff_t k = 0; k < size; ++k)
    std::copy_n(&system_[k * 2 * size + size], size, &inverse[k * size]);
  return inverse;
}

}  // namespace matpfq
