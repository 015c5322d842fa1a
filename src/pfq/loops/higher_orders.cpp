#include "pfq/loops/higher_orders.h"

#include <algorithm>

#include "numeric/dense.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// The number of sorted lists of `count` among `size` points. A list's own number is the sum of
// lists(place + 1, point) over its places.
constexpr std::ptrdiff_t lists(int count, int size) {
  std::ptrdiff_t number = 1;
  for (int i = 0; i < count; ++i) number = number * (size + i) / (i + 1);
  return number;
}

// The sorted lists of some points, in the order of their numbers, with those of their sublists.
class SortedList {
 public:
  SortedList(int count, int size) : count_(count), size_(size) {
    for (int place = 0; place < count; ++place) {
      for (int point = 0; point < size; ++point) shares_.push_back(lists(place + 1, point));
    }
    for (int mask = 1; mask < 1 << count; ++mask) lengths_[mask] = lengths_[mask / 2] + mask % 2;
  }

  MATPFQ_INLINE void advance() {
    int place = 0;
    for (; place + 1 < count_ && points_[place] == points_[place + 1]; ++place) points_[place] = 0;
    if (++points_[place] == size_) return;
    for (int last = 0; last < count_; ++last) {
      for (int mask = 0; mask < 1 << last; ++mask) {
        numbers_[mask | 1 << last] =
            numbers_[mask] + shares_[lengths_[mask] * size_ + points_[last]];
      }
    }
  }

  int whole() const { return (1 << count_) - 1; }
  int point(int place) const { return points_[place]; }
  int length(int mask) const { return lengths_[mask]; }
  // Where the row of a sublist starts.
  std::ptrdiff_t row(int mask) const { return numbers_[mask] * size_; }
  std::ptrdiff_t row_without(int place) const { return row(whole() ^ 1 << place); }

 private:
  int count_;
  int size_;
  std::vector<std::ptrdiff_t> shares_;
  std::array<int, kMostOrders> points_{};
  std::array<int, 1 << kMostOrders> lengths_{};
  std::array<std::ptrdiff_t, 1 << kMostOrders> numbers_{};
};

MATPFQ_INLINE double dot_quads(const double* first, const double* second, int size) {
  Quad sum{};
  for (int i = 0; i < size; i += 4) {
    Quad one;
    Quad other;
    load(one, first + i);
    load(other, second + i);
    sum += one * other;
  }
  return sum[0] + sum[1] + (sum[2] + sum[3]);
}

}  // namespace

// The right side of the equation of one G_{g,k}.
class HigherOrders::Sources {
 public:
  Sources(const HigherOrders& orders, int g, int others)
      : orders_(orders), g_(g), others_(others) {}

  MATPFQ_INLINE void write(const SortedList& list, double* row) {
    const Grid& grid = orders_.grid_;
    list_products(list);
    // Where J has points, the products that were listed are half of all.
    const double multiple = others_ > 0 ? 2 : 1;
    for (int i = 0; i < grid.size; i += 4) {
      Quad sum{};
      Quad one;
      Quad other;
      for (int p = 0; p < products_; ++p) {
        load(one, factors_[p][0] + i);
        load(other, factors_[p][1] + i);
        sum += one * other;
      }
      sum *= multiple;
      if (g_ > 0) {
        load(one, &orders_.diagonal_[list.row(list.whole()) + i]);
        sum += one;
      }
      load(one, &grid.z[i]);
      store(row + i, sum * one);
    }
    for (int place = 0; place < others_; ++place) add_exchange(list, place, row);
  }

 private:
  MATPFQ_INLINE void list_products(const SortedList& list) {
    const auto row = [&](int g, int mask) {
      return &orders_.correlators_[g][list.length(mask)].values[list.row(mask)];
    };
    products_ = 0;
    const int last = others_ > 0 ? g_ : g_ - 1;
    for (int mask = 0; mask <= list.whole() / 2; ++mask) {
      for (int h = mask == 0 ? 1 : 0; h <= last; ++h)
        factors_[products_++] = {row(h, mask), row(g_ - h, list.whole() ^ mask)};
    }
  }

  MATPFQ_INLINE void add_exchange(const SortedList& list, int place, double* row) const {
    const int size = orders_.grid_.size;
    const Correlator& fewer = orders_.correlators_[g_][others_ - 1];
    const std::ptrdiff_t start = list.row_without(place);
    const int y = list.point(place);
    const double value = fewer.values[start + y];
    const double slope = fewer.slopes[start + y];
    for (int i = 0; i < size; i += 4) {
      Quad sum;
      Quad values;
      Quad of_values;
      Quad of_slopes;
      load(sum, row + i);
      load(values, &fewer.values[start + i]);
      load(of_values, &orders_.of_values_[y * size + i]);
      load(of_slopes, &orders_.of_slopes_[y * size + i]);
      store(row + i, sum + (values - value) * of_values - slope * of_slopes);
    }
    row[y] += fewer.limits[start + y];
  }

  const HigherOrders& orders_;
  int g_;
  int others_;
  int products_ = 0;
  std::array<std::array<const double*, 2>, 1 << kMostOrders> factors_{};
};

HigherOrders::HigherOrders(const Grid& grid, double theta, int order, Meter& meter)
    : grid_(grid),
      order_(order),
      meter_(meter),
      of_values_(grid.first.size()),
      of_slopes_(grid.first.size()),
      to_slopes_(grid.first.size()),
      to_limits_(grid.first.size()),
      to_values_(grid.first.size()) {
  const int size = grid.size;
  for (int y = 0; y < size; ++y) {
    for (int k = 0; k < size; ++k) {
      const int entry = y * size + k;
      const double shared = theta * grid.rest[y] * grid.rest[k] * grid.inverse_gaps[entry];
      of_values_[entry] = shared * (grid.z[k] * grid.inverse_gaps[entry]);
      of_slopes_[entry] = shared * grid.z[y];
      to_slopes_[k * size + y] = grid.first[entry];
      to_limits_[k * size + y] = theta * grid.rest[y] * grid.rest[y] *
                                 (grid.first[entry] + grid.z[y] * grid.second[entry] / 2);
    }
  }
}

Cost HigherOrders::cost(int order, int size) {
  Cost cost;
  for (int layer = 0; layer <= order; ++layer) {
    for (int others = 0; others <= layer; ++others) {
      const auto rows = static_cast<double>(lists(others, size));
      const double products = (layer - others + 1) * std::ldexp(0.5, others);
      const double dense = layer < order ? 3.0 * size * costs::kDenseProduct : 0;
      cost.work +=
          rows * (products + 3 * others + 2) * (costs::kLoopRow + size / 8.0) + rows * size * dense;
      cost.memory += sizeof(double) * rows * size * (layer < order ? 5 : 0);
    }
  }
  return cost;
}

// The highest order needs of its own layer only the diagonals G(z, z, J).
void HigherOrders::find(int g, int others, const Doubles& response) {
  const int size = grid_.size;
  const bool is_kept = g + others < order_ || others == 0;
  const std::ptrdiff_t rows = lists(others, size);
  sources_.resize((is_kept ? rows : 1) * size);
  if (others > 0) next_diagonal_.resize(lists(others - 1, size) * size);
  dispatch<double>(grid_.simd, [&](auto /*lanes*/) {
    Sources sources(*this, g, others);
    SortedList list(others, size);
    for (std::ptrdiff_t i = 0; i < rows; ++i, list.advance()) {
      double* const row = &sources_[is_kept ? i * size : 0];
      sources.write(list, row);
      for (int place = 0; place < others; ++place) {
        const std::ptrdiff_t y = list.point(place);
        next_diagonal_[list.row_without(place) + y] = dot_quads(&response[y * size], row, size);
      }
    }
  });
  std::swap(diagonal_, next_diagonal_);
  if (!is_kept) return;
  multiply_rows(sources_, to_values_, size, correlators_[g][others].values, grid_.simd);
  if (g < order_) differentiate(correlators_[g][others]);
}

void HigherOrders::differentiate(Correlator& correlator) const {
  multiply_rows(correlator.values, to_slopes_, grid_.size, correlator.slopes, grid_.simd);
  multiply_rows(correlator.values, to_limits_, grid_.size, correlator.limits, grid_.simd);
}

const Doubles& HigherOrders::solve(const Doubles& leading, const Doubles& response) {
  correlators_[0][0].values = leading;
  differentiate(correlators_[0][0]);
  const int size = grid_.size;
  for (int k = 0; k < size; ++k) {
    for (int l = 0; l < size; ++l) to_values_[l * size + k] = response[k * size + l];
  }
  for (int layer = 1; layer <= order_; ++layer) {
    for (int g = 0; g <= layer; ++g) find(g, layer - g, response);
  }
  meter_.spend(cost(order_, size).work);
  return correlators_[order_][0].values;
}

}  // namespace matpfq
