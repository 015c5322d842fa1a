// The four scalars that the engines are written over: double, DoubleDouble and Complex of each.
// std::complex is not defined over DoubleDouble, and its product is a slow library call.
#ifndef MATPFQ_NUMERIC_SCALAR_H
#define MATPFQ_NUMERIC_SCALAR_H

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>
#include <utility>

#include "numeric/double_double.h"

namespace matpfq {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

template <class R>
struct Complex;

// Inputs and running sums are held in the widest scalar, whatever an engine computes in.
using ComplexDD = Complex<DoubleDouble>;

// These take about a hundred operations each. Compiled once, they can use the fused multiply-add
// wherever they are called from, and keep the installation short.

ComplexDD wide_product(const ComplexDD& a, const ComplexDD& b);
ComplexDD wide_product(const ComplexDD& a, DoubleDouble b);
ComplexDD wide_quotient(const ComplexDD& a, const ComplexDD& b);

template <class R>
struct Complex {
  static constexpr bool kIsWide = std::is_same_v<R, DoubleDouble>;

  R re;
  R im;

  Complex() = default;
  constexpr Complex(R real, R imaginary = R()) : re(std::move(real)), im(std::move(imaginary)) {}

  friend Complex operator-(const Complex& a) { return {-a.re, -a.im}; }
  friend Complex operator+(const Complex& a, const Complex& b) {
    return {a.re + b.re, a.im + b.im};
  }
  friend Complex operator-(const Complex& a, const Complex& b) {
    return {a.re - b.re, a.im - b.im};
  }
  friend Complex operator*(const Complex& a, const Complex& b) {
    if constexpr (kIsWide) return wide_product(a, b);
    // Long floats hold real numbers as complex ones too, and even their zeros are costly.
    if constexpr (!std::is_trivially_copyable_v<R>) {
      if (a.im.is_zero() && b.im.is_zero()) return {a.re * b.re, R()};
    }
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  template <class S, class = std::enable_if_t<std::is_convertible_v<S, R>>>
  friend Complex operator*(const Complex& a, const S& b) {
    if constexpr (kIsWide) return wide_product(a, DoubleDouble(b));
    return {a.re * b, a.im * b};
  }
  // |b|^2 must be in range; Scaled keeps it so.
  friend Complex operator/(const Complex& a, const Complex& b) {
    if constexpr (kIsWide) return wide_quotient(a, b);
    const R norm = b.re * b.re + b.im * b.im;
    return {(a.re * b.re + a.im * b.im) / norm, (a.im * b.re - a.re * b.im) / norm};
  }
  friend Complex& operator+=(Complex& a, const Complex& b) { return a = a + b; }
  friend bool operator==(const Complex& a, const Complex& b) {
    return a.re == b.re && a.im == b.im;
  }
};

template <class T>
struct ScalarTraits {
  using Real = T;
};
template <class R>
struct ScalarTraits<Complex<R>> {
  using Real = R;
};
template <class T>
using RealOf = typename ScalarTraits<T>::Real;

template <class T>
constexpr bool kIsComplex = !std::is_same_v<T, RealOf<T>>;
template <class T>
constexpr bool kIsDoubleDouble = std::is_same_v<RealOf<T>, DoubleDouble>;
template <class T>
constexpr double kEpsilon = kIsDoubleDouble<T> ? 0x1p-104 : 0x1p-52;

// The bits that a precision is trusted with.
constexpr int kDoubleBits = 52;
constexpr int kDoubleDoubleBits = 104;

// The scalar in which a T's coefficients are prepared, so that they are rounded only once.
template <class T>
using Wider = std::conditional_t<std::is_same_v<RealOf<T>, double>,
                                 std::conditional_t<kIsComplex<T>, ComplexDD, DoubleDouble>, T>;

// Between any two scalars: rounds, and drops an imaginary part that `To` cannot hold.
template <class To, class From>
To convert(const From& x) {
  if constexpr (std::is_same_v<To, From>) {
    return x;
  } else if constexpr (kIsComplex<From> && kIsComplex<To>) {
    return {convert<RealOf<To>>(x.re), convert<RealOf<To>>(x.im)};
  } else if constexpr (kIsComplex<From>) {
    return convert<To>(x.re);
  } else if constexpr (kIsComplex<To>) {
    return To(convert<RealOf<To>>(x));
  } else if constexpr (kIsDoubleDouble<From> && std::is_same_v<To, double>) {
    return x.hi;
  } else {
    return To(x);
  }
}

// The modulus within a factor of two, for scaling.
inline double rough_size(double x) { return std::fabs(x); }
inline double rough_size(DoubleDouble x) { return std::fabs(x.hi); }
template <class R>
double rough_size(const Complex<R>& x) {
  return 0.5 * rough_size(x.re) + 0.5 * rough_size(x.im);
}

inline double modulus(double x) { return std::fabs(x); }
inline double modulus(DoubleDouble x) { return std::fabs(x.hi); }
template <class R>
double modulus(const Complex<R>& x) {
  const double re = modulus(x.re);
  const double im = modulus(x.im);
  if (im == 0) return re;
  const double norm = re * re + im * im;
  return norm > 1e-290 && norm < 1e290 ? std::sqrt(norm) : std::hypot(re, im);
}

// e^(i angle). Whole turns go first, since MinGW's sine loses digits at a large angle.
inline Complex<double> unit_at(DoubleDouble angle) {
  constexpr DoubleDouble kTurn{2 * kPi.hi, 2 * kPi.lo};
  if (modulus(angle) > kPi.hi) angle = fraction_of(angle / kTurn) * kTurn;
  const Complex<double> unit(std::cos(angle.hi), std::sin(angle.hi));
  return unit * Complex<double>(1, angle.lo);
}

inline bool is_real(const ComplexDD& x) { return x.im.hi == 0; }
inline bool is_zero(const ComplexDD& x) { return x.re.hi == 0 && x.im.hi == 0; }

// x times a power of two, which is exact.
inline double times_power(double x, double power) { return x * power; }
inline DoubleDouble times_power(DoubleDouble x, double power) {
  return {x.hi * power, x.lo * power};
}
template <class R>
Complex<R> times_power(const Complex<R>& x, double power) {
  return {times_power(x.re, power), times_power(x.im, power)};
}

}  // namespace matpfq

#endif
