// Two solvers for the equations of one implicit step. With D the rule's derivative and Z = values -
// start, each state has (D - own) Z = own start + couplings.
#include <algorithm>

#include "numeric/band_system.h"
#include "ode/implicit_steps.h"
#include "ode/node_algebra.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// Calls visit(column, rate, weight) for a state's couplings, those of L included.
template <class Visit>
void for_each_coupling(const LinearSystem<double>& system, int state, const Visit& visit) {
  const Blocks& blocks = *system.blocks;
  blocks.for_each_partner(blocks.list[blocks.block_of[state]], state,
                          [&](int partner, double count) {
                            if (partner != state) visit(partner, 0, system.theta.hi * count);
                          });
  for (int i = system.first_segment[state]; i < system.first_segment[state + 1]; ++i) {
    for (int e = system.segments[i].first_entry; e < system.segments[i + 1].first_entry; ++e) {
      visit(system.columns[e], system.segments[i].rate, system.weights[e]);
    }
  }
}

class Elimination final : public CollocationSolver {
 public:
  Elimination(int states, int width, Meter& meter) : band_(states * kNodes, width), meter_(meter) {}

  double solve(Collocation& problem, const StepRates& rates) override {
    const auto states = static_cast<int>(problem.start.size());
    band_.clear();
    for (int s = 0; s < states; ++s) {
      const int row = s * kNodes;
      for (int j = 0; j < kNodes; ++j) {
        std::copy_n(radau_rule().derivative[j].begin(), kNodes, &band_.at(row + j, row));
        band_.at(row + j, row + j) -= problem.own[s][j];
        band_.side(row + j) = problem.own[s][j] * problem.start[s];
      }
      for_each_coupling(problem.couplings, s, [&](int column, int rate, double weight) {
        for (int j = 0; j < kNodes; ++j) {
          const double coupling = weight * rates.by_rate[rate][j];
          band_.at(row + j, column * kNodes + j) -= coupling;
          band_.side(row + j) += coupling * problem.start[column];
        }
      });
    }
    band_.balance();
    for (int column = 0; column < states * kNodes; ++column) {
      meter_.spend(100 + kVectorGain * band_.eliminate(column, meter_.settings().simd));
    }
    band_.substitute();
    for (int s = 0; s < states; ++s) {
      for (int j = 0; j < kNodes; ++j)
        problem.values[s][j] = problem.start[s] + band_.side(s * kNodes + j);
    }
    return 0;
  }

 private:
  static constexpr double kVectorGain = 0.2;

  BandSystem band_;
  Meter& meter_;
};

// Gauss and Seidel's iteration, upwards and downwards in turn, since the large couplings lead up at
// positive products and down at negative ones.
class Sweeps final : public CollocationSolver {
 public:
  Sweeps(int states, Meter& meter) : inverse_of_(states), meter_(meter) {}

  double solve(Collocation& problem, const StepRates& rates) override {
    const auto states = static_cast<int>(problem.start.size());
    inverses_.clear();
    in_runs(meter_, states, costs::kCollocationSetup, [&](auto lanes, int s) {
      inverse_of_[s] = inverses_.number_for<lanes>(problem.own[s], algebra_);
      problem.values[s].fill(problem.start[s]);
    });
    const LinearSystem<double>& system = problem.couplings;
    const double work =
        costs::kCollocationSweep +
        static_cast<double>(system.columns.size() + system.blocks->partners.size()) / states;
    double last_change = kInfinity;
    for (int sweep = 1; sweep <= kMostSweeps; ++sweep) {
      double change = 0;
      const bool downwards = sweep % 2 == 0 && system.blocks->list.size() > 1;
      in_runs(meter_, states, work, [&](auto lanes, int i) {
        const double moved = relax<lanes>(problem, rates, downwards ? states - 1 - i : i);
        if (!(moved <= change)) change = moved;
      });
      if (change < kSettled || (change < kNoise && change > last_change))
        return 1.0 * sweep / kMostSweeps;
      if (!(change < kDiverged)) break;
      last_change = change;
    }
    return kInfinity;
  }

 private:
  static constexpr int kMostSweeps = 40;
  // Changes in a sweep: enough, as good as rounding allows, and hopeless.
  static constexpr double kSettled = 1e-14;
  static constexpr double kNoise = 1e-12;
  static constexpr double kDiverged = 1e6;

  // Corrects one state by its residual, and returns how far its last value moved.
  template <int Lanes>
  MATPFQ_INLINE double relax(Collocation& problem, const StepRates& rates, int s) const {
    using Vector = Packed<Lanes>;
    const LinearSystem<double>& system = problem.couplings;
    const Blocks& blocks = *system.blocks;
    const Nodes* values = problem.values.data();
    Vector side = algebra_.residual(Vector(problem.own[s]), values[s], problem.start[s]);
    Vector sum;
    blocks.for_each_partner(blocks.list[blocks.block_of[s]], s, [&](int partner, double count) {
      if (partner != s) sum.add(Vector(values[partner]), system.theta.hi * count);
    });
    for (int i = system.first_segment[s]; i < system.first_segment[s + 1]; ++i, sum = Vector()) {
      for (int e = system.segments[i].first_entry; e < system.segments[i + 1].first_entry; ++e) {
        sum.add(Vector(values[system.columns[e]]), system.weights[e]);
      }
      side.add(sum, Vector(rates.by_rate[system.segments[i].rate]));
    }
    Vector change;
    change.add(inverses_[inverse_of_[s]], side);
    Vector result(values[s]);
    result.add(change, 1);
    const double before = values[s].back();
    result.store(problem.values[s]);
    return std::fabs(values[s].back() - before);
  }

  NodeAlgebra algebra_;
  SharedInverses inverses_;
  std::vector<int> inverse_of_;  // by state
  Meter& meter_;
};

}  // namespace

std::unique_ptr<CollocationSolver> make_elimination(const LinearSystem<double>& system,
                                                    Meter& meter) {
  const int states = system.blocks->states();
  int reach = 1;
  for (int s = 0; s < states; ++s) {
    for_each_coupling(system, s, [&](int column, int /*rate*/, double /*weight*/) {
      reach = std::max(reach, std::abs(column - s));
    });
  }
  const Cost cost{0, BandSystem::bytes(1.0 * states * kNodes, 1.0 * reach * kNodes)};
  meter.require(cost, "the eigenvalues call for too many states");
  return std::make_unique<Elimination>(states, reach * kNodes, meter);
}

std::unique_ptr<CollocationSolver> make_sweeps(const LinearSystem<double>& system, Meter& meter) {
  return std::make_unique<Sweeps>(system.blocks->states(), meter);
}

}  // namespace matpfq
