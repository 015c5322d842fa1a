// Two solvers for the equations of one implicit step. With D the rule's derivative and Z = values -
// start, each state has (D - own) Z = own start + couplings.
#include <algorithm>
#include <cstring>

#include "numeric/band_system.h"
#include "states/implicit_steps.h"
#include "states/key_index.h"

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

// The values at all nodes, in registers.
template <int Lanes>
struct Packed {
  static constexpr std::size_t kCount = kNodes / Lanes;
  Pack<double, Lanes> packs[kCount]{};

  MATPFQ_INLINE Packed() = default;
  MATPFQ_INLINE explicit Packed(const Nodes& nodes) {
#pragma GCC unroll 6
    for (std::size_t i = 0; i < kCount; ++i)
      std::memcpy(&packs[i], nodes.data() + i * Lanes, sizeof packs[i]);
  }
  MATPFQ_INLINE void store(Nodes& nodes) const {
#pragma GCC unroll 6
    for (std::size_t i = 0; i < kCount; ++i)
      std::memcpy(nodes.data() + i * Lanes, &packs[i], sizeof packs[i]);
  }
  MATPFQ_INLINE void add(const Packed& other, double factor) {
#pragma GCC unroll 6
    for (std::size_t i = 0; i < kCount; ++i) packs[i] += other.packs[i] * factor;
  }
  MATPFQ_INLINE void add(const Packed& other, const Packed& factors) {
#pragma GCC unroll 6
    for (std::size_t i = 0; i < kCount; ++i) packs[i] += other.packs[i] * factors.packs[i];
  }
};

// Gauss and Seidel's iteration, upwards and downwards in turn, since the large couplings lead up at
// positive products and down at negative ones.
class Sweeps final : public CollocationSolver {
 public:
  Sweeps(int states, Meter& meter) : inverse_of_(states), meter_(meter) {
    for (int k = 0; k < kNodes; ++k) {
      for (int j = 0; j < kNodes; ++j) {
        transposed_[k][j] = radau_rule().derivative[j][k];
        all_but_[k][j] = j == k ? 0 : 1;
      }
    }
  }

  double solve(Collocation& problem, const StepRates& rates) override {
    const auto states = static_cast<int>(problem.start.size());
    KeyIndex known;
    inverses_.clear();
    in_runs(states, kSetupWork, [&](auto lanes, int s) {
      const std::uint64_t key = rough_key(problem.own[s]);
      inverse_of_[s] = known.find(key);
      if (inverse_of_[s] == KeyIndex::kMissing) {
        inverse_of_[s] = static_cast<int>(inverses_.size());
        known.insert(key);
        invert<lanes>(problem.own[s], inverses_.emplace_back());
      }
      problem.values[s].fill(problem.start[s]);
    });
    const LinearSystem<double>& system = problem.couplings;
    const double work =
        kStateWork +
        static_cast<double>(system.columns.size() + system.blocks->partners.size()) / states;
    double last_change = kInfinity;
    for (int sweep = 1; sweep <= kMostSweeps; ++sweep) {
      double change = 0;
      const bool downwards = sweep % 2 == 0 && system.blocks->list.size() > 1;
      in_runs(states, work, [&](auto lanes, int i) {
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
  using Matrix = std::array<Nodes, kNodes>;

  static constexpr int kMostSweeps = 40;
  // Changes in a sweep: enough, as good as rounding allows, and hopeless.
  static constexpr double kSettled = 1e-14;
  static constexpr double kNoise = 1e-12;
  static constexpr double kDiverged = 1e6;
  static constexpr double kSetupWork = 100;
  static constexpr double kStateWork = 25;

  // States whose own rates agree within a few percent, or a tenth if they are small, share an
  // inverse. It only has to shrink the residual, and one for each state would not fit the cache.
  static std::uint64_t rough_key(const Nodes& own) {
    constexpr int kDroppedBits = 47;
    constexpr double kSmall = 4;
    std::uint64_t key = 0;
    for (const int j : {0, kNodes / 2, kNodes - 1}) {
      const double rate = own[j] + std::copysign(kSmall, own[j]);
      std::uint64_t bits = 0;
      std::memcpy(&bits, &rate, sizeof bits);
      key = random_code(key + (bits >> kDroppedBits));
    }
    return key;
  }

  // Calls visit(lanes, i) for each i, and polls in between.
  template <class Visit>
  void in_runs(int count, double work, const Visit& visit) {
    constexpr int kRun = 4096;
    for (int begin = 0; begin < count; begin += kRun) {
      const int end = std::min(count, begin + kRun);
      dispatch<double>(meter_.settings().simd, [&](auto lanes) {
        for (int i = begin; i < end; ++i) visit(lanes, i);
      });
      meter_.spend(work * (end - begin));
    }
  }

  // The transpose of (D - own)^-1, by Gauss and Jordan. D is positive definite under the rule's
  // weights, and `own` is at most a little above zero, so no pivoting is needed.
  template <int Lanes>
  MATPFQ_INLINE void invert(const Nodes& own, Matrix& matrix) const {
    matrix = transposed_;
    for (int k = 0; k < kNodes; ++k) matrix[k][k] -= own[k];
    for (int k = 0; k < kNodes; ++k) {
      const double inverse = 1 / matrix[k][k];
      matrix[k][k] = 1;
      Packed<Lanes> pivot;
      pivot.add(Packed<Lanes>(matrix[k]), inverse);
      const Packed<Lanes> mask(all_but_[k]);
      for (int i = 0; i < kNodes; ++i) {
        Packed<Lanes> row;
        row.add(Packed<Lanes>(matrix[i]), mask);
        row.add(pivot, -matrix[i][k]);
        row.store(matrix[i]);
      }
      pivot.store(matrix[k]);
    }
  }

  // Corrects one state by its residual, and returns how far its last value moved.
  template <int Lanes>
  MATPFQ_INLINE double relax(Collocation& problem, const StepRates& rates, int s) const {
    using Vector = Packed<Lanes>;
    const LinearSystem<double>& system = problem.couplings;
    const Blocks& blocks = *system.blocks;
    const Nodes* values = problem.values.data();
    Vector side;
    side.add(Vector(problem.own[s]), Vector(values[s]));
    for (int k = 0; k < kNodes; ++k)
      side.add(Vector(transposed_[k]), problem.start[s] - values[s][k]);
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
    Nodes sides;
    side.store(sides);
    Vector change;
    const Matrix& inverse = inverses_[inverse_of_[s]];
    for (int k = 0; k < kNodes; ++k) change.add(Vector(inverse[k]), sides[k]);
    Vector result(values[s]);
    result.add(change, 1);
    const double before = values[s].back();
    result.store(problem.values[s]);
    return std::fabs(values[s].back() - before);
  }

  Matrix transposed_{};
  Matrix all_but_{};
  std::vector<Matrix> inverses_;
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
