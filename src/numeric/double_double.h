// A number held as the unevaluated sum of two doubles: about 32 digits, in a double's range.
// The error-free sums and products are Knuth's and Dekker's.
// Hida, Li and Bailey (2001), Algorithms for quad-double precision floating point arithmetic.
#ifndef MATPFQ_NUMERIC_DOUBLE_DOUBLE_H
#define MATPFQ_NUMERIC_DOUBLE_DOUBLE_H

#include <cmath>

#include "numeric/exact_arithmetic.h"

namespace matpfq {

struct DoubleDouble {
  double hi;
  double lo;

  DoubleDouble() = default;
  constexpr DoubleDouble(double value) : hi(value), lo(0) {}
  constexpr DoubleDouble(double high, double low) : hi(high), lo(low) {}
};

inline DoubleDouble exact_sum(double a, double b) {
  const double sum = a + b;
  const double b_part = sum - a;
  return {sum, (a - (sum - b_part)) + (b - b_part)};
}

// Needs |large| >= |small|.
inline DoubleDouble ordered_sum(double large, double small) {
  const double sum = large + small;
  return {sum, small - (sum - large)};
}

inline DoubleDouble exact_product(double a, double b) {
  const double product = a * b;
  return {product, product_error(a, b, product)};
}

inline DoubleDouble operator-(DoubleDouble a) { return {-a.hi, -a.lo}; }

inline DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble high = exact_sum(a.hi, b.hi);
  const DoubleDouble low = exact_sum(a.lo, b.lo);
  const DoubleDouble sum = ordered_sum(high.hi, high.lo + low.hi);
  return ordered_sum(sum.hi, sum.lo + low.lo);
}

inline DoubleDouble operator+(DoubleDouble a, double b) {
  const DoubleDouble sum = exact_sum(a.hi, b);
  return ordered_sum(sum.hi, sum.lo + a.lo);
}

inline DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble product = exact_product(a.hi, b.hi);
  return ordered_sum(product.hi, product.lo + (a.hi * b.lo + a.lo * b.hi));
}

inline DoubleDouble operator*(DoubleDouble a, double b) {
  const DoubleDouble product = exact_product(a.hi, b);
  return ordered_sum(product.hi, product.lo + a.lo * b);
}

inline DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }
inline DoubleDouble operator-(DoubleDouble a, double b) { return a + -b; }

inline DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
  const double first = a.hi / b.hi;
  return ordered_sum(first, (a - b * first).hi / b.hi);
}

inline DoubleDouble& operator+=(DoubleDouble& a, DoubleDouble b) { return a = a + b; }
inline DoubleDouble& operator*=(DoubleDouble& a, DoubleDouble b) { return a = a * b; }
inline bool operator==(DoubleDouble a, DoubleDouble b) { return a.hi == b.hi && a.lo == b.lo; }

// A sum of products, at a third of the cost of adding them one by one: the low parts are gathered
// in a plain double. The error is that of double-double, relative to the sum of the moduli.
class ProductSum {
 public:
  void add(DoubleDouble a, double b) { add_parts(exact_product(a.hi, b), a.lo * b); }
  void add(DoubleDouble a, DoubleDouble b) {
    add_parts(exact_product(a.hi, b.hi), a.hi * b.lo + a.lo * b.hi);
  }
  DoubleDouble value() const { return exact_sum(high_, low_); }

 private:
  void add_parts(DoubleDouble product, double cross) {
    const DoubleDouble sum = exact_sum(high_, product.hi);
    high_ = sum.hi;
    low_ += sum.lo + (product.lo + cross);
  }

  double high_ = 0;
  double low_ = 0;
};

constexpr DoubleDouble kLog2{0.6931471805599453, 2.3190468138462996e-17};

constexpr DoubleDouble kPi{3.141592653589793, 1.2246467991473532e-16};

// To about 31 digits. The first needs |x| <= 1, and the second x > 0.
DoubleDouble exp_near_zero(DoubleDouble x);
DoubleDouble precise_log(DoubleDouble x);
// x less the nearest whole number.
DoubleDouble fraction_of(DoubleDouble x);

}  // namespace matpfq

#endif
