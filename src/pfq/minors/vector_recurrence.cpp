#include "pfq/minors/vector_recurrence.h"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <limits>
#include <utility>

#include "run/threads.h"

namespace matpfq {

namespace {

// With moderate parameters, a level changes by under 2^400 between two checks.
constexpr int kTimesPerCheck = 8;
constexpr double kLargest = 0x1p200;
// Rows are handed to threads in runs, once a half-degree is this long.
constexpr int kRowsPerRun = 256;
constexpr int kRowsWorthThreads = 1024;

// The lanes of a row, from `first` on, each with its number changed in the bits of Flip.
template <int Flip, class Vector, int... Lane>
MATPFQ_INLINE void load_flipped(Vector& vector, const double* row, int first,
                                std::integer_sequence<int, Lane...> /*lanes*/) {
  constexpr int kLanes = sizeof...(Lane);
  Vector plain;
  load(plain, row + (first ^ (Flip & -kLanes)));
  vector = Vector{plain[Lane ^ (Flip & (kLanes - 1))]...};
}

// Which groups go into the rows.
std::vector<bool> inner_groups(const Spectrum& x, int& missing) {
  std::vector<bool> is_inner(x.groups().size());
  for (std::size_t g = is_inner.size(); g-- > 0 && missing > 0;) {
    is_inner[g] = x.groups()[g].count == 1;
    missing -= static_cast<int>(is_inner[g]);
  }
  return is_inner;
}

}  // namespace

std::optional<Spectrum> VectorMinorRecurrence::outer_part(const Spectrum& x,
                                                          const Parameters& parameters) {
  const auto is_moderate = [](const ComplexDD& z) {
    return is_real(z) && modulus(z) > 1e-6 && modulus(z) < 1e9;
  };
  if (x.rank() < kRowBits || !parameters.all(is_moderate) || !is_moderate(parameters.theta))
    return std::nullopt;
  if (x.groups().size() < kRowBits) return std::nullopt;
  int missing = kRowBits;
  const std::vector<bool> is_inner = inner_groups(x, missing);
  if (missing > 0) return std::nullopt;
  // Only their counts matter, and these values keep them in order.
  std::vector<Group> outer;
  for (std::size_t g = 0; g < is_inner.size(); ++g) {
    if (!is_inner[g])
      outer.push_back({ComplexDD(1.0 / static_cast<double>(g + 1)), x.groups()[g].count});
  }
  return Spectrum(std::move(outer));
}

double VectorMinorRecurrence::work(GraphSize size) {
  return 150 + 28 * size.states + 3 * size.edges;
}

VectorMinorRecurrence::VectorMinorRecurrence(std::shared_ptr<const StateGraph> graph,
                                             const Parameters& parameters, const Spectrum& x,
                                             double multiple, int last_degree, bool with_slopes,
                                             double jitter, Meter& meter)
    : graph_(std::move(graph)),
      meter_(meter),
      last_time_(last_degree > 0 ? 2 * std::int64_t{last_degree}
                                 : std::numeric_limits<std::int64_t>::max()),
      x_exponent_(binary_exponent(x.radius())),
      weights_(*graph_, split(x, multiple, !parameters.upper.empty())),
      slopes_(with_slopes ? x.groups().size() : 0) {
  if (parameters.upper.empty()) weights_.taken_trace.assign(graph_->states(), 0);
  levels_.reserve(x.rank() + 2);
  for (int p = 0; p <= x.rank() + 1; ++p, jitter = -jitter)
    levels_.push_back({MinorCoefficients<double>(parameters, p, jitter)});
  for (LargeVector<Row>& rows : rows_) rows.assign(graph_->states(), Row{});
  rows_[0][0].lanes[0] = 1;
}

// Sets up the patterns, and returns the other eigenvalues.
std::vector<double> VectorMinorRecurrence::split(const Spectrum& x, double multiple,
                                                 bool has_trace) {
  int missing = kRowBits;
  const std::vector<bool> is_inner = inner_groups(x, missing);
  std::vector<double> outer;
  int bit = 0;
  for (std::size_t g = 0; g < is_inner.size(); ++g) {
    const double value = shifted(x.groups()[g].value.re.hi * multiple, -x_exponent_);
    if (!is_inner[g]) {
      singles_.push_back({graph_->edges()[outer.size()].state, 0});
      outer.push_back(value);
      continue;
    }
    singles_.push_back({0, (1 << bit) / 2});
    for (int i = 0; i < 2 * kRow; ++i) {
      Pattern& pattern = patterns_[i / kRow];
      const int lane = i % kRow;
      const int members = subset(lane, i / kRow);
      const bool is_taken = (members >> bit & 1) != 0;
      (is_taken ? pattern.taken : pattern.free)[bit].lanes[lane] = is_taken ? 1 : value;
      pattern.trace.lanes[lane] += is_taken && has_trace ? value : 0;
      pattern.has_size[__builtin_popcount(members) / 2].lanes[lane] = 1;
    }
    ++bit;
  }
  return outer;
}

Magnitude VectorMinorRecurrence::next() {
  advance_time();
  const std::int64_t degree = time_ / 2;
  for (std::size_t g = 0; g < slopes_.size(); ++g) {
    slopes_[g] = Magnitude(rows_[1][singles_[g].row].lanes[singles_[g].lane],
                           levels_[1].exponent + x_exponent_ * degree);
  }
  advance_time();
  return Magnitude(rows_[0][0].lanes[0], levels_[0].exponent + x_exponent_ * (degree + 1));
}

void VectorMinorRecurrence::advance_time() {
  if (++time_ % kTimesPerCheck == 0) keep_in_range();
  const auto top = static_cast<int>(
      std::min<std::int64_t>(static_cast<std::int64_t>(levels_.size()) - 2, time_));
  for (auto p = static_cast<int>(time_ % 2); p <= top; p += 2) {
    Level& level = levels_[p];
    const std::int64_t degree = (time_ - p) / 2;
    level.own = 1 / (static_cast<double>(degree) + level.divisor + level.divisor_rest);
    level.above = level.own * power_of_two(levels_[p + 1].exponent - level.exponent);
    level.below =
        p == 0 ? 0
               : level.own * level.lower * power_of_two(levels_[p - 1].exponent - level.exponent);
  }
  // Higher rows have not been reached yet, or no longer reach the sum.
  const int outer_levels =
      1 +
      static_cast<int>(std::min<std::int64_t>({graph_->levels() - 1, time_, last_time_ - time_}));
  const int rows = graph_->first_state(outer_levels);
  std::atomic<int> next{0};
  on_threads(rows >= kRowsWorthThreads ? meter_.threads() : 1, [&](int /*thread*/) {
    dispatch<double, Simd::avx512>(meter_.settings().simd, [&](auto lanes) {
      for (int level = 0, begin = 0; (begin = next.fetch_add(kRowsPerRun)) < rows;) {
        for (const int end = std::min(rows, begin + kRowsPerRun); begin < end;) {
          while (graph_->first_state(level + 1) <= begin) ++level;
          const int stop = std::min(end, graph_->first_state(level + 1));
          update<lanes>(level, std::exchange(begin, stop), stop);
        }
        if (begin == rows) break;
      }
    });
  });
  meter_.spend(work(graph_->size()) / 2);
}

template <int Lanes>
MATPFQ_INLINE void VectorMinorRecurrence::update(int outer_level, int begin, int end) {
  using Vector = Pack<double, Lanes>;
  constexpr int kVectors = kRow / Lanes;
  constexpr std::size_t kWidth = Lanes;
  const auto parity = static_cast<int>((time_ + outer_level) % 2);
  const Pattern& pattern = patterns_[parity];
  Row* const rows = rows_[time_ % 2].data();
  const Row* const others = rows_[1 - time_ % 2].data();
  // The factors by lane, and those of the five neighbours within the row.
  Vector own[kVectors]{};
  Vector below[kVectors]{};
  Vector above[kVectors]{};
  Vector inner[kRowBits][kVectors];
  Vector part;
  Vector other;
#pragma GCC unroll 8
  for (int v = 0; v < kVectors; ++v) {
#pragma GCC unroll 3
    for (int j = 0; j < 3; ++j) {
      const Level& level = levels_[outer_level + parity + 2 * j];
      load(part, &pattern.has_size[j].lanes[v * kWidth]);
      own[v] += part * level.own;
      below[v] += part * level.below;
      above[v] += part * level.above;
    }
#pragma GCC unroll 5
    for (int bit = 0; bit < kRowBits; ++bit) {
      load(part, &pattern.taken[bit].lanes[v * kWidth]);
      load(other, &pattern.free[bit].lanes[v * kWidth]);
      inner[bit][v] = part * below[v] + other * above[v];
    }
  }
  const StateGraph::Edge* edges = graph_->edges().data();
  const auto add_edges = [&](int first, int last, const double* weights, Vector* sums)
                             MATPFQ_INLINE_LAMBDA {
                               for (int e = first; e < last; ++e) {
                                 const double weight = weights[edges[e].label];
#pragma GCC unroll 8
                                 for (int v = 0; v < kVectors; ++v) {
                                   load(part, &others[edges[e].state].lanes[v * kWidth]);
                                   sums[v] += part * weight;
                                 }
                               }
                             };
  for (int s = begin; s < end; ++s) {
    Vector down[kVectors]{};
    Vector up[kVectors]{};
    add_edges(graph_->first_down(s), graph_->first_up(s), weights_.taken.data(), down);
    add_edges(graph_->first_up(s), graph_->first_down(s + 1), weights_.free_value.data(), up);
    const double* row = others[s].lanes.data();
#pragma GCC unroll 8
    for (int v = 0; v < kVectors; ++v) {
      load(part, &rows[s].lanes[v * kWidth]);
      load(other, &pattern.trace.lanes[v * kWidth]);
      Vector total = (other + weights_.taken_trace[s]) * own[v] * part;
      const auto add_inner = [&](auto flip, int bit) MATPFQ_INLINE_LAMBDA {
        load_flipped<flip>(part, row, v * Lanes, std::make_integer_sequence<int, Lanes>());
        total += part * inner[bit][v];
      };
      add_inner(std::integral_constant<int, 0>(), 0);
      add_inner(std::integral_constant<int, 1>(), 1);
      add_inner(std::integral_constant<int, 2>(), 2);
      add_inner(std::integral_constant<int, 4>(), 3);
      add_inner(std::integral_constant<int, 8>(), 4);
      total += down[v] * below[v] + up[v] * above[v];
      std::memcpy(&rows[s].lanes[v * kWidth], &total, sizeof total);
    }
  }
}

// The states of a level share an exponent. A level that is zero follows the one below.
void VectorMinorRecurrence::keep_in_range() {
  const auto for_each_run = [&](const auto& visit) {
    for (int i = 0; i < 2 * graph_->levels(); ++i) {
      const int outer = i / 2;
      Row* rows = rows_[(outer + i) % 2].data();
      visit(rows + graph_->first_state(outer), rows + graph_->first_state(outer + 1),
            [&](int lane) { return outer + __builtin_popcount(subset(lane, i % 2)); });
    }
  };
  std::vector<double> sizes(levels_.size());
  dispatch<double>(meter_.settings().simd, [&](auto /*lanes*/) {
    for_each_run([&](const Row* row, const Row* end, const auto& level_of) {
      Row sum{};
      for (; row != end; ++row) {
        for (int lane = 0; lane < kRow; ++lane) sum.lanes[lane] += std::fabs(row->lanes[lane]);
      }
      for (int lane = 0; lane < kRow; ++lane) sizes[level_of(lane)] += sum.lanes[lane];
    });
  });
  const auto is_out = [](double size) {
    return size > kLargest || (size > 0 && size < 1 / kLargest);
  };
  if (std::none_of(sizes.begin(), sizes.end(), is_out)) return;
  std::int64_t shift = 0;
  for (std::size_t p = 0; p < sizes.size(); ++p) {
    if (sizes[p] > 0) shift = binary_exponent(sizes[p]);
    levels_[p].exponent =
        sizes[p] > 0 || p == 0 ? levels_[p].exponent + shift : levels_[p - 1].exponent;
    sizes[p] = power_of_two(-shift);
  }
  for_each_run([&](Row* row, const Row* end, const auto& level_of) {
    Row factors{};
    for (int lane = 0; lane < kRow; ++lane) factors.lanes[lane] = sizes[level_of(lane)];
    for (; row != end; ++row) {
      for (int lane = 0; lane < kRow; ++lane) row->lanes[lane] *= factors.lanes[lane];
    }
  });
}

}  // namespace matpfq
