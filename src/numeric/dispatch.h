// Compiles a piece of work once for each instruction set, and picks one at run time.
#ifndef MATPFQ_NUMERIC_DISPATCH_H
#define MATPFQ_NUMERIC_DISPATCH_H

#include <algorithm>
#include <cstring>
#include <type_traits>

#include "numeric/scalar.h"

// MinGW misaligns wide vectors on the stack, so Windows takes the portable path.
#if defined(__x86_64__) && !defined(_WIN32)
#define MATPFQ_X86_DISPATCH
#endif

// Code takes the instruction set of the function that it is inlined into.
#define MATPFQ_INLINE __attribute__((always_inline)) inline
#define MATPFQ_INLINE_LAMBDA __attribute__((always_inline))

namespace matpfq {

enum class Simd { portable, avx2, avx512 };

// The widest set that the processor has, up to `wanted`.
inline Simd supported_simd([[maybe_unused]] Simd wanted) {
#ifdef MATPFQ_X86_DISPATCH
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    return std::min(wanted, __builtin_cpu_supports("avx512f") ? Simd::avx512 : Simd::avx2);
  }
#endif
  return Simd::portable;
}

// `Lanes` scalars in one register. Only doubles are vectorised.
template <class K, int Lanes>
struct PackOf {
  using Type = K;
};
template <>
struct PackOf<double, 2> {
  using Type = double __attribute__((vector_size(16)));
};
template <>
struct PackOf<double, 4> {
  using Type = double __attribute__((vector_size(32)));
};
template <>
struct PackOf<double, 8> {
  using Type = double __attribute__((vector_size(64)));
};
template <class K, int Lanes>
using Pack = typename PackOf<K, Lanes>::Type;

// For code that has one width everywhere; a narrower instruction set takes it in halves.
using Quad = Pack<double, 4>;

constexpr int kMostLanes = 8;

template <class K>
constexpr int lanes_of(Simd simd) {
  return std::is_same_v<K, double> ? 2 << static_cast<int>(simd) : 1;
}

template <class K, Simd Set>
using LaneCount = std::integral_constant<int, lanes_of<K>(Set)>;

#ifdef MATPFQ_X86_DISPATCH
template <class K, class Work>
__attribute__((target("avx2,fma"), flatten)) void run_avx2(const Work& work) {
  work(LaneCount<K, Simd::avx2>{});
}

template <class K, class Work>
__attribute__((target("avx512f,avx2,fma"), flatten)) void run_avx512(const Work& work) {
  work(LaneCount<K, Simd::avx512>{});
}
#endif

// Calls work(lanes), with the lanes of K as a compile-time constant. Scalars other than double
// gain from the fused multiply-add alone, and the complex Jack kernels too little to be compiled
// twice. AVX-512 is compiled only for work that asks for it.
template <class K, Simd Widest = Simd::avx2, class Work>
void dispatch([[maybe_unused]] Simd simd, const Work& work) {
#ifdef MATPFQ_X86_DISPATCH
  if constexpr (std::is_same_v<K, double> && Widest == Simd::avx512) {
    if (simd == Simd::avx512) return run_avx512<K>(work);
  }
  if constexpr (!std::is_same_v<K, ComplexDD> && !std::is_same_v<K, Complex<double>>) {
    if (simd != Simd::portable) return run_avx2<K>(work);
  }
#endif
  work(LaneCount<K, Simd::portable>{});
}

// By reference: a vector wider than the default instruction set must not be returned.
template <class Vector>
MATPFQ_INLINE void load(Vector& vector, const double* from) {
  std::memcpy(&vector, from, sizeof vector);
}
template <class Vector>
MATPFQ_INLINE void store(double* to, const Vector& vector) {
  std::memcpy(to, &vector, sizeof vector);
}

}  // namespace matpfq

#endif
