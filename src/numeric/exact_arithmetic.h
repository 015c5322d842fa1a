// The rounding error of a product, and the guard against compilers whose arithmetic would lose it.
// Dekker (1971), Numerische Mathematik 18, 224-242.
#ifndef MATPFQ_NUMERIC_EXACT_ARITHMETIC_H
#define MATPFQ_NUMERIC_EXACT_ARITHMETIC_H

#include <cfloat>
#include <cmath>
#include <cstdint>
#include <cstring>

// clang-format off
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || __FINITE_MATH_ONLY__
#error "matpfq needs IEEE arithmetic: remove -ffast-math, -Ofast, -funsafe-math-optimizations and -ffinite-math-only from CXXFLAGS and CXX17FLAGS (usually in ~/.R/Makevars)."
#endif
#if FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD < 0
#error "matpfq cannot use x87 arithmetic, which rounds twice: add -msse2 -mfpmath=sse to CXX17FLAGS (usually in ~/.R/Makevars)."
#endif
// clang-format on

namespace matpfq {

// x rounded to 26 bits, so that the rest has 26 too. Unlike Veltkamp's multiple of x, integer
// arithmetic neither overflows nor can be fused with something else.
inline double upper_half(double x) {
  constexpr std::uint64_t kHalfUnit = std::uint64_t{1} << 26;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  bits = (bits + kHalfUnit) & ~(2 * kHalfUnit - 1);
  std::memcpy(&x, &bits, sizeof x);
  return x;
}

// Dekker's product: each partial product is exact.
inline double split_product_error(double a, double b, double product) {
  const double a_high = upper_half(a);
  const double b_high = upper_half(b);
  const double a_low = a - a_high;
  const double b_low = b - b_high;
  const double error =
      ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low;
  // A half may have been rounded up past the largest double.
  return std::isfinite(error) ? error : 0;
}

// a b - product, where product is a b rounded. On x86-64, fma becomes an instruction inside
// `dispatch` and a library call outside it. That call is exact on Linux and macOS, but not in
// MinGW, so no other system's library is trusted.
inline double product_error(double a, double b, double product) {
#if defined(__FMA__) || defined(__FP_FAST_FMA) || defined(__ARM_FEATURE_FMA) || \
    (defined(__x86_64__) && (defined(__linux__) || defined(__APPLE__)))
  return __builtin_fma(a, b, -product);
#else
  return split_product_error(a, b, product);
#endif
}

}  // namespace matpfq

#endif
