#include "pfq/labels/label_states.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "pfq/labels/exchange_spectrum.h"
#include "run/costs.h"
#include "run/failure.h"

namespace matpfq {

std::vector<int> Layout::with_zeros(std::vector<int> counts) const {
  const int zeros = dim - std::accumulate(counts.begin(), counts.end(), 0);
  if (zeros > 0) counts.push_back(zeros);
  return counts;
}

double theta_count(const std::vector<int>& census) {
  double depth = 0;
  double pairs = 0;
  for (std::size_t level = 1; level < census.size(); ++level) {
    pairs += depth * census[level];
    depth += census[level];
  }
  return pairs - depth * (depth - 1);
}

LabelStates::LabelStates(Layout layout, Meter& meter)
    : layout_(std::move(layout)),
      x_groups_(static_cast<int>(layout_.x_counts.size())),
      y_groups_(static_cast<int>(layout_.y_counts.size())),
      codes_((x_groups_ + std::size_t{1}) * (y_groups_ + 1) * (layout_.top_class + 1)) {
  for (std::size_t i = 0; i < codes_.size(); ++i) codes_[i] = random_code(i);
  const bool exchanges = layout_.with_zeros(layout_.x_counts).size() > 1 &&
                         layout_.with_zeros(layout_.y_counts).size() > 1;
  KeyIndex censuses;
  for_each_census(layout_, [&](const std::vector<int>& census) {
    std::uint64_t key = 0;
    int lowest = 0;
    for (int level = layout_.top_class; level >= 0; --level) {
      key += random_code(level) * census[level];
      if (level > 0 && census[level] > 0) lowest = level;
    }
    censuses.insert(key);
    const int begin = states();
    if (lowest == 0) {
      add_first_block(meter);
    } else {
      add_block_above(list[censuses.find(key - random_code(lowest) + random_code(lowest - 1))],
                      lowest, meter);
    }
    Block& block = list.emplace_back(Block{begin, states(), layout_.dim - census[0]});
    if (exchanges) link_partners(block, meter);
    if (block.width > 0 && block.depth > 0) interleave_orbits(block, meter);
    if (block.width > 0) block.spectrum = exchange_spectrum(layout_, census);
  });
  if (std::all_of(counts.begin(), counts.end(), [](double count) { return count == 1; }))
    counts = std::vector<double>();
}

// The number of states was foreseen only roughly.
void LabelStates::charge(Meter& meter, double work) const {
  constexpr double kMostIndexed = 1e9;
  meter.spend(work);
  const Cost cost{0, static_cast<double>(cells_.size()) > kMostIndexed ? kInfinity : bytes()};
  meter.require(cost, "the eigenvalues call for too many states");
}

// Calls visit(first, second) for the pairs of cells of one class that an exchange of Y's
// eigenvalues alters.
template <class Visit>
void LabelStates::for_each_exchange(int state, const Visit& visit) const {
  const std::size_t end = first_cell_[state + 1];
  for (std::size_t i = first_cell_[state]; i < end; ++i) {
    for (std::size_t j = i + 1; j < end && cells_[j].level == cells_[i].level; ++j) {
      if (cells_[i].x != cells_[j].x && cells_[i].y != cells_[j].y) visit(cells_[i], cells_[j]);
    }
  }
}

// In the order of a dictionary, which keeps most partners near each other in memory.
void LabelStates::add_first_block(Meter& meter) {
  const std::vector<int> xs = layout_.with_zeros(layout_.x_counts);
  std::vector<int> room = layout_.with_zeros(layout_.y_counts);
  const auto x_groups = static_cast<int>(xs.size());
  const auto y_groups = static_cast<int>(room.size());
  // Spreads `rest` members of group x over the groups of Y from `first` on.
  const auto fill = [&](const auto& self, int x, int first, int rest) -> void {
    if (rest == 0 && x + 1 < x_groups) return self(self, x + 1, 0, xs[x + 1]);
    if (rest == 0) {
      add_state();
      return charge(meter, costs::kLabelLookup * static_cast<double>(table_.size()));
    }
    int later = std::accumulate(room.begin() + first, room.end(), 0);
    for (int y = first; y < y_groups && later >= rest; ++y) {
      later -= room[y];
      for (int count = std::min(rest, room[y]); count >= std::max(1, rest - later); --count) {
        table_.push_back({x, y, 0, count});
        room[y] -= count;
        self(self, x, y + 1, rest - count);
        room[y] += count;
        table_.pop_back();
      }
    }
  };
  if (y_groups > 1) return fill(fill, 0, 0, xs[0]);
  // One argument may have too many groups for the stack.
  for (int x = 0; x < x_groups; ++x) table_.push_back({x, 0, 0, xs[x]});
  add_state();
}

void LabelStates::add_block_above(const Block& parent, int level, Meter& meter) {
  for (int state = parent.begin; state < parent.end; ++state) {
    for (std::size_t i = first_cell_[state]; i < first_cell_[state + 1]; ++i) {
      const Cell cell = cells_[i];
      if (cell.level == level - 1 && is_nonzero(cell)) add_raised(state, i - first_cell_[state]);
    }
    charge(meter,
           costs::kLabelLookup * static_cast<double>(first_cell_[state + 1] - first_cell_[state]));
  }
}

void LabelStates::add_raised(int state, std::size_t position) {
  const Cell from = cells(state).first[position];
  const Cell to{from.x, from.y, from.level + 1, 0};
  if (find(key(state) - code(from.x, from.y, from.level) + code(to.x, to.y, to.level)) !=
      KeyIndex::kMissing)
    return;
  table_.assign(cells(state).begin(), cells(state).end());
  --table_[position].count;
  auto place = std::find_if(table_.begin(), table_.end(), [&](const Cell& other) {
    return std::tie(other.level, to.x, to.y) <= std::tie(to.level, other.x, other.y);
  });
  if (place->level < to.level || place->x != to.x || place->y != to.y)
    place = table_.insert(place, to);
  ++place->count;
  add_state();
}

void LabelStates::add_state() {
  std::uint64_t key = 0;
  for (const Cell& cell : table_) {
    if (cell.count > 0) cells_.push_back(cell);
    key += code(cell.x, cell.y, cell.level) * cell.count;
  }
  first_cell_.push_back(cells_.size());
  block_of.push_back(static_cast<int>(list.size()));
  index_.insert(key);
}

// A state with fewer partners than the block's width is filled up with itself, which adds nothing.
void LabelStates::link_partners(Block& block, Meter& meter) {
  for (int state = block.begin; state < block.end; ++state) {
    int width = 0;
    for_each_exchange(state, [&](const Cell& /*u*/, const Cell& /*v*/) { ++width; });
    block.width = std::max(block.width, width);
  }
  block.first_partner = partners.size();
  for (int state = block.begin; state < block.end; ++state) {
    const std::size_t end = partners.size() + block.width;
    for_each_exchange(state, [&](const Cell& u, const Cell& v) {
      partners.push_back(find(key(state) - code(u.x, u.y, u.level) - code(v.x, v.y, u.level) +
                              code(u.x, v.y, u.level) + code(v.x, u.y, u.level)));
      counts.push_back(static_cast<double>(u.count) * v.count);
    });
    partners.resize(end, state);
    counts.resize(end, 1);
    charge(meter, costs::kLabelLookup * block.width);
  }
}

// The states of the block, one orbit of the exchanges after another, each in the order of a search
// from its first state. Empty unless all the orbits then look the same, as they do without ties.
std::vector<int> LabelStates::orbits_of(const Block& block, int& size) const {
  std::vector<int> order;
  std::vector<int> place(block.end - block.begin, -1);  // within its orbit
  std::vector<int> first_pattern;
  for (int start = block.begin; start < block.end; ++start) {
    if (place[start - block.begin] >= 0) continue;
    const std::size_t first = order.size();
    std::vector<int> pattern;
    place[start - block.begin] = 0;
    order.push_back(start);
    for (std::size_t i = first; i < order.size(); ++i) {
      for_each_partner(block, order[i], [&](int partner, double /*count*/) {
        int& known = place[partner - block.begin];
        if (known < 0) {
          known = static_cast<int>(order.size() - first);
          order.push_back(partner);
        }
        pattern.push_back(known);
      });
    }
    if (first == 0) {
      size = static_cast<int>(order.size());
      first_pattern = std::move(pattern);
    } else if (pattern != first_pattern) {
      return {};
    }
  }
  return order;
}

// Puts the states that have the same place in their orbits side by side, so that vectors can serve.
void LabelStates::interleave_orbits(Block& block, Meter& meter) {
  int size = 0;
  const std::vector<int> by_orbit = orbits_of(block, size);
  if (by_orbit.empty() || size == block.end - block.begin) return;
  block.run = (block.end - block.begin) / size;
  std::vector<int> order(by_orbit.size());
  for (std::size_t i = 0; i < order.size(); ++i)
    order[i % size * block.run + i / size] = by_orbit[i];
  std::vector<Cell> moved;
  std::vector<std::size_t> ends;
  for (const int state : order) {
    moved.insert(moved.end(), cells(state).begin(), cells(state).end());
    ends.push_back(first_cell_[block.begin] + moved.size());
  }
  std::copy(moved.rbegin(), moved.rend(), cells_.rbegin());
  std::copy(ends.rbegin(), ends.rend(), first_cell_.rbegin());
  index_.renumber(order);
  partners.resize(block.first_partner);
  counts.resize(block.first_partner);
  link_partners(block, meter);
}

}  // namespace matpfq
