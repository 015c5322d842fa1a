// The equations of a central LawSystem, whose states are the means of minors.
// Methods for the laws, "One system for the extreme eigenvalues".
#include <utility>

#include "laws/stepped/law_equations.h"

namespace matpfq {

namespace {

// The rates: u before the far tail and in it, v, U and V. If the groups have factors, they are u_i
// and v_i for one group after another.
constexpr int kNearRate = 0;
constexpr int kFarRate = 1;
constexpr int kRiseRate = 2;
constexpr int kUpRate = 3;
constexpr int kDownRate = 4;

class MinorEquations final : public LawEquations {
 public:
  explicit MinorEquations(const LawSystem& system) : system_(system), lattice_(system.lattice()) {}

  StepSystem<double> step_system(Meter& meter) const override;
  FrozenStart start(double w, bool is_far) const override {
    return frozen_start(system_, w, is_far);
  }
  void set_rates(const Nodes& w, double length, bool is_far,
                 Stepper<double>& stepper) const override;
  void find_whole_means(const Stepper<double>& stepper, const Nodes& w, double length, Nodes* means,
                        Meter& meter) const override;

 private:
  Nodes own_share(const StepEquations<double>& equations, int s, int group, const Nodes& w,
                  double length) const;

  const LawSystem& system_;
  Lattice lattice_;
};

void add_own_rates(const LawSystem& system, const Lattice& lattice, int s,
                   StepSystem<double>& steps) {
  const int p = steps.levels[s];
  const LawSystem::Level& level = system.levels[p];
  std::array<double, 2> traces{};  // of the b_i that are free, and taken
  for (int g = 0; g < static_cast<int>(system.groups.size()) && system.is_cumulative; ++g) {
    const int* const counts = lattice.counts(s, g);
    for (const int c : {0, 1}) traces[c] += counts[c] * system.groups[g].b;
    if (!system.has_group_factors()) continue;
    steps.add_own(2 * g, -counts[0] * level.fall);
    steps.add_own(2 * g + 1, counts[0] * level.rise - counts[1] * level.down);
  }
  if (system.has_group_factors()) return;
  const double far_trace = system.direction > 0 ? traces[0] - system.decay.hi : -traces[1];
  steps.add_own(kNearRate, -system.direction * (system.level_fall(p, false) + traces[0]));
  steps.add_own(kFarRate, -system.direction * (system.level_fall(p, true) +
                                               (system.is_cumulative ? far_trace : 0)));
  steps.add_own(kRiseRate, system.direction * level.rise);
}

StepSystem<double> MinorEquations::step_system(Meter& meter) const {
  const auto groups = static_cast<int>(system_.groups.size());
  const bool has_factors = system_.has_group_factors();
  std::vector<int> levels(lattice_.size());
  for (int s = 0; s < lattice_.size(); ++s) {
    for (int g = 0; g < groups; ++g) levels[s] += lattice_.counts(s, g)[1];
  }
  StepSystem<double> steps({std::move(levels), has_factors ? 2 * groups : kDownRate + 1,
                            system_.has_lines() ? system_.groups[0].count + 1 : 1,
                            lattice_.extents()});
  for (int s = 0; s < lattice_.size(); ++s) {
    const LawSystem::Level& level = system_.levels[steps.levels[s]];
    add_own_rates(system_, lattice_, s, steps);
    for (const int from : {1, 0}) {
      for (int g = 0; g < groups; ++g) {
        const int count = lattice_.counts(s, g)[from];
        if (count == 0) continue;
        const double up = level.up * (has_factors ? 1 : system_.groups[g].b);
        steps.add_coupling(has_factors ? 2 * g + from : kUpRate + from,
                           lattice_.moved(s, g, from, 1 - from),
                           count * (from == 0 ? up : level.down), g);
      }
    }
    steps.end_row();
    meter.spend(10.0 * groups);
  }
  return steps;
}

void MinorEquations::set_rates(const Nodes& w, double length, bool is_far,
                               Stepper<double>& stepper) const {
  for (int j = 0; j < kNodes; ++j) {
    for (int g = 0; g < static_cast<int>(system_.groups.size()) && system_.has_group_factors();
         ++g) {
      const Factors at = factors_at(system_, w[j] * system_.groups[g].b);
      stepper.rate(2 * g)[j] = length * at.u;
      stepper.rate(2 * g + 1)[j] = length * at.v;
    }
    if (system_.has_group_factors()) continue;
    const Factors at = factors_at(system_, w[j]);
    stepper.rate(kNearRate)[j] = is_far ? 0 : length * at.u;
    stepper.rate(kFarRate)[j] = is_far ? length * at.u : 0;
    stepper.rate(kRiseRate)[j] = length * at.v;
    stepper.rate(kUpRate)[j] = length * at.up;
    stepper.rate(kDownRate)[j] = length * at.down;
  }
}

// The factor of C[s] below, times the length: direction (w b_i - a + p theta), or if the groups
// have factors, (b - p theta) u_i - a v_i + theta sum s_j v_j.
Nodes MinorEquations::own_share(const StepEquations<double>& equations, int s, int group,
                                const Nodes& w, double length) const {
  const LawSystem::Level& level = system_.levels[equations.system.levels[s]];
  if (!system_.has_group_factors()) {
    return at_nodes<double>([&](int j) {
      return length * system_.direction * (w[j] * system_.groups[group].b - level.shape);
    });
  }
  Nodes share{};
  const auto add = [&](int rate, double factor) {
    add_to<double, 2>(share, equations.rates[rate], factor);
  };
  add(2 * group, level.fall);
  add(2 * group + 1, -level.rise);
  for (int g = 0; g <= group; ++g) add(2 * g + 1, system_.theta * lattice_.counts(s, g)[1]);
  return share;
}

// The means over all matrices are 1 in the first state, and with each group's U b_i and V,
//   up U b_i C[s + e_i] = share C[s] - theta sum s_j V C[s - e_j].
// Each state is reached through its last group.
void MinorEquations::find_whole_means(const Stepper<double>& stepper, const Nodes& w, double length,
                                      Nodes* means, Meter& meter) const {
  const StepEquations<double>& equations = stepper.equations();
  means[0].fill(1);
  const double work = 10 + 2.0 * static_cast<double>(system_.groups.size());
  in_runs(meter, lattice_.size(), work, [&](auto lanes, int s) {
    const double down = system_.theta / system_.levels[equations.system.levels[s]].down;
    int last_group = 0;
    std::optional<Nodes> below;
    equations.system.couplings.for_each(s, [&](int channel, const auto& edge) {
      if (edge.column < s) last_group = edge.axis;
      if (edge.column < s || edge.axis < last_group) return;
      if (!below) equations.pull<lanes>(s, means, true).store(below.emplace());
      const Nodes share = own_share(equations, s, edge.axis, w, length);
      const double factor = lattice_.counts(s, edge.axis)[0] / edge.weight;
      means[edge.column] = at_nodes<double>([&](int j) {
        return (share[j] * means[s][j] - down * (*below)[j]) * factor /
               equations.channels[channel][j];
      });
    });
  });
}

}  // namespace

std::unique_ptr<LawEquations> minor_equations(const LawSystem& system) {
  return std::make_unique<MinorEquations>(system);
}

}  // namespace matpfq
