// A few complex doubles or double-doubles, part by part, so that a compiler vectorises their loops.
#ifndef MATPFQ_NUMERIC_COMPLEX_LANES_H
#define MATPFQ_NUMERIC_COMPLEX_LANES_H

#include <array>

#include "numeric/dispatch.h"

namespace matpfq {

template <class Real>
class ComplexLanes {
 public:
  static constexpr std::size_t kCount = 8;

  ComplexLanes() = default;
  MATPFQ_INLINE explicit ComplexLanes(const Complex<Real>& z) {
    for (std::size_t k = 0; k < kCount; ++k) set(k, z);
  }

  MATPFQ_INLINE Complex<Real> get(std::size_t k) const {
    if constexpr (kIsDoubleDouble<Real>) {
      return {{parts_[0][k], parts_[2][k]}, {parts_[1][k], parts_[3][k]}};
    } else {
      return {parts_[0][k], parts_[1][k]};
    }
  }
  MATPFQ_INLINE void set(std::size_t k, const Complex<Real>& z) {
    parts_[0][k] = convert<double>(z.re);
    parts_[1][k] = convert<double>(z.im);
    if constexpr (kIsDoubleDouble<Real>) {
      parts_[2][k] = z.re.lo;
      parts_[3][k] = z.im.lo;
    }
  }

  MATPFQ_INLINE void add(const ComplexLanes& other) {
    for (std::size_t k = 0; k < kCount; ++k) set(k, get(k) + other.get(k));
  }
  MATPFQ_INLINE ComplexLanes times(const ComplexLanes& other) const {
    ComplexLanes result;
    for (std::size_t k = 0; k < kCount; ++k) {
      const Complex<Real> a = get(k);
      const Complex<Real> b = other.get(k);
      result.set(k, {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re});
    }
    return result;
  }
  // 1 / (z - this).
  MATPFQ_INLINE ComplexLanes inverse_way_to(const Complex<Real>& z) const {
    ComplexLanes result;
    for (std::size_t k = 0; k < kCount; ++k) {
      const Complex<Real> way = z - get(k);
      const Real scale = Real(1) / (way.re * way.re + way.im * way.im);
      result.set(k, {way.re * scale, -way.im * scale});
    }
    return result;
  }

 private:
  std::array<std::array<double, kCount>, kIsDoubleDouble<Real> ? 4 : 2> parts_{};
};

}  // namespace matpfq

#endif
