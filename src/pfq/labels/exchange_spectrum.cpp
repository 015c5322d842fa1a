// On a class of m members, L is C(m, 2) less the sum of the contents of a partition of m, and
// classes add. Ties leave only the partitions that dominate both lists of multiplicities.
#include "pfq/labels/exchange_spectrum.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

namespace matpfq {

namespace {

// How far a partition can be from a single row.
struct Limits {
  int rows;
  int lower_boxes;
};

Limits limits_of(const std::vector<int>& counts) {
  return {static_cast<int>(counts.size()), std::accumulate(counts.begin(), counts.end(), 0) -
                                               *std::max_element(counts.begin(), counts.end())};
}

void add_values(int row, int rows, int rest, int shortest, int longest, double value,
                std::set<double>& values) {
  if (rest == 0) values.insert(value);
  if (rest == 0 || row == rows) return;
  for (int length = std::max(shortest, (rest - 1) / (rows - row) + 1);
       length <= std::min(rest, longest); ++length) {
    add_values(row + 1, rows, rest - length, 1, length, value - length * ((length - 1) / 2.0 - row),
               values);
  }
}

// Each next value is the one at which the product of the distances to those before is largest.
std::vector<Block::Eigenvalue> in_leja_order(const std::set<double>& values) {
  // Until a value's turn, its `growth` holds that product, relative to the largest.
  std::vector<Block::Eigenvalue> ordered;
  ordered.reserve(values.size());
  for (auto value = values.rbegin(); value != values.rend(); ++value)
    ordered.push_back({*value, 1});
  for (auto done = ordered.begin(); done != ordered.end(); ++done) {
    double growth = 0;
    auto largest = done + 1;
    for (auto other = done + 1; other != ordered.end(); ++other) {
      other->growth *= std::fabs(other->value - done->value);
      if (other->growth > growth) largest = other;
      growth = largest->growth;
    }
    for (auto other = done + 1; other != ordered.end(); ++other) other->growth /= growth;
    if (largest != ordered.end()) std::iter_swap(done + 1, largest);
    done->growth = growth;
  }
  return ordered;
}

}  // namespace

std::vector<Block::Eigenvalue> exchange_spectrum(const Layout& layout,
                                                 const std::vector<int>& census) {
  std::set<double> sums{0};
  for (std::size_t level = 0; level < census.size(); ++level) {
    const Limits x = limits_of(level == 0 ? layout.with_zeros(layout.x_counts) : layout.x_counts);
    const Limits y = limits_of(level == 0 ? layout.with_zeros(layout.y_counts) : layout.y_counts);
    const int members = census[level];
    std::set<double> values;
    add_values(0, std::min(x.rows, y.rows), members,
               members - std::min(x.lower_boxes, y.lower_boxes), members,
               members * (members - 1.0) / 2, values);
    for (const double sum : std::exchange(sums, {})) {
      for (const double value : values) sums.insert(sum + value);
    }
  }
  return in_leja_order(sums);
}

}  // namespace matpfq
