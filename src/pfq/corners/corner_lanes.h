// The corner recurrence carries polynomials in x, and needs of them only their sums against the
// eigenvalues. So it can hold them in three ways, each a few numbers, its lanes:
//   points        their values at the distinct eigenvalues;
//   coefficients  at degree k, lane l has that of x^(k - l);
//   moments       up to the last degree m, lane l has sum_i x_i^(m - k - l) psi(x_i).
// The last two see the eigenvalues only through their power sums. Moments give no gradient, but are
// fewest at the highest degrees, where most partitions are.
// Methods for pFq, "The corner recurrence".
#ifndef MATPFQ_PFQ_CORNERS_CORNER_LANES_H
#define MATPFQ_PFQ_CORNERS_CORNER_LANES_H

#include <algorithm>
#include <cstdint>
#include <vector>

#include "matrix/spectrum.h"
#include "run/meter.h"

namespace matpfq {

enum class Basis : std::uint8_t { points, coefficients, moments };

template <class T>
class CornerLanes {
 public:
  // Doubles fill whole vectors.
  static constexpr std::size_t kMultiple = std::is_same_v<T, double> ? 4 : 1;

  // The eigenvalues are divided by `unit`. Only moments need the last degree.
  CornerLanes(const Spectrum& x, double unit, Basis basis, int last_degree, Meter& meter)
      : basis_(basis), last_degree_(last_degree), meter_(meter) {
    for (const Group& group : x.groups()) {
      points_.push_back(quotient(convert<T>(group.value), T(unit)));
      powers_.push_back(points_.back() * static_cast<double>(group.count));
    }
    if (basis == Basis::points) {
      shares = powers_;
      one.assign(points_.size(), T(1));
      times_x = points_;
      pad();
      return;
    }
    while (basis == Basis::moments && static_cast<int>(sums_.size()) < last_degree) add_power_sum();
    move_to(0);
  }

  void move_to(int degree) {
    if (basis_ == Basis::points) return;
    if (basis_ == Basis::coefficients) {
      if (degree > 0) add_power_sum();
      shares.assign(sums_.rbegin(), sums_.rend());
      one.assign(degree + 1, T(0));
      one.back() = T(1);
    } else {
      const int left = last_degree_ - degree;
      shares.assign(left + 1, T(0));
      shares.back() = T(1);
      first_share = left / kMultiple * kMultiple;
      one.assign(sums_.rend() - left, sums_.rend());
    }
    times_x.assign(one.size(), T(1));
    pad();
  }

  // A polynomial of the degree before, at each distinct eigenvalue. Not from moments.
  template <class S>
  std::vector<S> at_points(std::vector<S> lanes) const {
    if (basis_ == Basis::points) {
      lanes.resize(points_.size());
      return lanes;
    }
    std::vector<S> values(points_.size(), S(0));
    for (std::size_t l = 0; l < sums_.size(); ++l) {
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = values[i] * convert<S>(points_[i]) + lanes[l];
    }
    return values;
  }

  std::vector<T> shares;        // make sum_i x_i f(x_i) of the lanes of the degree before
  std::size_t first_share = 0;  // those before it are zero
  std::vector<T> one;           // the constant 1
  std::vector<T> times_x;       // the factors that turn the lanes of f there into those of x f here

 private:
  void pad() {
    for (std::vector<T>* lanes : {&shares, &one, &times_x})
      lanes->resize((lanes->size() + kMultiple - 1) / kMultiple * kMultiple, T(0));
  }

  // In blocks, so that the rounding error hardly grows with the number of eigenvalues.
  void add_power_sum() {
    constexpr std::size_t kBlock = 64;
    T sum(0);
    for (std::size_t end = powers_.size(); end > 0;) {
      T block(0);
      for (const std::size_t stop = end - std::min(end, kBlock); end > stop; --end) {
        block += powers_[end - 1];
        powers_[end - 1] = powers_[end - 1] * points_[end - 1];
      }
      sum += block;
    }
    sums_.push_back(sum);
    meter_.spend(operation_cost_of<T>() * static_cast<double>(powers_.size()));
    // Subnormal numbers are slow, and these no longer count.
    while (!kIsLong<T> && !powers_.empty() && modulus(powers_.back()) < 1e-290) powers_.pop_back();
  }

  Basis basis_;
  int last_degree_;
  Meter& meter_;
  std::vector<T> points_;
  std::vector<T> powers_;  // the next ones to sum, times their multiplicities
  std::vector<T> sums_;    // p_1, p_2, ...
};

}  // namespace matpfq

#endif
