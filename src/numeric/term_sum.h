// Adds many Scaled terms, and their moduli.
#ifndef MATPFQ_NUMERIC_TERM_SUM_H
#define MATPFQ_NUMERIC_TERM_SUM_H

#include "numeric/scaled.h"

namespace matpfq {

// Terms are added in short blocks at one exponent, and the blocks in double-double, so that the
// rounding error does not grow with their number.
template <class T>
class TermSum {
 public:
  MATPFQ_INLINE void add(const Scaled<T>& term) {
    if (term.exponent > exponent_ || count_ == kBlock) *this = with_new_block(*this, term.exponent);
    const T aligned = times_power(term.mantissa, power_of_two(term.exponent - exponent_));
    block_ += aligned;
    block_size_ += modulus(aligned);
    ++count_;
  }

  Scaled<ComplexDD> value() const {
    return value_ + Scaled<ComplexDD>(convert<ComplexDD>(block_), exponent_);
  }
  Magnitude size() const { return size_ + Magnitude(block_size_, exponent_); }

 private:
  static constexpr int kBlock = 128;

  // By value, so that the caller's running sums can stay in registers.
  __attribute__((noinline)) static TermSum with_new_block(TermSum old, std::int64_t exponent) {
    TermSum sum;
    sum.value_ = old.value();
    sum.size_ = old.size();
    sum.exponent_ = std::max(old.exponent_, exponent);
    return sum;
  }

  Scaled<ComplexDD> value_ = Scaled<ComplexDD>::zero();
  Magnitude size_ = Magnitude::zero();
  T block_ = T(0);
  double block_size_ = 0;
  std::int64_t exponent_ = Scaled<T>::kZeroExponent;
  int count_ = 0;
};

}  // namespace matpfq

#endif
