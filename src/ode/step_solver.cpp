#include "ode/step_solver.h"

#include <algorithm>

#include "run/costs.h"

namespace matpfq {

namespace {

constexpr int kMostSweeps = 60;
// A change that has not fallen for so many sweeps is rounding, if it is within this multiple of the
// tolerance. It need not fall at every one.
constexpr int kIdleSweeps = 4;
constexpr double kStalled = 5;
// With a deflator the changes of several lines swing through zero, so this share of the last
// counts.
constexpr double kSwingingFall = 0.2;
// A steeper fall may only show that a quick part has gone, and left a slow one.
constexpr double kSteepestFall = 0.01;
constexpr double kDiverged = 1e6;
// About half this many states are looked at for the order of a sweep.
constexpr int kSampledStates = 400;
// Up to this outflow, the rounding of a sum of rates does no harm.
constexpr double kHarmlessOutflow = 1000;

// Equal for rates that agree within a few percent, or a tenth if they are small.
std::uint64_t rough_key(const Nodes& own) {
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
std::uint64_t rough_key(const ComplexNodes& own) {
  return random_code(rough_key(own.re)) + rough_key(own.im);
}

// In one direction, what a sweep leaves is about its change times the ratio to the last.
double left_after(double change, double last, bool alternates) {
  if (alternates || !(2 * change < last)) return change;
  return change * std::max(2 * change / last, kSteepestFall);
}

// The removal lags a sweep behind, and settles at a rate of its own. `last` is 0 at the first.
double left_with_removal(double change, double last, bool is_one_line) {
  if (is_one_line) return change;
  return last > 0 || change == 0 ? std::max(change, kSwingingFall * last) : kInfinity;
}

}  // namespace

template <class T>
StepSolver<T>::StepSolver(const StepEquations<T>& equations, Meter& meter)
    : equations_(equations),
      layout_(equations.system),
      meter_(meter),
      lumped_(layout_.axes.size()),
      shares_inverses_(layout_.line == 1 && !is_one_line() && !equations.system.has_left()),
      changes_(layout_.line) {
  const RadauRule& rule = radau_rule();
  Packed<T, 2> sum;
  for (int k = 0; k < kNodes; ++k) {
    derivative_[k] = at_nodes<T>([&](int j) { return rule.derivative[k][j]; });
    sum.add(derivative_[k], 1);
  }
  sum.store(of_start_);
  for (int first = 0; first < layout_.states(); first += layout_.line) lines_.push_back(first);
  const std::size_t states = layout_.states();
  if (shares_inverses_) {
    inverse_of_.resize(states);
    return;
  }
  meter.require({0, layout_.states() * bytes(layout_.reach)}, "the system has too many states");
  inverses_.resize(states);
  links_.resize(2 * states * layout_.reach);
}

// In about the proportions of the solution.
template <class T>
double StepSolver<T>::size_of(const T* start, int s) const {
  return std::max(modulus(start[s]),
                  deflator_ != nullptr ? modulus(deflator_[s][0] * start[0]) : 0);
}

// Along each axis, a state mostly follows its neighbour on one side, which is therefore visited
// first. The matrices take the other to change in proportion to the state itself, as far as the
// axis is one-sided. Sweeps then converge at any length of step, for an axis far from balance.
template <class T>
void StepSolver<T>::order_lines(const T* start) {
  std::vector<std::array<double, 2>> pulls(layout_.axes.size());
  for (int s = 0; s < layout_.states(); s += 1 + 2 * (layout_.states() / kSampledStates)) {
    if (size_of(start, s) == 0) continue;
    equations_.system.couplings.for_each(s, [&](int channel, const auto& entry) {
      pulls[entry.axis][entry.column > s ? 1 : 0] +=
          modulus(equations_.channels[channel][0] * entry.weight) * size_of(start, entry.column) /
          size_of(start, s);
    });
  }
  lines_.assign(1, 0);
  for (std::size_t axis = layout_.line == 1 ? 0 : 1; axis < layout_.axes.size(); ++axis) {
    const auto [below, above] = pulls[axis];
    const bool from_above = above > below;
    // The proportions of complex states say nothing of their phases.
    const bool lumps = !kIsComplex<T> && above + below > 0;
    const double share = lumps ? lumped_share(from_above ? below / above : above / below) : 0;
    lumped_[axis] = {from_above ? share : 0, from_above ? 0 : share};
    const std::size_t known = lines_.size();
    const int stride = static_cast<int>(known) * layout_.line;
    const int moves = layout_.axes[axis] - 1;
    for (std::size_t i = 0; i < known && from_above; ++i) lines_[i] += moves * stride;
    for (std::size_t i = 0; i < known * moves; ++i)
      lines_.push_back(lines_[i] + (from_above ? -stride : stride));
  }
}

template <class T>
template <int Lanes>
MATPFQ_INLINE NodeVector<T> StepSolver<T>::lumped_rate(int s, const T* start) const {
  Vector own = equations_.own[s];
  Packed<T, Lanes> rate(own);
  if (layout_.is_nearly_triangular) {
    equations_.system.lumped.for_each(s, [&](int number, const auto& entry) {
      rate.add(equations_.rates[number], entry.weight);
    });
    rate.store(own);
    return own;
  }
  if (is_one_line() || layout_.axes.empty() || size_of(start, s) == 0) return own;
  const double inverse = 1 / size_of(start, s);
  equations_.system.couplings.for_each_run(s, [&](int channel, const auto* entry, const auto* end) {
    const int side = entry->column > s ? 1 : 0;
    double sum = 0;
    for (; entry != end; ++entry)
      sum += lumped_[entry->axis][side] * entry->weight * size_of(start, entry->column);
    rate.add(equations_.channels[channel], sum * inverse);
  });
  rate.store(own);
  return own;
}

// An inverse only has to shrink the residual, and one for each state would not fit the cache.
template <class T>
template <int Lanes>
MATPFQ_INLINE int StepSolver<T>::shared_inverse(const Vector& own) {
  const std::uint64_t key = rough_key(own);
  if (const int number = shared_.find(key); number != KeyIndex::kMissing) return number;
  shared_.insert(key);
  inverses_.push_back(derivative_);
  add_to_diagonal<T>(inverses_.back(), own, -1);
  invert<T, Lanes>(inverses_.back());
  return static_cast<int>(inverses_.size()) - 1;
}

template <class T>
NodeMatrix<T>& StepSolver<T>::in_full(Link& link) {
  if (link.kind >= 0) return full_links_[link.kind];
  full_links_.push_back({});
  if (link.kind == Link::kDiagonal) add_to_diagonal<T>(full_links_.back(), link.diagonal, 1);
  link.kind = static_cast<int>(full_links_.size()) - 1;
  return full_links_.back();
}

// The row of a state within its line. Its own block is M D - K, and its links are K - M D.
template <class T>
template <int Lanes>
MATPFQ_INLINE void StepSolver<T>::assemble(int s, int first, const T* start) {
  const StepSystem<double>& system = equations_.system;
  const auto is_in_line = [&](int column) { return column >= first && column < line_end(first); };
  for (int k = 1; k <= layout_.reach; ++k) link(s, s - k).kind = link(s, s + k).kind = Link::kZero;
  system.couplings.for_each(s, [&](int channel, const auto& entry) {
    if (!is_in_line(entry.column)) return;
    Link& own = link(s, entry.column);
    if (std::exchange(own.kind, Link::kDiagonal) == Link::kZero) own.diagonal = {};
    add_to<T, Lanes>(own.diagonal, equations_.channels[channel], entry.weight);
  });
  inverses_[s] = system.has_left() ? Matrix{} : derivative_;
  system.left.for_each(s, [&](int channel, const auto& entry) {
    if (!is_in_line(entry.column)) return;
    Matrix& block = entry.column == s ? inverses_[s] : in_full(link(s, entry.column));
    Packed<T, Lanes> factors;
    factors.add(equations_.channels[channel], entry.column == s ? entry.weight : -entry.weight);
    for (int k = 0; k < kNodes; ++k) add_to<T, Lanes>(block[k], derivative_[k], factors);
    Vector decay{};
    add_to<T, Lanes>(decay, equations_.decay[system.levels[entry.column]], factors);
    add_to_diagonal<T>(block, decay, -1);
  });
  add_to_diagonal<T>(inverses_[s], lumped_rate<Lanes>(s, start), -1);
}

template <class T>
template <int Lanes>
MATPFQ_INLINE void StepSolver<T>::add_link(Packed<T, Lanes>& sum, const Link& link,
                                           const Packed<T, Lanes>& value) const {
  if (link.kind == Link::kDiagonal) sum.add(value, link.diagonal);
  if (link.kind >= 0) sum.add_product(full_links_[link.kind], value);
}

// A pivot is the outflow to the next state plus a rest. As in Grassmann, Taksar and Heyman (1985),
// the next rest is found without a difference of large rates. Returns whether that was done.
template <class T>
template <int Lanes>
MATPFQ_INLINE bool StepSolver<T>::eliminate_outflow(int s, int end) {
  const Vector& rate = equations_.rates[0];
  const double back = s + 1 < end ? layout_.outflows[s + 1][1] : 0;
  if (back <= kHarmlessOutflow) {
    add_to_diagonal<T>(inverses_[s], rate, layout_.outflows[s][0]);
    if (s + 1 < end) add_to_diagonal<T>(inverses_[s + 1], rate, back);
    return false;
  }
  const Matrix rest = inverses_[s];
  add_to_diagonal<T>(inverses_[s], rate, layout_.outflows[s][0]);
  invert<T, Lanes>(inverses_[s]);
  for (int k = 0; k < kNodes; ++k) {
    Packed<T, Lanes> column;
    column.add_product(rest, inverses_[s][k]);
    add_to<T, Lanes>(inverses_[s + 1][k], column, rate[k] * back);
  }
  return true;
}

template <class T>
template <int Lanes>
MATPFQ_INLINE void StepSolver<T>::eliminate(int s, int end) {
  if (!layout_.outflows.empty() && eliminate_outflow<Lanes>(s, end)) return;
  invert<T, Lanes>(inverses_[s]);
  const int last = std::min(end - 1, s + layout_.reach);
  for (int column = s + 1; column <= last; ++column) {
    const Link& upper = link(s, column);
    if (upper.kind == Link::kZero) continue;
    Matrix passed;  // the inverse times that
    for (int k = 0; k < kNodes; ++k) {
      Packed<T, Lanes> product;
      if (upper.kind == Link::kDiagonal) product.add(inverses_[s][k], upper.diagonal[k]);
      if (upper.kind >= 0) product.add_product(inverses_[s], full_links_[upper.kind][k]);
      product.store(passed[k]);
    }
    for (int row = s + 1; row <= last; ++row) {
      const Link& lower = link(row, s);
      if (lower.kind == Link::kZero) continue;
      Matrix& block = row == column ? inverses_[row] : in_full(link(row, column));
      for (int k = 0; k < kNodes; ++k) {
        Packed<T, Lanes> product;
        add_link<Lanes>(product, lower, passed[k]);
        add_to<T, Lanes>(block[k], product, row == column ? -1 : 1);
      }
    }
  }
}

template <class T>
void StepSolver<T>::factor(const T* start, const Vector* deflator) {
  deflator_ = deflator;
  if (!is_one_line() && !layout_.axes.empty() && !layout_.is_nearly_triangular) order_lines(start);
  if (shares_inverses_) {
    shared_ = KeyIndex();
    inverses_.clear();
    in_runs(meter_, line_end(layout_.states() - 1), costs::kSharedInverse, [&](auto lanes, int s) {
      inverse_of_[s] = shared_inverse<lanes>(lumped_rate<lanes>(s, start));
    });
    return;
  }
  full_links_.clear();
  const double work =
      kOperationCost<T> * costs::line_state(layout_.reach, equations_.system.has_left());
  int assembled = 0;
  in_runs(meter_, line_end(layout_.states() - layout_.line), work, [&](auto lanes, int s) {
    const int first = s - s % layout_.line;
    const int end = line_end(first);
    for (; assembled < std::min(end, s + layout_.reach + 1); ++assembled)
      assemble<lanes>(assembled, first, start);
    eliminate<lanes>(s, end);
  });
}

template <class T>
NodeVector<T> StepSolver<T>::removal(const Vector* values) const {
  const int last = layout_.states() - 1;
  Vector pull;
  equations_.template pull<2>(last, values).store(pull);
  return at_nodes<T>([&](int j) { return pull[j] / deflator_[last][j]; });
}

// With outflows the values start from 0, so that no large rate enters.
template <class T>
template <int Lanes>
MATPFQ_INLINE Packed<T, Lanes> StepSolver<T>::side_of(int s, const Problem& problem,
                                                      const Vector* values) const {
  Packed<T, Lanes> side;
  if (layout_.outflows.empty()) {
    side = equations_.template residual<Lanes>(s, problem.start, values, is_first_sweep_);
  } else {
    side.add(of_start_, problem.start[s]);
  }
  if (deflator_ != nullptr) side.add(deflator_[s], removed_);
  if (problem.source != nullptr) side.add(problem.source[s], 1);
  return side;
}

// Corrects a line by its residuals, and returns how far a last value moved.
template <class T>
template <int Lanes>
MATPFQ_INLINE double StepSolver<T>::relax(int first, const Problem& problem, Vector* values) {
  const int end = line_end(first);
  const auto correct = [&](int s, const Packed<T, Lanes>& change) {
    const T before = values[s][kNodes - 1];
    add_to<T, Lanes>(values[s], change, 1);
    return rough_size(values[s][kNodes - 1] - before);
  };
  for (int s = first; s < end; ++s) {
    Packed<T, Lanes> side = side_of<Lanes>(s, problem, values);
    for (int column = std::max(first, s - layout_.reach); column < s; ++column)
      add_link<Lanes>(side, link(s, column), changes_[column - first]);
    Packed<T, Lanes> change;
    change.add_product(inverses_[shares_inverses_ ? inverse_of_[s] : s], side);
    if (layout_.line == 1) return correct(s, change);
    change.store(changes_[s - first]);
  }
  double moved = 0;
  for (int s = end - 1; s >= first; --s) {
    Packed<T, Lanes> side;
    for (int column = s + 1; column <= std::min(end - 1, s + layout_.reach); ++column)
      add_link<Lanes>(side, link(s, column), changes_[column - first]);
    Packed<T, Lanes> change(changes_[s - first]);
    if (s + 1 < end) change.add_product(inverses_[s], side);
    change.store(changes_[s - first]);
    if (const double distance = correct(s, change); !(distance <= moved)) moved = distance;
  }
  return moved;
}

template <class T>
double StepSolver<T>::solve(const Problem& problem, Vector* values) {
  const int states = layout_.states();
  for (int s = 0; s < states; ++s)
    values[s] =
        at_nodes<T>([&](int) { return layout_.outflows.empty() ? problem.start[s] : T(0); });
  const StepSystem<double>& system = equations_.system;
  const double edges = static_cast<double>(system.couplings.entries.size()) / states;
  const double work = kOperationCost<T> * layout_.line *
                      costs::swept_state(layout_.reach, edges, system.has_left());
  const auto lines = static_cast<int>(lines_.size());
  // Large couplings may lead up or down, so the sweeps do both.
  const bool alternates = layout_.axes.empty();
  double size = problem.is_correction ? 0 : 1;
  double last_change = 0;
  double least_change = kInfinity;
  int idle = 0;
  for (int sweep = 1; sweep <= kMostSweeps; ++sweep) {
    if (deflator_ != nullptr) {
      const Vector rate = removal(values);
      removed_ = at_nodes<T>([&](int j) { return -rate[j]; });
    }
    is_first_sweep_ = sweep == 1;
    const bool is_reversed = alternates && sweep % 2 == 0;
    double change = 0;
    in_runs(meter_, lines, work, [&](auto lanes, int i) {
      const double moved = relax<lanes>(lines_[is_reversed ? lines - 1 - i : i], problem, values);
      if (!(moved <= change)) change = moved;
    });
    if (problem.is_correction && sweep <= 2) size = std::max(size, change);
    if (!(change <= kDiverged * size)) break;
    if (is_one_line() && deflator_ == nullptr) return 0;
    const double left = deflator_ != nullptr ? left_with_removal(change, last_change, is_one_line())
                                             : left_after(change, last_change, alternates);
    const double tolerance = problem.tolerance * size;
    idle = change < least_change ? 0 : idle + 1;
    least_change = std::min(least_change, change);
    if (left <= tolerance || (idle >= kIdleSweeps && change < kStalled * tolerance))
      return 1.0 * sweep / kMostSweeps;
    last_change = change;
  }
  return kInfinity;
}

template class StepSolver<double>;
template class StepSolver<Complex<double>>;

}  // namespace matpfq
