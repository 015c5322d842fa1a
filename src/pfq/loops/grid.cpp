#include "pfq/loops/grid.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "numeric/chebyshev.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// Eigenvalues are taken this many at a time: four vectors, whose recurrences overlap.
constexpr std::size_t kEigenvalueBlock = 16;
// Moments are found this many at a time, since few grids need more.
constexpr int kMomentBatch = 32;

using Block = std::array<Quad, kEigenvalueBlock / 4>;

}  // namespace

Measure::Measure(const Interval& interval, const std::vector<Mass>& masses, bool holds_zero,
                 Meter& meter)
    : interval_(interval),
      holds_zero_(holds_zero),
      meter_(meter),
      places_((masses.size() + kEigenvalueBlock - 1) / kEigenvalueBlock * kEigenvalueBlock),
      weights_(places_.size()) {
  for (std::size_t j = 0; j < masses.size(); ++j) {
    const double v = interval.coordinate.of(masses[j].site);
    places_[j] = (2 * v - interval.low - interval.high) / interval.length();
    weights_[j] = masses[j].count * (holds_zero ? v : 1);
    meter.spend(costs::kLoopEigenvalue);
  }
}

const Doubles& Measure::moments(int count) {
  if (count <= static_cast<int>(moments_.size())) return moments_;
  count = std::max(2 * static_cast<int>(moments_.size()),
                   (count + kMomentBatch - 1) / kMomentBatch * kMomentBatch);
  // Runs of blocks are added to the totals with their rounding errors.
  constexpr std::size_t kRun = 64 * kEigenvalueBlock;
  std::vector<DoubleDouble> totals(count, 0);
  for (std::size_t start = 0; start < places_.size(); start += kRun) {
    Doubles sums(4 * static_cast<std::size_t>(count));
    dispatch<double>(meter_.settings().simd, [&](auto /*lanes*/) {
      for (std::size_t j = start; j < std::min(start + kRun, places_.size());
           j += kEigenvalueBlock) {
        Block place;
        Block now;
        Block before;
        load(place, &places_[j]);
        load(now, &weights_[j]);
        for (std::size_t i = 0; i < now.size(); ++i) before[i] = now[i] * place[i];
        for (std::size_t m = 0; m < sums.size(); m += 4) {
          Quad sum;
          load(sum, &sums[m]);
          store(&sums[m], sum + (now[0] + now[1] + (now[2] + now[3])));
#pragma GCC unroll 4
          for (std::size_t i = 0; i < now.size(); ++i) {
            const Quad next = (place[i] + place[i]) * now[i] - before[i];
            before[i] = now[i];
            now[i] = next;
          }
        }
      }
    });
    for (std::size_t m = 0; m < sums.size(); ++m) totals[m / 4] = totals[m / 4] + sums[m];
    meter_.spend(0.25 * kRun * count);
  }
  moments_.clear();
  for (const DoubleDouble& total : totals) moments_.push_back(total.hi);
  return moments_;
}

Doubles Measure::values_of(const Doubles& coefficients) const {
  Doubles values(places_.size());
  dispatch<double>(meter_.settings().simd, [&](auto /*lanes*/) {
    for (std::size_t j = 0; j < places_.size(); j += kEigenvalueBlock) {
      Block place;
      Block now;
      load(place, &places_[j]);
      chebyshev_sums(coefficients, place, now);
      store(&values[j], now);
    }
  });
  return values;
}

Grid::Grid(Measure& measure, int count, Simd simd)
    : size(count), simd(simd), table_(static_cast<std::size_t>(count) * count) {
  Doubles cosines(4 * static_cast<std::size_t>(size));
  for (int i = 0; i < 4 * size; ++i) {
    cosines[i] = i < 2 * size ? std::sin(kPi.hi * (size - i) / (2 * size)) : -cosines[i - 2 * size];
  }
  for (int m = 0; m < size; ++m) {
    for (int k = 0, angle = m; k < size; ++k, angle += 2 * m) {
      if (angle >= 4 * size) angle -= 4 * size;
      table_[m * size + k] = cosines[angle];
    }
  }
  const Interval& interval = measure.interval();
  const double half = interval.length() / 2;
  const Doubles places(table_.begin() + size, table_.begin() + size + size);
  Doubles dual(measure.moments(size).begin(), measure.moments(size).begin() + size);
  for (int m = 0; m < size; ++m) dual[m] *= (m == 0 ? 1.0 : 2.0) / size;
  const Doubles tilted = values_of(dual);
  Doubles bends;
  for (int k = 0; k < size; ++k) {
    const double v = interval.low + half * (1 + places[k]);
    const Coordinate::Point point = interval.coordinate.point(v);
    z.push_back(point.site.z);
    rest.push_back(point.site.rest);
    slope.push_back(point.slope);
    bends.push_back(point.bend);
    masses.push_back(measure.holds_zero() ? tilted[k] / v : tilted[k]);
  }
  differentiate(places, bends, half);
  if (measure.holds_zero()) integrate(tilted, -1 - interval.low / half);

  interaction.resize(table_.size());
  for (int k = 0; k < size; ++k) {
    double* const row = &interaction[static_cast<std::size_t>(k) * size];
    double sum = 0;
    for (int l = 0; l < size; ++l) {
      const double weight = masses[l] * z[l] * inverse_gaps[k * size + l];
      row[l] = weight + masses[k] * z[k] * first[k * size + l];
      sum += weight;
    }
    row[k] -= sum;
  }
}

// From the barycentric formula, whose weights are (-1)^k sqrt(1 - t_k^2).
void Grid::differentiate(const Doubles& places, const Doubles& bends, double half_length) {
  Doubles weights(size);
  for (int k = 0; k < size; ++k) weights[k] = chebyshev(size - 1, k);
  inverse_gaps.resize(table_.size());
  first.resize(table_.size());
  second.resize(table_.size());
  Doubles inverse_steps(size);
  for (int k = 0; k < size; ++k) {
    double* const once = &first[static_cast<std::size_t>(k) * size];
    double* const twice = &second[static_cast<std::size_t>(k) * size];
    const double inverse_weight = 1 / weights[k];
    const double inverse_slope = 1 / slope[k];
    for (int l = 0; l < size; ++l) {
      const double gap = rest[k] < 0.5 ? rest[k] - rest[l] : z[l] - z[k];
      inverse_gaps[k * size + l] = l == k ? 0 : 1 / gap;
      inverse_steps[l] = l == k ? 0 : 1 / (half_length * (places[k] - places[l]));
      once[l] = weights[l] * inverse_weight * inverse_steps[l];
    }
    const double own = -std::accumulate(once, once + size, 0.0);
    for (int l = 0; l < size; ++l) twice[l] = 2 * once[l] * (own - inverse_steps[l]);
    once[k] = own;
    twice[k] = -std::accumulate(twice, twice + size, 0.0);
    for (int l = 0; l < size; ++l) {
      once[l] *= inverse_slope;
      twice[l] = (twice[l] - bends[k] * once[l]) * inverse_slope * inverse_slope;
    }
  }
}

// The mean of T_m between 0 and v is a difference of two divided differences
// U_m = (T_m(t) - T_m(t_0)) / (t - t_0), which have a recurrence of their own.
void Grid::integrate(const Doubles& tilted, double zero_place) {
  Doubles sums{0};
  Doubles now(size, 1);
  Doubles before(size, 0);
  double at_zero = zero_place;
  double at_zero_before = 1;
  for (int m = 1; m <= size; ++m) {
    sums.push_back(std::inner_product(now.begin(), now.end(), tilted.begin(), 0.0));
    for (int k = 0; k < size; ++k) before[k] = 2 * (chebyshev(1, k) * now[k] + at_zero) - before[k];
    std::swap(now, before);
    at_zero_before = 2 * zero_place * at_zero - at_zero_before;
    std::swap(at_zero, at_zero_before);
  }
  Doubles dual{sums[1] / size};
  for (int m = 1; m < size; ++m)
    dual.push_back((sums[m + 1] / (m + 1) - (m > 1 ? sums[m - 1] / (m - 1) : 0)) / size);
  integral = values_of(dual);
  for (int k = 0; k < size; ++k) integral[k] *= slope[k] / rest[k];
}

Doubles Grid::coefficients_of(const Doubles& values) const {
  Doubles coefficients(size);
  for (int m = 0; m < size; ++m) {
    for (int k = 0; k < size; ++k) coefficients[m] += chebyshev(m, k) * values[k];
    coefficients[m] *= (m == 0 ? 1.0 : 2.0) / size;
  }
  return coefficients;
}

Doubles Grid::values_of(const Doubles& coefficients) const {
  Doubles values(size);
  for (int m = std::min(size, static_cast<int>(coefficients.size())); m-- > 0;) {
    for (int k = 0; k < size; ++k) values[k] += chebyshev(m, k) * coefficients[m];
  }
  return values;
}

}  // namespace matpfq
