// Both parts of the law of Pillai's trace. The lower one is the upper part of n less the trace,
// whose chain has a and b exchanged.
// Methods for the laws, "Pillai's trace".
#ifndef MATPFQ_LAWS_CHAIN_TRACE_LAW_H
#define MATPFQ_LAWS_CHAIN_TRACE_LAW_H

#include "laws/chain/chain_inversion.h"

namespace matpfq {

class TraceLaw {
 public:
  TraceLaw(Chain chain, Meter& meter) : chain_(std::move(chain)), meter_(meter) {}

  // Times e^log_unit.
  Estimate at(DoubleDouble v, Part part, double floor, DoubleDouble log_unit = 0) {
    floor -= log_unit.hi;
    if (part == Part::upper || (part == Part::density && v.hi > chain_.mean()))
      return upper().at(v, part, floor).estimate(log_unit);
    if (!lower_) lower_.emplace(Chain(chain_.dim, chain_.b, chain_.a, chain_.theta), meter_);
    return lower_->at(DoubleDouble(chain_.dim) - v, part, floor).estimate(log_unit);
  }

  ChainInversion& upper() { return upper_ ? *upper_ : upper_.emplace(chain_, meter_); }

 private:
  Chain chain_;
  Meter& meter_;
  std::optional<ChainInversion> upper_;
  std::optional<ChainInversion> lower_;
};

}  // namespace matpfq

#endif
