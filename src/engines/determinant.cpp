#include "engines/determinant.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "engines/classical.h"
#include "engines/ladder.h"

namespace matpfq {

namespace {

using Row = std::vector<LongComplex>;

bool is_whole_within(const ComplexDD& z, double lowest, double highest) {
  return is_real(z) && fraction_of(z.re).hi == 0 && z.re.hi >= lowest && z.re.hi <= highest;
}

// 1, z, ..., z^(count - 1).
Row powers_of(const LongComplex& z, int count) {
  Row powers{LongComplex(1)};
  while (static_cast<int>(powers.size()) < count) powers.push_back(powers.back() * z);
  return powers;
}

LongComplex power_of(LongComplex z, std::int64_t exponent) {
  LongComplex power(1);
  for (; exponent > 0; exponent /= 2, z = z * z) power = exponent % 2 == 1 ? power * z : power;
  return power;
}

LongComplex vandermonde(const std::vector<Group>& groups) {
  LongComplex product(1);
  for (std::size_t j = 0; j < groups.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      const LongComplex gap =
          convert<LongComplex>(groups[j].value) - convert<LongComplex>(groups[i].value);
      product = product * power_of(gap, std::int64_t{groups[i].count} * groups[j].count);
    }
  }
  return product;
}

// With complete pivoting: the entries span many orders of magnitude, and the largest pairs the
// largest eigenvalues, as the determinant's leading term does.
LongComplex eliminate(std::vector<Row> rows, Meter& meter) {
  LongComplex product(1);
  for (std::size_t size = rows.size(); size > 0; --size) {
    std::size_t row = 0;
    std::size_t column = 0;
    for (std::size_t i = 0; i < size * size; ++i) {
      if (size_exponent(rows[i / size][i % size]) <= size_exponent(rows[row][column])) continue;
      row = i / size;
      column = i % size;
    }
    const std::size_t last = size - 1;
    std::swap(rows[row], rows[last]);
    for (std::size_t i = 0; i < size && column != last; ++i)
      std::swap(rows[i][column], rows[i][last]);
    product = product * ((row == last) == (column == last) ? rows[last][last] : -rows[last][last]);
    const LongComplex inverse = quotient(LongComplex(1), rows[last][last]);
    for (std::size_t i = 0; i < last; ++i) {
      const LongComplex factor = rows[i][last] * inverse;
      for (std::size_t j = 0; j < last; ++j) rows[i][j] = rows[i][j] - factor * rows[last][j];
      meter.spend(2 * static_cast<double>(size) * step_cost_of<LongComplex>());
    }
  }
  return product;
}

class Determinant {
 public:
  explicit Determinant(const Series& series)
      : parameters_(series.parameters),
        dim_(series.dim()),
        xs_(series.y ? series.x.with_zeros() : series.x.groups()),
        ys_(series.y.value_or(identity_spectrum(dim_)).with_zeros()) {
    // f may have a pole that zero eigenvalues or an upper parameter keep from the function.
    // It is smooth there, so such a parameter is moved far below rounding.
    constexpr double kNudge = 0x1p-80;
    for (ComplexDD& b : parameters_.lower) {
      if (is_whole_within(b, -kInfinity, dim_ - 1)) b.re = b.re + kNudge;
    }
  }

  // Every pair of groups is taken to cost as much as the dearest.
  Cost cost(bool complex) const {
    const double n = dim_;
    ClassicalCost most{0, 0};
    for (const Group* x : extremes_of(xs_)) {
      for (const Group* y : extremes_of(ys_)) {
        const ClassicalCost one = classical_cost(parameters_, 1 - dim_, x->value * y->value);
        most = {std::max(most.operations, one.operations), std::max(most.lost_bits, one.lost_bits)};
      }
    }
    const double bits = kUsualBits + 4 * n + 2 * most.lost_bits;
    if (bits > 2 * kMostBits) return {kInfinity, 0};
    const double values = n * static_cast<double>(xs_.size() + ys_.size()) -
                          static_cast<double>(xs_.size() * ys_.size());
    return {
        (values * most.operations + n * n * (n + 20)) * step_cost(complex, static_cast<int>(bits)),
        2 * n * n * scalar_bytes(complex, static_cast<int>(bits))};
  }

  LongComplex value(Meter& meter) {
    tabulate();
    std::vector<Row> rows(dim_);
    auto first_row = rows.begin();
    for (const Group& x : xs_) {
      for (const Group& y : ys_) append_entries(x, y, first_row, meter);
      first_row += x.count;
    }
    // Column s of a group of Y has been divided by c_s.
    LongComplex divisor = vandermonde(xs_) * vandermonde(ys_);
    for (int k = 0; k + 1 < dim_; ++k) {
      int missing = dim_ - 1 - k;
      for (const Group& y : ys_) missing -= std::max(0, y.count - 1 - k);
      divisor = divisor * power_of(ratios_[k] * (LongFloat(1) / (k + 1)), missing);
    }
    return quotient(eliminate(std::move(rows), meter), divisor);
  }

 private:
  // The groups of the largest modulus and of the least real part.
  static std::array<const Group*, 2> extremes_of(const std::vector<Group>& groups) {
    return {groups.data(),
            &*std::min_element(groups.begin(), groups.end(), [](const Group& u, const Group& v) {
              return u.value.re.hi < v.value.re.hi;
            })};
  }

  void tabulate() {
    ratios_.clear();
    factorials_.assign(1, 1);
    inverse_factorials_.assign(1, 1);
    for (int k = 0; k < 2 * dim_ - 2; ++k) {
      const LongComplex shift(k + 1 - dim_);
      LongComplex above(1);
      LongComplex below(1);
      for (const ComplexDD& a : parameters_.upper)
        above = above * (convert<LongComplex>(a) + shift);
      for (const ComplexDD& b : parameters_.lower)
        below = below * (convert<LongComplex>(b) + shift);
      ratios_.push_back(quotient(above, below));
      factorials_.push_back(factorials_.back() * (k + 1));
      inverse_factorials_.push_back(1.0 / factorials_.back());
    }
  }

  // The derivative of f(x y) of orders r and s, over r! s! c_s, is the sum over i + j = r of
  //   C(s, j) x^(s - j) y^i / i! * f^(s + i)(x y) / f^(s)(0).
  void append_entries(const Group& x, const Group& y, std::vector<Row>::iterator rows,
                      Meter& meter) const {
    const LongComplex z = convert<LongComplex>(x.value) * convert<LongComplex>(y.value);
    const Row x_powers = powers_of(convert<LongComplex>(x.value), y.count);
    const Row y_powers = powers_of(convert<LongComplex>(y.value), x.count);
    std::vector<std::optional<LongComplex>> functions(x.count + y.count - 1);  // each 1 at 0
    for (int s = 0; s < y.count; ++s) {
      Row column(x.count, LongComplex(0));
      LongComplex rise(1);
      for (int i = 0; i < x.count && size_exponent(rise) > Magnitude::kZeroExponent; ++i) {
        std::optional<LongComplex>& function = functions[s + i];
        if (!function) function = classical(parameters_, s + i + 1 - dim_, z, meter);
        const LongComplex common =
            *function * rise * y_powers[i] * (factorials_[s] * inverse_factorials_[i]);
        for (int j = 0; j <= s && i + j < x.count; ++j) {
          column[i + j] +=
              common * x_powers[s - j] * (inverse_factorials_[j] * inverse_factorials_[s - j]);
        }
        if (i + 1 < x.count) rise = rise * ratios_[s + i];
        meter.spend(3.0 * (2 + std::min(s, x.count - i)) * step_cost_of<LongComplex>());
      }
      for (int r = 0; r < x.count; ++r) rows[r].push_back(std::move(column[r]));
    }
  }

  Parameters parameters_;
  int dim_;
  std::vector<Group> xs_;
  std::vector<Group> ys_;
  Row ratios_;  // f^(k + 1)(0) / f^(k)(0)
  std::vector<LongFloat> factorials_;
  std::vector<LongFloat> inverse_factorials_;
};

}  // namespace

const char* determinant_obstacle(const Series& series) {
  constexpr double kLargest = 1e15;  // its exponential still has a 64-bit exponent
  if (series.restricted || series.weight) return "it cannot sum `within` a partition";
  if (!(series.parameters.theta == 1.0) && series.dim() > 1) return "it needs `alpha = 1`";
  if (!series.terminates() &&
      (series.order() < 0 || (series.order() == 0 && !series.avoids_cut()))) {
    return "the classical functions have no value at these eigenvalues";
  }
  const auto is_moderate = [](const ComplexDD& z) {
    return modulus(z) < kLargest && (modulus(z) > 1e-30 || is_zero(z));
  };
  if (!(series.radius() < (series.order() == 1 ? kLargest : 1e250)) ||
      !series.parameters.all(is_moderate)) {
    return "it needs `a`, `b` and the eigenvalues below 1e15 in size";
  }
  const auto ends_rows = [&](const ComplexDD& a) {
    return is_whole_within(a, 1, series.dim() - 1);
  };
  if (series.y &&
      std::any_of(series.parameters.upper.begin(), series.parameters.upper.end(), ends_rows)) {
    return "with two arguments, no `a` may be a whole number from 1 to n - 1";
  }
  return nullptr;
}

Cost determinant_cost(const Series& series) { return Determinant(series).cost(!series.is_real()); }

Sum by_determinant(const Series& series, Meter& meter) {
  Determinant determinant(series);
  const auto run = [&] {
    Sum sum;
    sum.value = scaled_of(determinant.value(meter));
    return sum;
  };
  return in_long_floats(run, false, meter);
}

}  // namespace matpfq
