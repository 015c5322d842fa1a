#include "ode/collocation.h"

#include <algorithm>
#include <utility>

#include "numeric/band_system.h"
#include "ode/node_algebra.h"
#include "run/costs.h"

namespace matpfq {

class Collocation::Method {
 public:
  struct Step {
    const LinearSystem<double>& couplings;
    const std::vector<Nodes>& own;
    const StepRates& rates;
  };

  virtual ~Method() = default;
  virtual void factor(const Step& step) = 0;
  virtual double solve(const Step& step, const Problem& problem, std::vector<Nodes>& values) = 0;
};

namespace {

using Problem = Collocation::Problem;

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

class Elimination final : public Collocation::Method {
 public:
  Elimination(int states, int width, Meter& meter)
      : band_(states * kNodes, width), side_(std::size_t{kNodes} * states), meter_(meter) {}

  void factor(const Step& step) override {
    const auto states = static_cast<int>(step.own.size());
    band_.clear();
    for (int s = 0; s < states; ++s) {
      const int row = s * kNodes;
      for (int j = 0; j < kNodes; ++j) {
        std::copy_n(radau_rule().derivative[j].begin(), kNodes, &band_.at(row + j, row));
        band_.at(row + j, row + j) -= step.own[s][j];
      }
      for_each_coupling(step.couplings, s, [&](int column, int rate, double weight) {
        for (int j = 0; j < kNodes; ++j)
          band_.at(row + j, column * kNodes + j) -= weight * step.rates.by_rate[rate][j];
      });
    }
    band_.balance();
    for (int column = 0; column < states * kNodes; ++column) {
      meter_.spend(100 + kVectorGain * band_.eliminate(column, meter_.settings().simd));
    }
  }

  double solve(const Step& step, const Problem& problem, std::vector<Nodes>& values) override {
    const auto states = static_cast<int>(step.own.size());
    for (int s = 0; s < states; ++s) {
      double* const side = &side_[std::size_t{kNodes} * s];
      for (int j = 0; j < kNodes; ++j) {
        side[j] = step.own[s][j] * problem.start[s];
        if (problem.source != nullptr) side[j] += (*problem.source)[s][j];
      }
      for_each_coupling(step.couplings, s, [&](int column, int rate, double weight) {
        for (int j = 0; j < kNodes; ++j)
          side[j] += weight * step.rates.by_rate[rate][j] * problem.start[column];
      });
    }
    meter_.spend(kVectorGain * band_.solve(side_.data()));
    for (int s = 0; s < states; ++s) {
      for (int j = 0; j < kNodes; ++j)
        values[s][j] = problem.start[s] + side_[std::size_t{kNodes} * s + j];
    }
    return 0;
  }

 private:
  static constexpr double kVectorGain = 0.2;

  BandSystem band_;
  std::vector<double> side_;
  Meter& meter_;
};

// Gauss and Seidel's iteration, upwards and downwards in turn, since the large couplings lead up at
// positive products and down at negative ones.
class Sweeps final : public Collocation::Method {
 public:
  Sweeps(int states, Meter& meter) : inverse_of_(states), meter_(meter) {}

  void factor(const Step& step) override {
    inverses_.clear();
    in_runs(meter_, static_cast<int>(step.own.size()), costs::kCollocationSetup,
            [&](auto lanes, int s) {
              inverse_of_[s] = inverses_.number_for<lanes>(step.own[s], algebra_);
            });
  }

  double solve(const Step& step, const Problem& problem, std::vector<Nodes>& values) override {
    const auto states = static_cast<int>(step.own.size());
    for (int s = 0; s < states; ++s) values[s].fill(problem.start[s]);
    const LinearSystem<double>& system = step.couplings;
    double size = problem.source != nullptr ? 0 : 1;
    const double work =
        costs::kCollocationSweep +
        static_cast<double>(system.columns.size() + system.blocks->partners.size()) / states;
    double last_change = kInfinity;
    for (int sweep = 1; sweep <= kMostSweeps; ++sweep) {
      double change = 0;
      const bool downwards = sweep % 2 == 0 && system.blocks->list.size() > 1;
      in_runs(meter_, states, work * costs::memory_factor(states), [&](auto lanes, int i) {
        const double moved =
            relax<lanes>(step, problem, values.data(), downwards ? states - 1 - i : i);
        if (!(moved <= change)) change = moved;
      });
      if (problem.source != nullptr && sweep <= 2) size = std::max(size, change);
      const double tolerance = problem.tolerance * size;
      if (change <= tolerance || (change < kStalled * tolerance && change > last_change))
        return 1.0 * sweep / kMostSweeps;
      if (!(change < kDiverged * size)) break;
      last_change = change;
    }
    return kInfinity;
  }

 private:
  static constexpr int kMostSweeps = 40;
  // A change that has stopped falling is rounding, if it is within this multiple of the tolerance.
  static constexpr double kStalled = 100;
  static constexpr double kDiverged = 1e6;

  // Corrects one state by its residual, and returns how far its last value moved.
  template <int Lanes>
  MATPFQ_INLINE double relax(const Step& step, const Problem& problem, Nodes* values, int s) const {
    using Vector = Packed<Lanes>;
    const LinearSystem<double>& system = step.couplings;
    const Blocks& blocks = *system.blocks;
    Vector side = algebra_.residual(Vector(step.own[s]), values[s], problem.start[s]);
    if (problem.source != nullptr) side.add(Vector((*problem.source)[s]), 1);
    Vector sum;
    blocks.for_each_partner(blocks.list[blocks.block_of[s]], s, [&](int partner, double count) {
      if (partner != s) sum.add(Vector(values[partner]), system.theta.hi * count);
    });
    for (int i = system.first_segment[s]; i < system.first_segment[s + 1]; ++i, sum = Vector()) {
      for (int e = system.segments[i].first_entry; e < system.segments[i + 1].first_entry; ++e) {
        sum.add(Vector(values[system.columns[e]]), system.weights[e]);
      }
      side.add(sum, Vector(step.rates.by_rate[system.segments[i].rate]));
    }
    Vector change;
    change.add(inverses_[inverse_of_[s]], side);
    Vector result(values[s]);
    result.add(change, 1);
    const double before = values[s].back();
    result.store(values[s]);
    return std::fabs(values[s].back() - before);
  }

  NodeAlgebra algebra_;
  SharedInverses inverses_;
  std::vector<int> inverse_of_;  // by state
  Meter& meter_;
};

std::unique_ptr<Collocation::Method> make_elimination(const LinearSystem<double>& system,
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

}  // namespace

Collocation::Collocation(LinearSystem<double> system, std::vector<double> slopes, Solver solver,
                         Meter& meter)
    : couplings_(std::move(system)),
      diagonal_(couplings_.segments.size()),
      slopes_(std::move(slopes)),
      own_(couplings_.blocks->states()),
      method_(solver == Solver::elimination
                  ? make_elimination(couplings_, meter)
                  : std::make_unique<Sweeps>(couplings_.blocks->states(), meter)) {
  const Blocks& blocks = *couplings_.blocks;
  for (int s = 0; s < blocks.states(); ++s) {
    double& constant = diagonal_[couplings_.first_segment[s]];
    constant = -couplings_.decay[blocks.block_of[s]].hi;
    blocks.for_each_partner(blocks.list[blocks.block_of[s]], s, [&](int partner, double count) {
      if (partner != s) constant -= couplings_.theta.hi * count;
    });
    for (int i = couplings_.first_segment[s]; i < couplings_.first_segment[s + 1]; ++i) {
      for (int e = couplings_.segments[i].first_entry; e < couplings_.segments[i + 1].first_entry;
           ++e) {
        if (couplings_.columns[e] == s) diagonal_[i] += std::exchange(couplings_.weights[e], 0);
      }
    }
  }
}

Collocation::~Collocation() = default;

void Collocation::set_up(const StepRates& rates) {
  rates_ = &rates;
  for (std::size_t s = 0; s < own_.size(); ++s) {
    Nodes own;
    for (int j = 0; j < kNodes; ++j) own[j] = slopes_[s] * rates.slope[j] - rates.growth[j];
    for (int i = couplings_.first_segment[s]; i < couplings_.first_segment[s + 1]; ++i) {
      const Nodes& rate = rates.by_rate[couplings_.segments[i].rate];
      for (int j = 0; j < kNodes && diagonal_[i] != 0; ++j) own[j] += diagonal_[i] * rate[j];
    }
    own_[s] = own;
  }
  method_->factor({couplings_, own_, rates});
}

double Collocation::solve(const Problem& problem, std::vector<Nodes>& values) {
  values.resize(own_.size());
  return method_->solve({couplings_, own_, *rates_}, problem, values);
}

}  // namespace matpfq
