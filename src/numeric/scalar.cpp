#include "numeric/scalar.h"

#include "numeric/dispatch.h"

namespace matpfq {

namespace {

const Simd kSimd = supported_simd(Simd::avx2);

template <class Work>
ComplexDD with_fused_products(const Work& work) {
  ComplexDD result;
  dispatch<DoubleDouble>(kSimd, [&](auto /*lanes*/) { result = work(); });
  return result;
}

}  // namespace

// Most of these numbers are real.

ComplexDD wide_product(const ComplexDD& a, DoubleDouble b) {
  return with_fused_products([&] { return ComplexDD(a.re * b, is_real(a) ? a.im : a.im * b); });
}

ComplexDD wide_product(const ComplexDD& a, const ComplexDD& b) {
  if (is_real(b)) return wide_product(a, b.re);
  return with_fused_products(
      [&] { return ComplexDD(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re); });
}

ComplexDD wide_quotient(const ComplexDD& a, const ComplexDD& b) {
  return with_fused_products([&] {
    const DoubleDouble norm = b.re * b.re + b.im * b.im;
    return ComplexDD((a.re * b.re + a.im * b.im) / norm, (a.im * b.re - a.re * b.im) / norm);
  });
}

}  // namespace matpfq
