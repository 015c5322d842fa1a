// The members of JackValues that need the kernels. Two files compile them, each for one precision.
#ifndef MATPFQ_PFQ_JACK_JACK_TIERS_H
#define MATPFQ_PFQ_JACK_JACK_TIERS_H

#include "pfq/jack/jack_values.h"
#include "pfq/jack/level_kernel.h"
#include "pfq/jack/row_kernel.h"
#include "pfq/jack/schur_kernel.h"

namespace matpfq {

template <class V>
std::unique_ptr<JackTable<V>> JackValues<V>::make_table(int tier, Simd simd) const {
  std::unique_ptr<Kernel<V>> kernel;
  if (tier == kSchur) kernel = std::make_unique<SchurKernel<V>>(index_, x_, simd);
  if (tier == kLevel) kernel = std::make_unique<LevelKernel<V>>(index_, x_, theta_, simd);
  if (tier == kRow) kernel = std::make_unique<RowKernel<V>>(index_, x_, theta_, simd);
  if (tier == kWide) kernel = std::make_unique<RowKernel<Scaled<V>>>(index_, x_, theta_, simd);
  const double unit = kOperationCost<V> * (tier == kWide ? costs::kWideKernel : 1);
  return std::make_unique<JackTable<V>>(index_, std::move(kernel), horizon_, unit);
}

template <class V>
void JackValues<V>::fetch(const std::vector<Place>& places, int& tier, std::vector<Scaled<V>>& out,
                          Meter& meter) {
  for (;; ++tier) {
    if (tier == kSchur && !(theta_ == 1.0)) continue;
    if (tier == kLevel && x_.size() < kLevelKernelRank) continue;
    if (!tables_[tier]) tables_[tier] = make_table(tier, meter.settings().simd);
    if (tables_[tier]->fetch(places, out, meter) || tier == kWide) return;
  }
}

}  // namespace matpfq

#endif
