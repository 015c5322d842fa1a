#include "laws/stepped/line_sweeps.h"

#include <algorithm>
#include <limits>

#include "run/costs.h"

namespace matpfq {

namespace {

// Below this many eigenvalues in the first group, a line's own inverses cost more than they save.
constexpr int kShortestLine = 5;
constexpr int kMostSweeps = 40;
constexpr double kUsualSweeps = 14;
// Sweeps were fastest with this between 4 and 8.
constexpr double kLumping = 5;
// A change that has stopped falling is rounding, if it is within this multiple of the tolerance.
constexpr double kStalled = 100;
constexpr double kDiverged = 1e6;
// Its values, the deflator's, and some numbers.
constexpr double kStateBytes = 2 * sizeof(Nodes) + 80;

// About half this many states are looked at for the order of a sweep.
constexpr int kSampledStates = 400;

// Positive, and in about the proportions of the solution.
double size_of(const StepSystem& step, const double* start, int s) {
  return step.deflator != nullptr ? step.deflator[s][0] : start[s];
}

// At the middle of the step.
double weight_of(const Lattice::Edge& edge, const Nodes* factors) {
  return factors != nullptr ? edge.weight * factors[edge.group][kNodes / 2] : edge.weight;
}

}  // namespace

LineSweeps::LineSweeps(const LawSystem& system, const Lattice& lattice, Meter& meter)
    : system_(system),
      lattice_(lattice),
      meter_(meter),
      length_(has_lines(system) ? system.groups[0].count + 1 : 1),
      shared_of_(length_ == 1 ? lattice.size() : 0),
      lumped_(system.groups.size()),
      changes_(length_) {
  inverses_.resize(length_ == 1 ? 0 : lattice.size());
}

bool LineSweeps::has_lines(const LawSystem& system) {
  return system.groups[0].count >= (system.groups.size() == 1 ? 1 : kShortestLine);
}

double LineSweeps::lumped_share(double ratio) { return 1 / (1 + kLumping * ratio); }

Cost LineSweeps::cost(const LawSystem& system) {
  double states = 1;
  for (const LawSystem::Sites& sites : system.groups) states *= sites.count + 1;
  const double edges = system.edges_per_state();
  // Edges are numbered by an int.
  if (states * edges > std::numeric_limits<int>::max()) return {kInfinity, 0};
  const bool lines = has_lines(system);
  const double sweeps = system.groups.size() == 1 ? 2 : kUsualSweeps;
  const bool has_factors = system.has_group_factors();
  const double sweep =
      (lines ? 2 : 1) * costs::kSweptState + (has_factors ? 2 : 1) * costs::kSweptEdge * edges;
  return {states * ((lines ? costs::kLineInverse : costs::kSharedInverse) + sweeps * sweep),
          states * (kStateBytes + sizeof(Lattice::Edge) * edges + (lines ? sizeof(NodeMatrix) : 0) +
                    (has_factors ? sizeof(Nodes) : 0))};
}

// In each group, a state mostly follows its neighbour on one side, which is therefore visited
// first. The matrices take the other to change in proportion to the state itself, as far as the
// group is one-sided. Sweeps then converge at any length of step, for a group that is far from
// balance.
void LineSweeps::order_lines(const StepSystem& step, const double* start) {
  lines_.assign(1, 0);
  if (system_.groups.size() == 1) return;
  std::vector<Sides> pulls(system_.groups.size());
  for (int s = 0; s < lattice_.size(); s += 1 + 2 * (lattice_.size() / kSampledStates)) {
    const Lattice::State& state = lattice_[s];
    const StepSystem::Level& level = step.levels[state.level];
    for (int e = state.first_down; e < lattice_[s + 1].first_down; ++e) {
      const Lattice::Edge& edge = lattice_.edge(e);
      const double pull = weight_of(edge, e < state.first_up ? step.group_down : step.group_up) *
                          size_of(step, start, edge.state) / size_of(step, start, s);
      if (e < state.first_up) pulls[edge.group].below += pull * level.down[0];
      if (e >= state.first_up) pulls[edge.group].above += pull * level.up[0];
    }
  }
  for (std::size_t g = length_ == 1 ? 0 : 1; g < system_.groups.size(); ++g) {
    const LawSystem::Sites& sites = system_.groups[g];
    const auto [below, above] = pulls[g];
    const bool from_above = above > below;
    const double share = lumped_share(from_above ? below / above : above / below);
    lumped_[g] = from_above ? Sides{share, 0} : Sides{0, share};
    const int stride = lattice_.stride(static_cast<int>(g));
    const std::size_t known = lines_.size();
    for (std::size_t i = 0; i < known && from_above; ++i) lines_[i] += sites.count * stride;
    for (std::size_t i = 0; i < known * sites.count; ++i) {
      lines_.push_back(lines_[i] + (from_above ? -stride : stride));
    }
  }
}

template <int Lanes>
MATPFQ_INLINE Packed<Lanes> LineSweeps::own_rate(const StepSystem& step, int s) const {
  const Lattice::State& state = lattice_[s];
  Packed<Lanes> own(step.levels[state.level].own);
  if (step.state_rates != nullptr) {
    own.add(Packed<Lanes>(step.state_rates[s]), 1);
  } else {
    own.add(Packed<Lanes>(step.fall), step.is_far ? state.far_fall : state.near_fall);
  }
  return own;
}

template <int Lanes>
MATPFQ_INLINE Packed<Lanes> LineSweeps::lumped_rate(const StepSystem& step, int s,
                                                    const double* start) const {
  const Lattice::State& state = lattice_[s];
  const auto share = [&](int begin, int end, double Sides::*side, const Nodes* factors) {
    double sum = 0;
    for (int e = begin; e < end; ++e) {
      const Lattice::Edge& edge = lattice_.edge(e);
      sum +=
          lumped_[edge.group].*side * weight_of(edge, factors) * size_of(step, start, edge.state);
    }
    return sum / size_of(step, start, s);
  };
  Packed<Lanes> rate = own_rate<Lanes>(step, s);
  if (system_.groups.size() == 1) return rate;
  const StepSystem::Level& level = step.levels[state.level];
  rate.add(Packed<Lanes>(level.down),
           share(state.first_down, state.first_up, &Sides::below, step.group_down));
  rate.add(Packed<Lanes>(level.up),
           share(state.first_up, lattice_[s + 1].first_down, &Sides::above, step.group_up));
  return rate;
}

// Each state's matrix is D - own - down (the inverse before it) up.
template <int Lanes>
MATPFQ_INLINE void LineSweeps::factor_line(const StepSystem& step, int first, const double* start) {
  for (int s = first; s < line_end(step, first); ++s) {
    Nodes own;
    lumped_rate<Lanes>(step, s, start).store(own);
    if (length_ == 1) {
      shared_of_[s] = shared_.number_for<Lanes>(own, algebra_);
      continue;
    }
    NodeMatrix& matrix = inverses_[s];
    algebra_.set_own(own, matrix);
    if (s > first) {
      const int p = lattice_[s].level;
      Packed<Lanes> down;
      lattice_.add_along(down, lattice_[s].first_down, Packed<Lanes>(step.levels[p].down),
                         step.group_down);
      Packed<Lanes> packed_up;
      lattice_.add_along(packed_up, lattice_[s - 1].first_up, Packed<Lanes>(step.levels[p - 1].up),
                         step.group_up);
      Nodes up;
      packed_up.store(up);
      for (int k = 0; k < kNodes; ++k) {
        Packed<Lanes> passed;
        passed.add(Packed<Lanes>(inverses_[s - 1][k]), -up[k]);
        Packed<Lanes> column(matrix[k]);
        column.add(passed, down);
        column.store(matrix[k]);
      }
    }
    algebra_.invert<Lanes>(matrix);
  }
}

void LineSweeps::factor(const StepSystem& step, const std::vector<double>& start) {
  order_lines(step, start.data());
  shared_.clear();
  in_runs(meter_, static_cast<int>(lines_.size()),
          length_ == 1 ? costs::kSharedInverse : costs::kLineInverse * length_,
          [&](auto lanes, int i) { factor_line<lanes>(step, lines_[i], start.data()); });
}

// Corrects a line by its residuals, and returns how far a last value moved.
template <int Lanes>
MATPFQ_INLINE double LineSweeps::relax_line(const StepSystem& step, int first, const double* start,
                                            const Nodes& removed, Nodes* values) {
  using Vector = Packed<Lanes>;
  const int end = line_end(step, first);
  Vector change;
  for (int s = first; s < end; ++s) {
    const Lattice::State& state = lattice_[s];
    const StepSystem::Level& level = step.levels[state.level];
    Vector side = algebra_.residual(own_rate<Lanes>(step, s), values[s], start[s]);
    Vector below = lattice_.sum<Lanes>(state.first_down, state.first_up, values, step.group_down);
    if (s > first) lattice_.add_along(below, state.first_down, change, step.group_down);
    side.add(below, Vector(level.down));
    side.add(lattice_.sum<Lanes>(state.first_up, lattice_[s + 1].first_down, values, step.group_up),
             Vector(level.up));
    if (step.deflator != nullptr) side.add(Vector(step.deflator[s]), Vector(removed));
    if (step.source != nullptr) side.add(Vector(step.source[s]), 1);
    change = Vector();
    change.add(length_ == 1 ? shared_[shared_of_[s]] : inverses_[s], side);
    change.store(changes_[s - first]);
  }
  double moved = 0;
  for (int s = end - 1; s >= first; --s) {
    if (s < end - 1) {
      Vector above;
      lattice_.add_along(above, lattice_[s].first_up, change, step.group_up);
      Vector side;
      side.add(above, Vector(step.levels[lattice_[s].level].up));
      change = Vector(changes_[s - first]);
      change.add(inverses_[s], side);
    }
    const double before = values[s].back();
    Vector result(values[s]);
    result.add(change, 1);
    result.store(values[s]);
    const double distance = std::fabs(values[s].back() - before);
    if (!(distance <= moved)) moved = distance;
  }
  return moved;
}

double LineSweeps::solve(const StepSystem& step, const std::vector<double>& start, double tolerance,
                         Nodes* values) {
  for (int s = 0; s < lattice_.size(); ++s) values[s].fill(start[s]);
  const double work = length_ * ((length_ > 1 ? 2 : 1) * costs::kSweptState +
                                 costs::kSweptEdge * lattice_.edges_per_state());
  double last_change = 0;
  for (int sweep = 1; sweep <= kMostSweeps; ++sweep) {
    Nodes removed{};
    if (step.deflator != nullptr) removed = removal<2>(step, values);
    for (double& rate : removed) rate = -rate;
    double change = 0;
    in_runs(meter_, static_cast<int>(lines_.size()), work, [&](auto lanes, int i) {
      const double moved = relax_line<lanes>(step, lines_[i], start.data(), removed, values);
      if (!(moved <= change)) change = moved;
    });
    if (!(change < kDiverged)) break;
    if (system_.groups.size() == 1) return 0;
    // What is left is about this change times its ratio to the last.
    const bool is_falling = 2 * change < last_change;
    const double left = is_falling ? 2 * change * change / last_change : change;
    if (left <= tolerance || (sweep > 1 && change > last_change && change < kStalled * tolerance)) {
      return 1.0 * sweep / kMostSweeps;
    }
    last_change = change;
  }
  return kInfinity;
}

}  // namespace matpfq
