// The processor's peak rate of multiply-adds in doubles, on one core. Needs AVX2 and FMA.
#include <Rcpp.h>

#include <chrono>

namespace {

using Pack = double __attribute__((vector_size(32)));
constexpr int kChains = 12;
constexpr int kRounds = 20000000;

__attribute__((target("avx2,fma"))) double run_chains(double factor) {
  Pack sums[kChains];
  for (int i = 0; i < kChains; ++i) sums[i] = Pack{} + factor * i;
  for (int round = 0; round < kRounds; ++round) {
#pragma GCC unroll 12
    for (Pack& sum : sums) sum = sum * factor + factor;
  }
  double total = 0;
  for (const Pack& sum : sums) total += sum[0] + sum[1] + sum[2] + sum[3];
  return total;
}

}  // namespace

// [[Rcpp::export]]
double peak_multiply_adds(double factor = 0.5) {
  const auto start = std::chrono::steady_clock::now();
  if (!(run_chains(factor) > 0)) return NA_REAL;
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  return 4.0 * kChains * kRounds / taken.count();
}
