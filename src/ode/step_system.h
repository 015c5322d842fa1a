// A linear system M(t) Y' = K(t) Y as the stepper takes it, and its equations over one step. Each
// entry of M and K is a sum of constant weights times *rates*, which are a few functions of t.
// Methods for the laws, "Implicit steps".
#ifndef MATPFQ_ODE_STEP_SYSTEM_H
#define MATPFQ_ODE_STEP_SYSTEM_H

#include <utility>
#include <vector>

#include "numeric/key_index.h"
#include "ode/node_algebra.h"
#include "run/large_vector.h"

namespace matpfq {

// The rows of a sparse matrix. Successive entries with one factor form a run.
template <class Real>
struct SparseRows {
  struct Entry {
    int column;
    int axis;
    Real weight;
  };
  struct Run {
    int factor;
    int end;
  };
  std::vector<int> first_run{1};  // by row, and one more
  std::vector<Run> runs{{0, 0}};
  std::vector<Entry> entries;

  void add(int factor, const Entry& entry) {
    if (modulus(entry.weight) == 0) return;
    entries.push_back(entry);
    if (static_cast<int>(runs.size()) == first_run.back() || runs.back().factor != factor)
      runs.push_back({factor, 0});
    runs.back().end = static_cast<int>(entries.size());
  }
  void end_row() { first_run.push_back(static_cast<int>(runs.size())); }

  // Calls visit(factor, begin, end).
  template <class Visit>
  MATPFQ_INLINE void for_each_run(int row, const Visit& visit) const {
    for (int r = first_run[row]; r < first_run[row + 1]; ++r)
      visit(runs[r].factor, entries.data() + runs[r - 1].end, entries.data() + runs[r].end);
  }
  // Calls visit(factor, entry).
  template <class Visit>
  MATPFQ_INLINE void for_each(int row, const Visit& visit) const {
    for_each_run(row, [&](int factor, const Entry* entry, const Entry* end) {
      for (; entry != end; ++entry) visit(factor, *entry);
    });
  }

  SparseRows<double> rounded() const {
    SparseRows<double> copy{first_run, {}, {}};
    for (const auto& [factor, end] : runs) copy.runs.push_back({factor, end});
    for (const auto& [column, axis, weight] : entries)
      copy.entries.push_back({column, axis, convert<double>(weight)});
    return copy;
  }
};

// What a system has besides its weights.
struct StepLayout {
  // By state. The states of a level share their growth. A coupling should span few levels.
  std::vector<int> levels;
  int rates;
  // So many successive states form a line, which is solved directly. Sweeps join the lines.
  int line;
  // The extents of a lattice, the lowest digit first. Without them, sweeps go up and down in turn.
  std::vector<int> axes{};
  // If so, sweeps go from the first state to the last, and take no hint from the start.
  bool is_nearly_triangular = false;
  // For one line of births and deaths: the weights of rate 0 at which each state leaves for the one
  // after and the one before. Its own rate is then without them.
  std::vector<std::array<double, 2>> outflows{};

  // A rate, in the growing units of a row's level and a column's.
  struct Channel {
    int rate;
    int row_level;
    int column_level;
  };
  std::vector<Channel> channels{};
  int reach = 0;  // of the couplings within a line

  int states() const { return static_cast<int>(levels.size()); }
};

// It is written row by row.
template <class Real>
struct StepSystem : StepLayout {
  explicit StepSystem(StepLayout layout) : StepLayout(std::move(layout)) {}

  void add_own(int rate, const Real& weight) { own.add(rate, {row(), 0, weight}); }
  void add_coupling(int rate, int column, const Real& weight, int axis = 0) {
    couplings.add(channel_for(rate, column), {column, axis, weight});
  }
  // About what the pull of later states comes to, over the state itself. It only speeds the sweeps
  // of a nearly triangular system.
  void add_lumped(int rate, const Real& weight) { lumped.add(rate, {row(), 0, weight}); }
  // If no row has any, M is the identity.
  void add_left(int rate, int column, const Real& weight) {
    left.add(channel_for(rate, column), {column, 0, weight});
  }
  void end_row() {
    for (SparseRows<Real>* part : {&own, &couplings, &left, &lumped}) part->end_row();
  }
  bool has_left() const { return !left.entries.empty(); }

  // Makes the units of the states larger by 2^shifts.
  void rescale(const std::vector<std::int64_t>& shifts) {
    for (SparseRows<Real>* part : {&couplings, &left}) {
      for (int s = 0, e = 0; s < states(); ++s) {
        for (const int end = part->runs[part->first_run[s + 1] - 1].end; e < end; ++e) {
          auto& entry = part->entries[e];
          entry.weight = times_power(entry.weight, power_of_two(shifts[entry.column] - shifts[s]));
        }
      }
    }
  }

  StepSystem<double> rounded() const {
    StepSystem<double> copy(static_cast<const StepLayout&>(*this));
    copy.own = own.rounded();
    copy.couplings = couplings.rounded();
    copy.left = left.rounded();
    copy.lumped = lumped.rounded();
    return copy;
  }

  SparseRows<Real> own;        // the diagonal of K, by rate
  SparseRows<Real> couplings;  // the rest of K, by channel
  SparseRows<Real> left;       // M, by channel
  SparseRows<Real> lumped;     // by rate

 private:
  int row() const { return static_cast<int>(own.first_run.size()) - 1; }

  int channel_for(int rate, int column) {
    if (column / line == row() / line) reach = std::max(reach, std::abs(column - row()));
    const Channel channel{rate, levels[row()], levels[column]};
    const std::uint64_t pair = std::uint64_t(channel.row_level) * states() + channel.column_level;
    const std::uint64_t key = random_code(pair * rates + rate);
    if (const int known = channel_of_.find(key); known != KeyIndex::kMissing) return known;
    channel_of_.insert(key);
    channels.push_back(channel);
    return static_cast<int>(channels.size()) - 1;
  }

  KeyIndex channel_of_;
};

// Radau's collocation, in a variable from 0 to 1 and with each level's growth divided out.
template <class T>
struct StepEquations {
  using Vector = NodeVector<T>;

  explicit StepEquations(StepSystem<RealOf<T>> given)
      : system(std::move(given)),
        rates(system.rates),
        channels(system.channels.size()),
        own(system.states()) {}

  // The sum of a state's couplings times the values; with `only_below`, of those to earlier states.
  template <int Lanes>
  MATPFQ_INLINE Packed<T, Lanes> pull(int s, const Vector* values, bool only_below = false) const {
    Packed<T, Lanes> total;
    system.couplings.for_each_run(s, [&](int channel, const auto* entry, const auto* end) {
      if (only_below && entry->column > s) return;
      Packed<T, Lanes> sum;
      for (; entry != end; ++entry) sum.add(values[entry->column], entry->weight);
      total.add(sum, channels[channel]);
    });
    return total;
  }

  // K Y - M Y'. A state that `is_flat` still has its start at every node.
  template <int Lanes>
  MATPFQ_INLINE Packed<T, Lanes> residual(int s, const T* start, const Vector* values,
                                          bool is_flat = false) const {
    Packed<T, Lanes> sum = pull<Lanes>(s, values);
    sum.add(values[s], own[s]);
    if (!system.has_left()) {
      if (!is_flat) sum.subtract_derivative(rule, values[s], start[s]);
      return sum;
    }
    system.left.for_each_run(s, [&](int channel, const auto* entry, const auto* end) {
      Packed<T, Lanes> total;
      T first = 0;
      for (; entry != end; ++entry) {
        total.add(values[entry->column], entry->weight);
        first += start[entry->column] * entry->weight;
      }
      Vector weighted;
      total.store(weighted);
      Packed<T, Lanes> fall;
      if (!is_flat) fall.subtract_derivative(rule, weighted, first);
      fall.add(weighted, decay[system.channels[channel].column_level]);
      sum.add(fall, channels[channel]);
    });
    return sum;
  }

  const RadauRule& rule = radau_rule();
  StepSystem<RealOf<T>> system;
  std::vector<Vector> rates;  // those of K include the step's length
  std::vector<Vector> channels;
  std::vector<Vector> decay;  // by level: minus the rate of its growth
  LargeVector<Vector> own;    // by state; with that decay, unless there is an M
};

}  // namespace matpfq

#endif
