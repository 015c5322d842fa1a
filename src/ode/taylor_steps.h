// Explicit steps of a LinearSystem, in any precision and along any path. With t = t_0 (1 + h v),
// u(t z) is u_0 (1 + h v), over 1 - h u_0 v if the system saturates. So u W J has the coefficients
//   V_k = u_0 (W J_k + h W J_{k-1} + h V_{k-1}),
// without the last term unless it saturates.
// Methods for pFq, "Steps".
#ifndef MATPFQ_ODE_TAYLOR_STEPS_H
#define MATPFQ_ODE_TAYLOR_STEPS_H

#include <utility>
#include <vector>

#include "ode/degree_recurrence.h"

namespace matpfq {

template <class T>
class TaylorSteps {
 public:
  TaylorSteps(LinearSystem<T> system, const T& start, Meter& meter)
      : system_(std::move(system)),
        meter_(meter),
        values_(states_near_zero(system_, start, meter)),
        next_(values_.size()),
        carried_(system_.segments.size()) {}

  const LinearSystem<T>& system() const { return system_; }
  // The function is mean() 2^exponent().
  T mean() const { return system_.mean(values_.data()); }
  std::int64_t exponent() const { return system_.exponents[0]; }

  const std::vector<T>& values() const { return values_; }

  // `rates` holds u_0 for each product. The nearest singular point must be a few steps away.
  void step(const T& h, const std::vector<T>& rates) {
    constexpr int kQuietTerms = 3;
    const Blocks& blocks = *system_.blocks;
    const double work = static_cast<double>(system_.columns.size() + blocks.partners.size()) +
                        3.0 * static_cast<double>(system_.segments.size());
    term_ = values_;
    std::fill(carried_.begin(), carried_.end(), T(0));
    sizes_.clear();
    for (const Block& block : blocks.list) sizes_.push_back(block_size(block, values_.data()));
    for (int k = 0, quiet = 0; quiet < kQuietTerms && k < 400 + 2 * bits_of<T>(); ++k) {
      bool negligible = true;
      with_fma<T>(meter_, [&] { negligible = add_term(k, h, rates); });
      quiet = negligible ? quiet + 1 : 0;
      std::swap(term_, next_);
      meter_.spend(work * operation_cost_of<T>());
    }
    // One step changes a size by a few bits.
    constexpr std::int64_t kDrift = 64;
    if (std::any_of(sizes_.begin(), sizes_.end(),
                    [](std::int64_t size) { return std::abs(size) > kDrift; })) {
      for (std::int64_t& size : sizes_) size = size > kZeroSize<T> ? size : 0;
      system_.rescale(sizes_, values_);
    }
  }

 private:
  // Returns whether the term was negligible in every block.
  MATPFQ_INLINE bool add_term(int k, const T& h, const std::vector<T>& rates) {
    const Blocks& blocks = *system_.blocks;
    const T factor = h * (RealOf<T>(1) / RealOf<T>(k + 1));
    const T theta = convert<T>(system_.theta);
    const int bits = bits_of<T>();
    bool negligible = true;
    for (std::size_t b = 0; b < blocks.list.size(); ++b) {
      const Block& block = blocks.list[b];
      const T own = -convert<T>(system_.decay[b] + Wider<T>(k));
      for (int s = block.begin; s < block.end; ++s) {
        T sum = own * term_[s] +
                system_.dot(system_.first_segment[s], system_.weights.data(), term_.data());
        for (int i = system_.first_segment[s] + 1; i < system_.first_segment[s + 1]; ++i) {
          const T read = system_.dot(i, system_.weights.data(), term_.data());
          const T flow = rates[system_.segments[i].rate - 1] * (read + carried_[i]);
          carried_[i] = (system_.saturates ? read + flow : read) * h;
          sum += flow;
        }
        if (block.width > 0) {
          T exchanged(0);
          blocks.for_each_partner(block, s, [&](int partner, double count) {
            exchanged += (term_[partner] - term_[s]) * count;
          });
          sum += theta * exchanged;
        }
        values_[s] += next_[s] = sum * factor;
      }
      const std::int64_t size = block_size(block, next_.data());
      sizes_[b] = std::max(sizes_[b], size);
      negligible = negligible && (size == kZeroSize<T> || size < sizes_[b] - bits - 4);
    }
    return negligible;
  }

  LinearSystem<T> system_;
  Meter& meter_;
  std::vector<T> values_;
  std::vector<T> term_;
  std::vector<T> next_;
  std::vector<T> carried_;           // by segment
  std::vector<std::int64_t> sizes_;  // of each block's largest term in this step
};

}  // namespace matpfq

#endif
