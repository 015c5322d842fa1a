// A float of any length, for what cancels beyond double-double. Its length is chosen at run time,
// so that one compiled engine serves every precision, and it neither overflows nor underflows.
#ifndef MATPFQ_NUMERIC_LONG_FLOAT_H
#define MATPFQ_NUMERIC_LONG_FLOAT_H

#include <array>
#include <cstdint>
#include <vector>

#include "numeric/scaled.h"

namespace matpfq {

constexpr int kMostBits = 16384;

// Sets the length of all results on this thread, for as long as it lives.
class Precision {
 public:
  // `bits` is a multiple of 64, from 128 to kMostBits.
  explicit Precision(int bits);
  ~Precision();
  Precision(const Precision&) = delete;
  Precision& operator=(const Precision&) = delete;

  static int bits();

 private:
  int earlier_;
};

// Results are cut off, not rounded.
class LongFloat {
 public:
#ifdef __SIZEOF_INT128__
  using Limb = std::uint64_t;
  __extension__ using TwoLimbs = unsigned __int128;
#else
  using Limb = std::uint32_t;
  using TwoLimbs = std::uint64_t;
#endif

  LongFloat() = default;

  LongFloat(double value);
  explicit LongFloat(DoubleDouble value);
  explicit operator DoubleDouble() const;

  bool is_zero() const { return size_ == 0; }
  // floor(log2 |x|); far below any other for zero.
  std::int64_t exponent() const;
  LongFloat times_two_to(std::int64_t power) const;

  friend LongFloat operator-(LongFloat a) {
    a.negative_ = !a.negative_;
    return a;
  }
  friend LongFloat operator+(const LongFloat& a, const LongFloat& b) {
    return sum(a, b, b.negative_);
  }
  friend LongFloat operator-(const LongFloat& a, const LongFloat& b) {
    return sum(a, b, !b.negative_);
  }
  friend LongFloat operator*(const LongFloat& a, const LongFloat& b);
  // Division by zero raises std::domain_error.
  friend LongFloat operator/(const LongFloat& a, const LongFloat& b);

  // The sum of the products of one part of each a[i] and b[i]. Its error is relative to the
  // largest.
  static LongFloat dot(const Complex<LongFloat>* a, bool a_imaginary, const Complex<LongFloat>* b,
                       bool b_imaginary, std::size_t count);

 private:
  static constexpr int kLocalLimbs = 9;

  LongFloat(bool negative, Limb* limbs, int count, std::int64_t place);
  static LongFloat sum(const LongFloat& a, const LongFloat& b, bool b_is_negative);
  const Limb* limbs() const { return size_ > kLocalLimbs ? heap_.data() : local_.data(); }

  std::array<Limb, kLocalLimbs> local_{};
  std::vector<Limb> heap_;
  std::int64_t place_ = 0;  // of the lowest limb, in limbs
  int size_ = 0;
  bool negative_ = false;
};

// The engines use the complex type alone. A zero imaginary part costs little.
using LongComplex = Complex<LongFloat>;

template <class T>
constexpr bool kIsLong = std::is_same_v<RealOf<T>, LongFloat>;

template <class T>
int bits_of() {
  if constexpr (kIsLong<T>) return Precision::bits();
  return kIsDoubleDouble<T> ? kDoubleDoubleBits : kDoubleBits;
}

inline double rough_size(const LongFloat& x) { return std::fabs(DoubleDouble(x).hi); }
inline double modulus(const LongFloat& x) { return rough_size(x); }
inline LongFloat times_power(const LongFloat& x, double power) { return x * power; }
inline std::int64_t size_exponent(const LongComplex& x) {
  return std::max(x.re.exponent(), x.im.exponent());
}
inline LongComplex shifted(const LongComplex& x, std::int64_t exponent) {
  return {x.re.times_two_to(exponent), x.im.times_two_to(exponent)};
}

// x 2^exponent, for any scalar.
template <class T>
Scaled<ComplexDD> scaled_of(const T& x, std::int64_t exponent = 0) {
  if constexpr (kIsLong<T>) {
    if (x.re.is_zero() && x.im.is_zero()) return Scaled<ComplexDD>::zero();
    const std::int64_t size = size_exponent(x);
    return Scaled<ComplexDD>(convert<ComplexDD>(shifted(x, -size)), exponent + size);
  } else {
    return Scaled<ComplexDD>(convert<ComplexDD>(x), exponent);
  }
}

// A number with its derivative, which costs little while that is zero.
struct WithSlope {
  LongComplex value;
  LongComplex slope{};

  bool is_constant() const { return slope.re.is_zero() && slope.im.is_zero(); }
  WithSlope operator+(const WithSlope& other) const;
  WithSlope operator-(const WithSlope& other) const;
  WithSlope operator*(const WithSlope& other) const;
  WithSlope operator/(const WithSlope& other) const;
};

// total += a b, without the temporaries.
void add_product(LongComplex& total, const LongComplex& a, const LongComplex& b);

// The sum of a[i] b[i], several times faster than by that.
LongComplex long_dot(const LongComplex* a, const LongComplex* b, std::size_t count);

// Both lose about log2 |z| bits of the exponent z. The logarithm is the principal one.
LongComplex long_exp(const LongComplex& z);
LongComplex long_log(const LongComplex& z);

}  // namespace matpfq

#endif
