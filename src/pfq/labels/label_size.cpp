#include "pfq/labels/label_size.h"

#include <algorithm>
#include <numeric>

namespace matpfq {

namespace {

constexpr double kCountless = 1e30;

double binomial(double top, double bottom) {
  const double factors = std::min(bottom, top - bottom);
  double product = 1;
  for (int i = 0; i < factors && product < kCountless; ++i) product *= (top - i) / (i + 1);
  return product;
}

double arrangements(const std::vector<int>& counts) {
  double product = 1;
  double placed = 0;
  for (const int count : counts)
    product = std::min(kCountless, product * binomial(placed += count, count));
  return product;
}

// The ways to spread each group over the other argument's, but the largest, which takes the rest.
double spreads(const std::vector<int>& counts, std::size_t others) {
  const auto largest = std::max_element(counts.begin(), counts.end());
  double product = 1;
  for (auto count = counts.begin(); count != counts.end() && product < kCountless; ++count) {
    if (count != largest) product *= binomial(*count + static_cast<double>(others) - 1, *count);
  }
  return product;
}

// A bound on the tables with these margins, which is exact if either has no ties.
double tables(const std::vector<int>& xs, const std::vector<int>& ys) {
  if (xs.size() == 1 || ys.size() == 1) return 1;
  return std::min(
      {arrangements(xs), arrangements(ys), spreads(xs, ys.size()), spreads(ys, xs.size())});
}

// A bound on the ways to give classes to the `rank` eigenvalues in `cells` nonzero cells of a
// table.
double classings(const Layout& layout, double rank, double cells) {
  const double q = layout.top_class;
  double by_cell = 1;
  if (layout.y_counts.size() == 1) {
    for (const int count : layout.x_counts)
      by_cell = std::min(kCountless, by_cell * binomial(count + q, q));
  } else {
    by_cell = std::pow(binomial(rank / cells + q, q), cells);
  }
  double by_subset = 1;
  double term = 1;
  for (int depth = 0; depth < layout.top_depth && by_subset < kCountless; ++depth)
    by_subset += term *= q * (rank - depth) / (depth + 1);
  return std::min({by_cell, by_subset, binomial(cells * q + layout.top_depth, layout.top_depth)});
}

}  // namespace

double LabelSize::setup_work() const {
  return 3e3 + 300 * blocks + 15 * (cells + partners) + 25 * entries;
}

double LabelSize::bytes(double scalar_bytes) const {
  return (60 + 6 * scalar_bytes) * states + 24 * cells + 16 * partners +
         (12 + 2 * scalar_bytes) * segments + (6 + 3.5 * scalar_bytes) * entries;
}

LabelSize label_size(const LabelProblem& problem) {
  const Layout layout = problem.layout();
  const std::vector<int> xs = layout.with_zeros(layout.x_counts);
  const std::vector<int> ys = layout.with_zeros(layout.y_counts);
  const double classes = layout.top_class + 1;
  const double rank = std::min(problem.x.rank(), problem.y.rank());
  const double pairs =
      static_cast<double>(layout.x_counts.size()) * static_cast<double>(layout.y_counts.size());
  const double plain_cells = std::min(rank, pairs);
  const double copies = problem.direction.moves() ? 2 : 1;
  const double states = copies * tables(xs, ys) * classings(layout, rank, plain_cells);

  // Of a typical state: its nonzero cells in class 0 and in the others, and all in class 0.
  const double raised =
      std::min({rank * (1 - 1 / classes), pairs * (classes - 1), 1.0 * layout.top_depth});
  const double marks = std::min(pairs, std::max(rank - layout.top_depth, rank / classes));
  const double outside_largest = layout.dim - std::max(*std::max_element(xs.begin(), xs.end()),
                                                       *std::max_element(ys.begin(), ys.end()));
  const double ground = std::min(
      layout.dim - raised, static_cast<double>(std::max(xs.size(), ys.size())) + outside_largest);
  const bool exchanges = xs.size() > 1 && ys.size() > 1;

  // Each factor may keep the mark, lower it, or exchange it with a cell of another label.
  double row = 1;
  const double each_class = classes > 1 ? raised / (classes - 1) : 0;
  for (std::size_t factor = 0; factor < problem.p(); ++factor) {
    const auto done = static_cast<double>(factor);
    const double others = factor == problem.q() ? raised + (exchanges ? ground : 0)
                                                : each_class * (done + (exchanges ? 1 : 0));
    row *= 1 + (1 + others / (done + 1)) / (done + 1);
  }
  const double ground_pairs = std::min(ground * (ground - 1) / 2, outside_largest * ground);
  const double partners =
      exchanges ? ground_pairs + (classes - 1) * each_class * each_class / 2 : 0;
  const double members = std::min(layout.dim - raised, 2 * outside_largest) + (classes > 1 ? 1 : 0);
  const double layers = layout.top_depth + 1.0;
  return {states,
          copies * binomial(layout.top_depth + classes - 1, classes - 1),
          states * (raised + ground),
          states * marks,
          states * (raised + marks * row),
          states * partners,
          exchanges ? std::max(1.0, std::min(members * members / 3, states)) : 0,
          std::min(states, 0.6 * classes * states / layers * std::sqrt(plain_cells))};
}

}  // namespace matpfq
