// At alpha = 1 the function is a determinant of classical ones (Khatri; Gross and Richards):
//   pFq(X, Y) = det f(x_i y_j) / (V(x) V(y) c_0 ... c_{n-1}),
// where f = sum c_k z^k has every parameter lowered by n - 1, and V is Vandermonde's determinant.
// Equal eigenvalues take derivatives, so one argument is the case Y = I. It is well conditioned
// where the series is hopeless; elsewhere long floats make up for it.
// Methods for pFq, "Determinants".
#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "numeric/long_matrix.h"
#include "pfq/determinant/classical.h"
#include "pfq/engine/engine.h"
#include "pfq/engine/rising_precision.h"
#include "run/costs.h"

namespace matpfq {

namespace {

using Row = LongRow;
using Entries = std::vector<std::vector<WithSlope>>;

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

// The derivative of the logarithm of that product, in one member of a group.
LongComplex vandermonde_slope(const std::vector<Group>& groups, const Group& own) {
  LongComplex sum(0);
  for (const Group& other : groups) {
    if (&other == &own) continue;
    sum += quotient(LongComplex(other.count),
                    convert<LongComplex>(own.value) - convert<LongComplex>(other.value));
  }
  return sum;
}

class Determinant {
 public:
  explicit Determinant(const Series& series)
      : series_(series),
        parameters_(series.parameters),
        direction_(series.wanted.direction),
        dim_(series.dim()),
        xs_(series.y ? series.x.with_zeros() : series.x.groups()),
        ys_(series.y.value_or(identity_spectrum(dim_)).with_zeros()) {
    // f may have a pole that zero eigenvalues or an upper parameter keep from the function.
    // It is smooth there, so the parameters are moved far below rounding. They move together, since
    // a whole difference can take f's largest part away.
    constexpr double kNudge = 0x1p-80;
    const auto is_low = [&](const ComplexDD& z) {
      return is_whole_within(z, -kInfinity, dim_ - 1);
    };
    if (std::none_of(parameters_.lower.begin(), parameters_.lower.end(), is_low)) return;
    for (ComplexDD& a : parameters_.upper) a.re = is_low(a) ? a.re : a.re + kNudge;
    for (ComplexDD& b : parameters_.lower) b.re = b.re + kNudge;
  }

  // Every pair of groups is taken to cost as much as the costliest.
  Cost cost(bool complex) const {
    const double n = dim_;
    const ClassicalCost most = costliest_entry();
    // Far out, the entries differ from those of a matrix of rank one by powers of 1 / z.
    const double far_bits = most.is_far ? n * (n - 1) / 2 * std::log2(series_.radius()) : 0;
    const double bits = kUsualBits + 4 * n + 2 * most.cancelled_bits + far_bits;
    if (bits > 2 * kMostBits) return {kInfinity, 0};
    const double values = n * static_cast<double>(xs_.size() + ys_.size()) -
                          static_cast<double>(xs_.size() * ys_.size());
    return {(series_.wanted.any() ? costs::kDeterminantSlopes : 1) *
                (values * most.operations + n * n * (n + 20)) *
                operation_cost(complex, static_cast<int>(bits)),
            2 * n * n * scalar_bytes(complex, static_cast<int>(bits))};
  }

  Sum sum(Meter& meter) {
    tabulate();
    ClassicalFunctions classical(parameters_, direction_, meter);
    const Wanted& wanted = series_.wanted;
    // Each group has one more row or column, its next derivative, if slopes in it are wanted.
    Entries entries(dim_ + (wanted.in_x ? xs_.size() : 0));
    Entries further_columns(ys_.size());
    int row = 0;
    for (std::size_t i = 0; i < xs_.size(); row += xs_[i++].count) {
      for (std::size_t j = 0; j < ys_.size(); ++j) {
        const Entries block =
            block_of({xs_[i].value, xs_[i].count + (wanted.in_x ? 1 : 0)},
                     {ys_[j].value, ys_[j].count + (wanted.in_y ? 1 : 0)}, classical, meter);
        for (int r = 0; r < static_cast<int>(block.size()); ++r) {
          std::vector<WithSlope>& own = entries[r < xs_[i].count ? row + r : dim_ + i];
          own.insert(own.end(), block[r].begin(), block[r].begin() + ys_[j].count);
          if (wanted.in_y && r < xs_[i].count) further_columns[j].push_back(block[r].back());
        }
      }
    }
    std::vector<Row> rows;
    for (row = 0; row < dim_; ++row) rows.push_back(values_of(entries[row]));
    const LongFactors factors(std::move(rows), [&](double work) {
      meter.spend(work * operation_cost_of<LongComplex>());
    });
    // Column s of a group of Y has been divided by c_s.
    LongComplex divisor = vandermonde(xs_) * vandermonde(ys_);
    LongComplex slope(0);
    for (int k = 0; k + 1 < dim_; ++k) {
      int missing = dim_ - 1 - k;
      for (const Group& y : ys_) missing -= std::max(0, y.count - 1 - k);
      divisor = divisor * power_of(ratios_[k].value * (LongFloat(1) / (k + 1)), missing);
      if (missing > 0) slope = slope - quotient(ratios_[k].slope, ratios_[k].value) * missing;
    }
    Sum sum;
    sum.errs_in_proportion = false;
    sum.value = scaled_of(quotient(factors.determinant(), divisor));
    if (direction_.moves())
      sum.slopes = {{convert<ComplexDD>(slope + trace_of_slopes(factors, entries))}};
    if (wanted.in_eigenvalues()) sum.slopes = eigenvalue_slopes(factors, entries, further_columns);
    return sum;
  }

 private:
  static Row values_of(const std::vector<WithSlope>& entries) {
    Row row;
    for (const WithSlope& entry : entries) row.push_back(entry.value);
    return row;
  }

  // Jacobi's formula.
  LongComplex trace_of_slopes(const LongFactors& factors, const Entries& entries) const {
    LongComplex trace(0);
    Row column(dim_);
    for (int j = 0; j < dim_; ++j) {
      for (int i = 0; i < dim_; ++i) column[i] = entries[i][j].slope;
      trace += factors.solve(column)[j];
    }
    return trace;
  }

  // The derivative of a group's rows is, but for multiples of the others, its next row in place of
  // its last. Cramer's rule gives that determinant.
  std::vector<Slope> eigenvalue_slopes(const LongFactors& factors, const Entries& entries,
                                       const Entries& further_columns) const {
    const std::size_t x_groups = series_.x.groups().size();
    std::vector<Slope> slopes(x_groups + (series_.y ? series_.y->groups().size() : 0));
    int end = 0;
    for (std::size_t i = 0; i < x_groups && series_.wanted.in_x; ++i) {
      end += xs_[i].count;
      Row unit(dim_, LongComplex(0));
      unit[end - 1] = LongComplex(1);
      const Row inverse = factors.solve(unit);
      LongComplex slope = -vandermonde_slope(xs_, xs_[i]);
      for (int j = 0; j < dim_; ++j) slope += entries[dim_ + i][j].value * inverse[j];
      slopes[i].value = convert<ComplexDD>(slope);
    }
    end = 0;
    for (std::size_t j = 0; x_groups + j < slopes.size() && series_.wanted.in_y; ++j) {
      const int count = ys_[j].count;
      end += count;
      const LongComplex ratio = factors.solve(values_of(further_columns[j]))[end - 1];
      slopes[x_groups + j].value =
          convert<ComplexDD>(ratio * ratios_[count - 1].value * (LongFloat(1) / count) -
                             vandermonde_slope(ys_, ys_[j]));
    }
    return slopes;
  }

  ClassicalCost costliest_entry() const {
    constexpr std::size_t kMostPairs = 10000;
    ClassicalCost most{0, 0};
    const auto add = [&](const Group& x, const Group& y) {
      const ClassicalCost one =
          classical_cost(parameters_, direction_, 1 - dim_, x.value * y.value);
      most = {std::max(most.operations, one.operations),
              std::max(most.cancelled_bits, one.cancelled_bits), most.is_far || one.is_far};
    };
    for (const Group* x : extremes_of(xs_)) {
      for (const Group* y : extremes_of(ys_)) add(*x, *y);
    }
    if (!most.is_far || xs_.size() * ys_.size() > kMostPairs) return most;
    for (const Group& x : xs_) {
      for (const Group& y : ys_) add(x, y);
    }
    return most;
  }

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
    for (int k = 0; k < 2 * dim_ - (series_.wanted.in_eigenvalues() ? 0 : 2); ++k) {
      const auto lowered = [&](const ComplexDD& z, double rate) {
        return WithSlope{convert<LongComplex>(z) + LongComplex(k + 1 - dim_), LongComplex(rate)};
      };
      WithSlope above{LongComplex(1)};
      WithSlope below = above;
      for (std::size_t i = 0; i < parameters_.upper.size(); ++i) {
        above = above * lowered(parameters_.upper[i], direction_.of_upper(i));
      }
      for (std::size_t i = 0; i < parameters_.lower.size(); ++i) {
        below = below * lowered(parameters_.lower[i], direction_.of_lower(i));
      }
      ratios_.push_back(above / below);
      factorials_.push_back(factorials_.back() * (k + 1));
      inverse_factorials_.push_back(1.0 / factorials_.back());
    }
  }

  // The derivative of f(x y) of orders r and s, over r! s! c_s, is the sum over i + j = r of
  //   C(s, j) x^(s - j) y^i / i! * f^(s + i)(x y) / f^(s)(0).
  Entries block_of(const Group& x, const Group& y, ClassicalFunctions& classical,
                   Meter& meter) const {
    const LongComplex z = convert<LongComplex>(x.value) * convert<LongComplex>(y.value);
    const Row x_powers = powers_of(convert<LongComplex>(x.value), y.count);
    const Row y_powers = powers_of(convert<LongComplex>(y.value), x.count);
    std::vector<std::optional<WithSlope>> functions(x.count + y.count - 1);  // each 1 at 0
    Entries block(x.count, std::vector<WithSlope>(y.count));
    for (int s = 0; s < y.count; ++s) {
      WithSlope rise{LongComplex(1)};
      for (int i = 0; i < x.count; ++i) {
        if (size_exponent(rise.value) == Magnitude::kZeroExponent && rise.is_constant()) break;
        std::optional<WithSlope>& function = functions[s + i];
        if (!function) function = classical.at(s + i + 1 - dim_, z);
        const WithSlope common =
            *function * rise * WithSlope{y_powers[i] * (factorials_[s] * inverse_factorials_[i])};
        for (int j = 0; j <= s && i + j < x.count; ++j) {
          WithSlope& entry = block[i + j][s];
          entry = entry + common * WithSlope{x_powers[s - j] *
                                             (inverse_factorials_[j] * inverse_factorials_[s - j])};
        }
        if (i + 1 < x.count) rise = rise * ratios_[s + i];
        meter.spend(3.0 * (2 + std::min(s, x.count - i)) * operation_cost_of<LongComplex>());
      }
    }
    return block;
  }

  const Series& series_;
  Parameters parameters_;
  const Direction& direction_;
  int dim_;
  std::vector<Group> xs_;
  std::vector<Group> ys_;
  std::vector<WithSlope> ratios_;  // f^(k + 1)(0) / f^(k)(0)
  std::vector<LongFloat> factorials_;
  std::vector<LongFloat> inverse_factorials_;
};

const char* obstacle(const Job& job) {
  const Series& series = job.series;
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

Cost cost(const Job& job) { return Determinant(job.series).cost(!job.series.is_real()); }

std::string describe(const Job& job) {
  return "`x` calls for a large determinant, with " + describe_eigenvalues(job.series);
}

// The shift of 0F0 puts the pairs that lead the determinant at its largest entries.
Form form_of(const Series& series) {
  return series.y && series.is(0, 0) && !series.restricted ? form_to_continue(series)
                                                           : Form{series};
}

FactoredSum value_of(const Job& job, Meter& meter) {
  const Series& series = job.series;
  Determinant determinant(series);
  return {in_long_floats([&] { return determinant.sum(meter); }, meter)};
}

}  // namespace

extern const Engine kDeterminant{
    routes::kDeterminant, obstacle, cost, describe, nullptr, form_of, value_of};

}  // namespace matpfq
