#include "ode/level_growth.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/scalar.h"

namespace matpfq {

void LevelGrowth::record(double length, std::vector<double> rates) {
  if (std::exchange(is_guess_, false)) steps_.clear();
  steps_.push_front({length, std::move(rates)});
  if (steps_.size() > Exponent::kDegree) steps_.pop_back();
}

void LevelGrowth::forget() {
  steps_.resize(1);
  is_guess_ = true;
}

void LevelGrowth::add_decay(double decay, double w, int direction) {
  for (Step& step : steps_) {
    const double length = is_guess_ ? kEpsilon<double> : step.length;
    const double rise = -w * std::expm1(-direction * length);
    for (double& rate : step.rates) rate += decay * rise / length;
    w -= rise;
  }
}

// Newton's polynomial through the ends of the steps, up to its smallest term.
void LevelGrowth::foresee(double length, std::vector<Exponent>& exponents) {
  const auto known = static_cast<int>(steps_.size());
  const std::size_t levels = steps_[0].rates.size();
  std::array<double, Exponent::kDegree + 1> behind{};
  for (int k = 0; k < known; ++k) {
    behind[k + 1] = behind[k] + steps_[k].length;
    differences_[k] = steps_[k].rates;
  }
  int degree = 1;
  double reach = length;
  double least = kInfinity;
  for (int order = 1; order < known; ++order) {
    for (int k = known - 1; k >= order; --k) {
      const double inverse = 1 / (behind[k + 1] - behind[k - order]);
      for (std::size_t p = 0; p < levels; ++p) {
        differences_[k][p] = (differences_[k - 1][p] - differences_[k][p]) * inverse;
      }
    }
    double largest = 0;
    for (const double difference : differences_[order]) {
      largest = std::max(largest, std::fabs(difference));
    }
    reach *= length + behind[order];
    if (largest * reach >= least) continue;
    least = largest * reach;
    degree = order + 1;
  }
  exponents.assign(levels, {});
  std::array<double, Exponent::kDegree> basis{length};
  for (int order = 0; order < degree; ++order) {
    for (int k = order; k >= 0 && order > 0; --k) {
      basis[k] = basis[k] * behind[order] + (k > 0 ? basis[k - 1] * length : 0);
    }
    for (std::size_t p = 0; p < levels; ++p) {
      for (int k = 0; k <= order; ++k) {
        exponents[p].coefficients[k] += differences_[order][p] * basis[k];
      }
    }
  }
}

}  // namespace matpfq
