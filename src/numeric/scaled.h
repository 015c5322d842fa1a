// A scalar with a separate binary exponent, so that it neither overflows nor underflows.
#ifndef MATPFQ_NUMERIC_SCALED_H
#define MATPFQ_NUMERIC_SCALED_H

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "numeric/dispatch.h"
#include "numeric/scalar.h"

namespace matpfq {

// 2^exponent; zero below the normal doubles and infinity above them.
inline double power_of_two(std::int64_t exponent) {
  const auto bits = static_cast<std::uint64_t>(std::clamp<std::int64_t>(exponent + 1023, 0, 2047))
                    << 52;
  double power = 0;
  std::memcpy(&power, &bits, sizeof power);
  return power;
}

// floor(log2 |x|) for a normal double; -1023 for zero and the subnormals.
inline std::int64_t binary_exponent(double x) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  return static_cast<std::int64_t>((bits >> 52) & 2047) - 1023;
}

// x 2^exponent, in two steps so that the whole range of a double is reached.
template <class T>
T shifted(const T& x, std::int64_t exponent) {
  const std::int64_t bounded = std::clamp<std::int64_t>(exponent, -2044, 2046);
  const std::int64_t half = bounded / 2;
  return times_power(times_power(x, power_of_two(half)), power_of_two(bounded - half));
}

// log2 |x| to within two.
template <class T>
std::int64_t size_exponent(const T& x) {
  return binary_exponent(rough_size(x));
}

// a / b, for a complex b of any size too.
template <class T>
T quotient(const T& a, const T& b) {
  if constexpr (kIsComplex<T>) {
    const std::int64_t exponent = size_exponent(b);
    return shifted(a / shifted(b, -exponent), -exponent);
  } else {
    return a / b;
  }
}

// The mantissa is left alone while it is within 2^-128 and 2^128, so most operations cost one
// well-predicted test, and a product of a few mantissas is always in range.
template <class T>
struct Scaled {
  static constexpr std::int64_t kZeroExponent = -(std::int64_t{1} << 60);

  T mantissa;
  std::int64_t exponent;

  Scaled() = default;
  MATPFQ_INLINE explicit Scaled(const T& value, std::int64_t power = 0)
      : mantissa(value), exponent(power) {
    if (static_cast<std::uint64_t>(binary_exponent(rough_size(value)) + 128) >= 256) {
      *this = normalised(value, power);
    }
  }

  static Scaled zero() { return from_parts(T(0), kZeroExponent); }
  static Scaled one() { return Scaled(T(1)); }

  bool is_zero() const { return exponent == kZeroExponent; }
  T value() const { return shifted(mantissa, exponent); }
  MATPFQ_INLINE Scaled<double> size() const { return Scaled<double>(modulus(mantissa), exponent); }
  double log_size() const {
    const double size = modulus(mantissa);
    const std::int64_t excess = size > 0 ? binary_exponent(size * 1.5) : 0;
    return std::log(size * power_of_two(-excess)) +
           kLog2.hi * static_cast<double>(exponent + excess);
  }
  template <class To>
  Scaled<To> as() const {
    return Scaled<To>(convert<To>(mantissa), exponent);
  }

  template <class S>
  MATPFQ_INLINE Scaled operator*(const Scaled<S>& other) const {
    return Scaled(mantissa * other.mantissa, exponent + other.exponent);
  }
  Scaled operator*(double factor) const { return *this * Scaled<double>(factor); }
  Scaled operator/(const Scaled& other) const {
    return Scaled(mantissa / other.mantissa, exponent - other.exponent);
  }
  Scaled operator-() const { return Scaled(-mantissa, exponent); }
  Scaled operator+(const Scaled& other) const {
    const std::int64_t gap = other.exponent - exponent;
    if (gap <= 0) {
      return Scaled(mantissa + times_power(other.mantissa, power_of_two(gap)), exponent);
    }
    return Scaled(times_power(mantissa, power_of_two(-gap)) + other.mantissa, other.exponent);
  }
  Scaled operator-(const Scaled& other) const { return *this + -other; }
  Scaled& operator+=(const Scaled& other) { return *this = *this + other; }

 private:
  static Scaled from_parts(const T& value, std::int64_t power) {
    Scaled result;
    result.mantissa = value;
    result.exponent = power;
    return result;
  }

  __attribute__((noinline)) static Scaled normalised(T value, std::int64_t power) {
    if (modulus(value) == 0) return zero();
    const std::int64_t excess = binary_exponent(rough_size(value));
    return from_parts(shifted(value, -excess), power + excess);
  }
};

template <class T>
struct ScalarTraits<Scaled<T>> {
  using Real = Scaled<RealOf<T>>;
};

// A non-negative real of any size: a modulus, a bound or an error.
using Magnitude = Scaled<double>;

inline bool operator<(const Magnitude& a, const Magnitude& b) {
  return a.mantissa <
         b.mantissa * power_of_two(std::min<std::int64_t>(b.exponent - a.exponent, 512));
}

// e^x, to the precision of R (double or DoubleDouble).
template <class R>
Scaled<R> scaled_exp(DoubleDouble x) {
  constexpr double kLargest = 1e16;  // keeps the exponent within its integer
  if (std::isnan(x.hi)) return Scaled<R>(R(kNaN));
  if (x.hi < -kLargest) return Scaled<R>::zero();
  if (x.hi > kLargest) x = kLargest;
  const double halvings = std::nearbyint((x / kLog2).hi);
  const DoubleDouble rest = x - kLog2 * halvings;
  const auto exponent = static_cast<std::int64_t>(halvings);
  if constexpr (kIsDoubleDouble<R>) {
    return Scaled<R>(exp_near_zero(rest), exponent);
  } else {
    return Scaled<R>(std::exp(rest.hi), exponent);
  }
}

// e^x in the range of a double.
inline double plain_exp(double x) { return std::exp(x); }
inline DoubleDouble plain_exp(DoubleDouble x) { return scaled_exp<DoubleDouble>(x).value(); }

}  // namespace matpfq

#endif
