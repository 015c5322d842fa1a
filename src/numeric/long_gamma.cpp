#include "numeric/long_gamma.h"

#include <algorithm>

#include "numeric/log_gamma.h"

namespace matpfq {

// The sum of y^k / (s + 1)_k, over a common denominator.
LongFloat LongGamma::lower_series(DoubleDouble y) const {
  const LongFloat point(y);
  LongFloat factor(shape_);
  LongFloat power = 1;
  LongFloat sum = 1;
  LongFloat denominator = 1;
  while (power.exponent() > sum.exponent() - Precision::bits()) {
    factor = factor + 1;
    power = power * point;
    sum = sum * factor + power;
    denominator = denominator * factor;
    spend_(4);
  }
  return sum / denominator;
}

// Legendre's s / (y + 1 - s - 1 (1 - s) / (y + 3 - s - ...)). Two convergents differ by the product
// of the partial numerators, over that of their denominators.
LongFloat LongGamma::upper_fraction(DoubleDouble y) const {
  const LongFloat shape(shape_);
  LongFloat part = LongFloat(y) - shape + 1;
  std::pair<LongFloat, LongFloat> top{0, 1};
  std::pair<LongFloat, LongFloat> bottom{1, part};
  LongFloat product = 1;
  for (double k = 1;
       product.exponent() > top.second.exponent() + bottom.first.exponent() - Precision::bits();
       ++k) {
    const LongFloat numerator = (shape - k) * k;
    part = part + 2;
    for (auto* pair : {&top, &bottom})
      pair->first = std::exchange(pair->second, part * pair->second + numerator * pair->first);
    product = product * numerator;
    spend_(7);
  }
  return shape * top.second / bottom.second;
}

DoubleDouble LongGamma::log_term_at(DoubleDouble y) const {
  return shape_ * precise_log(y) - y - precise_log_gamma(shape_ + 1.0);
}

// An upper tail that is found as 1 less the lower one loses as many bits as it is small. From 1 and
// the shape on it is above the term times s / (y + 1), and it only grows towards 0.
int LongGamma::bits_for(DoubleDouble y, bool upper) const {
  constexpr int kWord = 64;
  constexpr double kHarmlessBits = 8;
  const double from = std::max({y.hi, shape_.hi, 1.0});
  const double log_tail = log_term_at(from).hi + std::log(shape_.hi / (from + 1));
  const double cancelled = upper ? std::ceil((-log_tail / kLog2.hi - kHarmlessBits) / kWord) : 0;
  return std::min(kMostBits, Precision::bits() + kWord * static_cast<int>(cancelled));
}

LongGammaTail LongGamma::at(DoubleDouble y, bool upper) {
  const bool is_far = y.hi > turn_.hi;
  const DoubleDouble log_term = log_term_at(y);
  if (is_far == upper) return {is_far ? upper_fraction(y) : lower_series(y), 1, log_term};
  // Then the other tail is below every precision, and the term may be below every exponent.
  if (log_term.hi < -kMostBits) return {1, 0, 0};
  if (!term_at_turn_) {
    const Precision most(bits_for(turn_, upper));
    term_at_turn_ = 1.0 / (lower_series(turn_) + upper_fraction(turn_));
  }
  const Precision guarded(bits_for(y, upper));
  const LongFloat point(y);
  const LongFloat turn(turn_);
  const LongFloat term =
      *term_at_turn_ *
      long_exp(long_log(point / turn) * LongFloat(shape_) + LongComplex(turn - point)).re;
  return {1.0 - term * (is_far ? upper_fraction(y) : lower_series(y)), term, 0};
}

}  // namespace matpfq
