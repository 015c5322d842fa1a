// Real rational functions with 1 / (z - w) = sum f_j(z) g_j(w), for z on the hole's path and w on
// the particle's. They are Gauss's elimination with complete pivoting on that Cauchy matrix, two
// conjugate pivots at a time, which has a closed form. A few dozen are enough.
// Methods for the laws, "A Fredholm determinant".
#ifndef MATPFQ_LAWS_FREDHOLM_CAUCHY_BASIS_H
#define MATPFQ_LAWS_FREDHOLM_CAUCHY_BASIS_H

#include <array>
#include <vector>

#include "numeric/scaled.h"

namespace matpfq {

// By function, and then by node.
template <class Real>
using FunctionTable = std::vector<std::vector<Complex<Real>>>;

template <class Real>
struct BasisSide {
  std::vector<Complex<Real>> points;  // from the apex
  std::vector<double> sizes;          // how much an error counts at each
  bool needs_slopes;
  FunctionTable<Real> values{};
  FunctionTable<Real> slopes{};
};

namespace cauchy {

constexpr std::size_t kMostFunctions = 200;

// The product of (p - pivot)(p - conj pivot) over the same of the other side's pivots.
template <class Real>
class Remainder {
 public:
  using Number = Complex<Real>;

  explicit Remainder(BasisSide<Real>& side)
      : side_(side), values_(side.points.size(), Number(1)), slopes_(values_.size(), Number(0)) {}

  // The largest weighted value, and its point.
  std::pair<double, Complex<double>> worst() const {
    std::pair<double, Complex<double>> found{0, {}};
    for (std::size_t k = 0; k < values_.size(); ++k) {
      const double size = modulus(values_[k]) * side_.sizes[k];
      if (size > found.first) found = {size, convert<Complex<double>>(side_.points[k])};
    }
    return found;
  }

  // In units of `unit`, t is the distance from the real part of this side's pivot, and the other's
  // lies at t = -distance. Adds the functions (c_0 + c_1 t) / |t + distance + i other|^2 times the
  // remainder, and multiplies that by its next factor.
  void advance(const Complex<double>& pivot, double other, const Real& distance, double unit,
               const std::array<std::array<Real, 2>, 2>& lines) {
    const std::size_t count = values_.size();
    const std::size_t first = side_.values.size();
    side_.values.resize(first + 2, std::vector<Number>(count));
    if (side_.needs_slopes) side_.slopes.resize(first + 2, std::vector<Number>(count));
    const Number own_square(Real(pivot.im / unit) * (pivot.im / unit));
    const Number other_square(Real(other / unit) * (other / unit));
    for (std::size_t k = 0; k < count; ++k) {
      const Number t = times_power(side_.points[k] - Number(pivot.re), 1 / unit);
      const Number far = t + Number(distance);
      const Number inverse = quotient(Number(1), far * far + other_square);
      const Number base = values_[k] * inverse;
      const Number zeros = t * t + own_square;
      values_[k] = base * zeros;
      const std::array<Number, 2> line{Number(lines[0][0]) + t * lines[0][1],
                                       Number(lines[1][0]) + t * lines[1][1]};
      for (std::size_t i = 0; i < 2; ++i) side_.values[first + i][k] = base * line[i];
      if (!side_.needs_slopes) continue;
      const Number scaled = times_power(base, 1 / unit);
      const Number slope = (slopes_[k] - times_power(scaled * far, 2)) * inverse;
      slopes_[k] = slope * zeros + times_power(scaled * t, 2);
      for (std::size_t i = 0; i < 2; ++i)
        side_.slopes[first + i][k] = slope * line[i] + scaled * lines[i][1];
    }
  }

 private:
  BasisSide<Real>& side_;
  std::vector<Number> values_;
  std::vector<Number> slopes_;
};

}  // namespace cauchy

// Fills both tables, until what is left is `tolerance` of the largest weighted entry. `gap` is the
// hole's apex less the particle's. Returns false if that takes too many functions.
template <class Real>
bool split_cauchy_kernel(BasisSide<Real>& hole, BasisSide<Real>& particle, const Real& gap,
                         double tolerance) {
  cauchy::Remainder<Real> of_hole(hole);
  cauchy::Remainder<Real> of_particle(particle);
  const double enough = tolerance * of_hole.worst().first * of_particle.worst().first;
  while (hole.values.size() < cauchy::kMostFunctions) {
    const auto [hole_size, p] = of_hole.worst();
    const auto [particle_size, q] = of_particle.worst();
    if (hole_size * particle_size < enough) return true;
    const Real way = gap + p.re - q.re;
    const double unit = power_of_two(binary_exponent(modulus(way) + p.im + q.im));
    const Real d = times_power(way, 1 / unit);
    const Real p_square = Real(p.im / unit) * (p.im / unit);
    const Real q_square = Real(q.im / unit) * (q.im / unit);
    // Bezout's form of the two quadratics. The two sides of each product get the same size.
    const double gain = power_of_two(binary_exponent(particle_size / hole_size) / 2);
    const double share = 1 / (gain * unit);
    const Real one = gain;
    of_hole.advance(p, q.im, d, unit, {{{one, 0}, {0, one}}});
    of_particle.advance(
        q, p.im, -d, unit,
        {{{d * (d * d + p_square + q_square) * share, (p_square - q_square - d * d) * share},
          {(d * d + p_square - q_square) * share, d * (-2 * share)}}});
  }
  return false;
}

}  // namespace matpfq

#endif
