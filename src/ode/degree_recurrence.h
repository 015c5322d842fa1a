// The power series of a LinearSystem's regular solution. Its part of degree k has
//   (k + decay + theta L) J_k = lower J_k + sum V_k,   V_k = z (W_z J_{k-1} + V_{k-1}),
// without the last term unless the system saturates. J_0 is 1 on the first block.
// Methods for pFq, "The recurrence on labels".
#ifndef MATPFQ_ODE_DEGREE_RECURRENCE_H
#define MATPFQ_ODE_DEGREE_RECURRENCE_H

#include <limits>
#include <vector>

#include "ode/linear_system.h"
#include "run/meter.h"

namespace matpfq {

template <class T>
class DegreeRecurrence {
 public:
  static constexpr int kEndless = std::numeric_limits<int>::max();

  // The solution at t = `multiple`. With a last degree, only what reaches the first block by then
  // is kept up. `jitter` moves the weights by their rounding.
  DegreeRecurrence(const LinearSystem<T>& system, const T& multiple, int last_degree, bool jitter,
                   Meter& meter);

  // Moves on to the next degree.
  void advance();
  // The sum of the function's terms of this degree is mean() 2^exponent(0).
  T mean() const { return system_.mean(values_.data()) * unstart_; }
  // From now on, each degree also finds its flows: for each product, the mean of V_k over the first
  // block, in that block's unit.
  void keep_flows() { keeps_flows_ = true; }
  const std::vector<T>& flows() const { return flows_; }
  // With tangents, the derivative of those terms is this times 2^exponent(1).
  T tangent() const { return system_.mean(values_.data() + blocks_.list[0].end) * unstart_; }
  const std::vector<T>& values() const { return values_; }
  std::int64_t exponent(std::size_t block) const {
    return exponents_[block] + product_exponent_ * degree_;
  }
  double bytes() const { return bytes_of(weights_) + bytes_of(carried_) + 3 * bytes_of(values_); }

 private:
  void sweep(std::size_t first_block);
  void carry(int end);
  void gather(const Block& block, const T& inverse);
  void solve(const Block& block, const Wider<T>& divisor);
  template <int Width>
  void exchange(const Block& block, double eigenvalue, const T& factor);
  void exchange_runs(const Block& block, double eigenvalue, const T& factor);
  void find_flows();
  void keep_in_range();

  const LinearSystem<T>& system_;
  const Blocks& blocks_;
  Meter& meter_;
  int last_degree_;
  double start_;  // J_0
  RealOf<T> unstart_ = RealOf<T>(1) / start_;
  int degree_ = 0;
  std::size_t active_blocks_;
  std::int64_t product_exponent_;  // the products are divided by this power of two
  std::vector<T> products_;        // by rate
  std::vector<T> weights_;         // times their products, unless the system saturates
  std::vector<int> first_entry_;
  std::vector<int> row_lengths_;  // by block; 0 if they differ
  std::vector<std::int64_t> exponents_;
  std::vector<T> values_;
  std::vector<T> carried_;  // V, by segment
  std::vector<T> term_;     // of Newton's form
  std::vector<T> next_term_;
  bool keeps_flows_ = false;
  std::vector<T> flows_;
};

// All the states at a t so small that the series neither cancels nor is long, in the system's
// units.
template <class T>
std::vector<T> states_near_zero(const LinearSystem<T>& system, const T& t, Meter& meter);

// Runs `work` with the fused multiply-add, where that helps T.
template <class T, class Work>
void with_fma(const Meter& meter, const Work& work) {
  if constexpr (kIsLong<T>) {
    work();
  } else {
    dispatch<Scaled<T>>(meter.settings().simd, [&](auto /*lanes*/) { work(); });
  }
}

}  // namespace matpfq

#endif
