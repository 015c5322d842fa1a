#include "laws/stepped/frozen_start.h"

#include <algorithm>

#include "numeric/bisection.h"

namespace matpfq {

namespace {

// The dominant eigenvalue is found to this share of itself, or of the gaps between the rates.
constexpr double kPrecision = 1e-9;

// The frozen system for equal eigenvalues b, which is tridiagonal.
class Chain {
 public:
  Chain(const LawSystem& system, double b, double w, bool far) : n_(system.dim()) {
    const bool has_factors = system.has_group_factors();
    const Factors at = factors_at(system, has_factors ? w * b : w);
    for (int p = 0; p <= n_; ++p) {
      const LawSystem::Level& level = system.levels[p];
      const double sites = !system.is_cumulative ? 0 : far && system.direction < 0 ? -p : n_ - p;
      const double fall = system.level_fall(p, far) + sites * b;
      own_.push_back(has_factors
                         ? sites * (level.rise * at.v - level.fall * at.u) - p * level.down * at.v
                         : system.direction * (level.rise * at.v - fall * at.u));
      up_.push_back(level.up * at.up * (n_ - p) * (has_factors ? 1 : b));
      down_.push_back(level.down * at.down * p);
    }
    double low = *std::max_element(own_.begin(), own_.end());
    growth_ = low;
    for (int p = 0; p < n_; ++p) {
      const double coupling = std::sqrt(up_[p] * down_[p + 1]);
      growth_ = std::max(growth_, std::max(own_[p], own_[p + 1]) + 2 * coupling);
    }
    const double slack = kPrecision * (std::max(0.0, std::max(low, -growth_)) + system.theta);
    const int halvings = 1 + std::max(0, std::ilogb((growth_ - low) / slack + 2));
    growth_ = first_beyond(low, growth_ + slack, halvings, [&](double trial) {
      return eigenvalues_above(
                 std::array{trial}, n_ + 1, [&](int p) { return own_[p]; },
                 [&](int p) { return up_[p - 1] * down_[p]; })[0] == 0;
    });
    growth_ += kPrecision * (std::fabs(growth_) + system.theta);
    for (int p = 0; p <= n_; ++p)
      pivots_.push_back(growth_ - own_[p] - (p > 0 ? up_[p - 1] * down_[p] / pivots_[p - 1] : 0));
  }

  double growth() const { return growth_; }

  // Those of the eigenvector, from each level to the next. The pivots from either end are stable
  // up to the level where they agree best.
  std::vector<double> ratios() const {
    std::vector<double> from_above(n_ + 1);
    int twist = n_;
    double least = kInfinity;
    for (int p = n_; p >= 0; --p) {
      const double passed = p < n_ ? up_[p] * down_[p + 1] / from_above[p + 1] : 0;
      from_above[p] = growth_ - own_[p] - passed;
      if (!(std::fabs(pivots_[p] - passed) < least)) continue;
      least = std::fabs(pivots_[p] - passed);
      twist = p;
    }
    std::vector<double> list(n_);
    for (int p = 0; p < n_; ++p) {
      list[p] = p < twist ? pivots_[p] / up_[p] : down_[p + 1] / from_above[p + 1];
    }
    return list;
  }

 private:
  int n_;
  std::vector<double> own_;
  std::vector<double> up_;
  std::vector<double> down_;
  std::vector<double> pivots_;
  double growth_;
};

}  // namespace

// The largest b is added last, so that the fastest rates are in balance from the start.
FrozenStart frozen_start(const LawSystem& system, double w, bool far) {
  const Lattice lattice = system.lattice();
  FrozenStart start{{Magnitude::one()}, 0};
  std::vector<std::vector<double>> ratios;
  for (const LawSystem::Sites& sites : system.groups) {
    const Chain chain(system, sites.b, w, far);
    ratios.push_back(chain.ratios());
    start.growth += chain.growth() * (system.is_cumulative ? 1.0 * sites.count / system.dim() : 1);
  }
  for (int s = 1; s < lattice.size(); ++s) {
    int last = -1;
    int level = 0;
    for (int g = 0; g < static_cast<int>(system.groups.size()); ++g) {
      const int taken = lattice.counts(s, g)[1];
      level += taken;
      if (taken > 0 && (last < 0 || system.groups[g].b > system.groups[last].b)) last = g;
    }
    start.values.push_back(start.values[lattice.moved(s, last, 1, 0)] * ratios[last][level - 1]);
  }
  return start;
}

}  // namespace matpfq
