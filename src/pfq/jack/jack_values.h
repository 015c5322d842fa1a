// R_kappa = P_kappa(x) / x^kappa for one argument, from the fastest kernel whose range holds it.
#ifndef MATPFQ_PFQ_JACK_JACK_VALUES_H
#define MATPFQ_PFQ_JACK_JACK_VALUES_H

#include <memory>
#include <utility>
#include <vector>

#include "pfq/jack/jack_table.h"

namespace matpfq {

// From this many eigenvalues on, vectors run across levels and not along the first row.
constexpr int kLevelKernelRank = 8;

template <class V>
class JackValues {
 public:
  // x is nonzero, in order of falling modulus.
  JackValues(const TailIndex& index, std::vector<V> x, DoubleDouble theta, Horizon horizon)
      : index_(index), x_(std::move(x)), theta_(theta), horizon_(horizon) {}

  // `tier` belongs to the caller and starts at 0; it rises when a kernel's range runs out. So a
  // sum uses the same kernels whether or not other sums have shared this object.
  void fetch(const std::vector<Place>& places, int& tier, std::vector<Scaled<V>>& out,
             Meter& meter);

  double bytes() const {
    double sum = 0;
    for (const auto& table : tables_) sum += table ? table->bytes() : 0;
    return sum;
  }

 private:
  enum Tier { kSchur, kLevel, kRow, kWide, kTiers };

  std::unique_ptr<JackTable<V>> make_table(int tier, Simd simd) const;

  const TailIndex& index_;
  std::vector<V> x_;
  DoubleDouble theta_;
  Horizon horizon_;
  std::unique_ptr<JackTable<V>> tables_[kTiers];
};

}  // namespace matpfq

#endif
