// The incomplete gamma functions in long floats, of one shape s > 0 at many points y.
// DLMF, sections 8.7 and 8.9.
#ifndef MATPFQ_NUMERIC_LONG_GAMMA_H
#define MATPFQ_NUMERIC_LONG_GAMMA_H

#include <functional>
#include <optional>
#include <utility>

#include "numeric/long_float.h"

namespace matpfq {

// A tail of the gamma law, and its term y^s e^-y / Gamma(s + 1), in units of e^log_unit.
struct LongGammaTail {
  LongFloat tail;
  LongFloat term;
  DoubleDouble log_unit;
};

class LongGamma {
 public:
  // `spend` is told of the multiply-adds, each of which has a short factor.
  LongGamma(DoubleDouble shape, std::function<void(double)> spend)
      : shape_(shape), spend_(std::move(spend)) {}

  // To the current precision. `upper` is the same in all calls.
  LongGammaTail at(DoubleDouble y, bool upper);

 private:
  DoubleDouble log_term_at(DoubleDouble y) const;
  int bits_for(DoubleDouble y, bool upper) const;
  // Each tail over the term.
  LongFloat lower_series(DoubleDouble y) const;
  LongFloat upper_fraction(DoubleDouble y) const;

  DoubleDouble shape_;
  std::function<void(double)> spend_;
  // Where both are quick, and the term there, which is 1 over their sum.
  DoubleDouble turn_ = shape_ + static_cast<double>(Precision::bits());
  std::optional<LongFloat> term_at_turn_;
};

}  // namespace matpfq

#endif
