#include "pfq/jack/census.h"

#include <numeric>
#include <vector>

namespace matpfq {

namespace {

constexpr double kHopeless = 1e30;

double total(const std::vector<double>& counts) {
  return std::accumulate(counts.begin(), counts.end(), 0.0);
}

// Multiplies a power series by 1 / (1 - q^step).
void divide_series(std::vector<double>& series, std::size_t step) {
  for (std::size_t k = step; k < series.size(); ++k) series[k] += series[k - step];
}

// Partitions of at most h rows have the generating function prod_{i <= h} 1 / (1 - q^i), and
// strips its square. For a large degree the leading term of the count is close enough.
Census count_by_degree(int rows, double degree, bool with_strips) {
  Census census{1, 1, 1};
  if (degree > 2e4) {
    for (int i = 1; i <= rows && census.partitions < kHopeless; ++i) {
      census.partitions *= degree / (1.0 * i * i);
      census.strips *= degree * degree / (2.0 * i * (2 * i - 1) * i * i);
      census.tails = census.partitions * i / degree;
    }
    return census;
  }
  std::vector<double> partitions(static_cast<std::size_t>(degree) + 1);
  partitions[0] = 1;
  std::vector<double> strips = partitions;
  for (int i = 1; i <= rows && partitions.back() < kHopeless; ++i) {
    divide_series(partitions, i);
    for (int twice = 0; twice < 2 && with_strips; ++twice) divide_series(strips, i);
  }
  return {total(partitions), std::max(1.0, partitions.back()), total(strips)};
}

// Whatever their degree: ways[v] counts the fillings of the rows below by their top length v.
Census count_by_shape(const Shape& shape, int rows, double degree) {
  const double longest = std::min<double>(shape.length(0), degree);
  if (longest > 1e6) return {kInfinity, kInfinity, kInfinity};
  std::vector<double> ways{1};
  std::vector<double> strips{1};
  double tails = 1;
  for (int row = rows - 1; row >= 0; --row) {
    tails = total(ways);
    if (tails > kHopeless) return {kInfinity, kInfinity, kInfinity};
    ways.resize(static_cast<std::size_t>(std::min<double>(shape.length(row), degree / (row + 1))) +
                1);
    strips.resize(ways.size());
    divide_series(ways, 1);
    divide_series(strips, 1);
    divide_series(strips, 1);
  }
  return {total(ways), tails, total(strips)};
}

}  // namespace

Census take_census(const Shape& shape, int rows, double degree, bool with_strips) {
  rows = static_cast<int>(std::min<double>(std::min(rows, shape.rows()), degree));
  if (rows > 1e6) return {kInfinity, kInfinity, kInfinity};
  const Census free = count_by_degree(rows, degree, with_strips);
  if (!shape.has_short_rows()) return free;
  const Census inside = count_by_shape(shape, rows, degree);
  return {std::min(free.partitions, inside.partitions), std::min(free.tails, inside.tails),
          std::min(free.strips, inside.strips)};
}

}  // namespace matpfq
