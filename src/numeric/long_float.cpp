#include "numeric/long_float.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace matpfq {

namespace {

using Limb = LongFloat::Limb;
using TwoLimbs = LongFloat::TwoLimbs;

constexpr int kLimbBits = 8 * sizeof(Limb);
// Room for the product of two of the longest.
using Scratch = std::array<Limb, 2 * (kMostBits / kLimbBits) + 8>;

thread_local int current_bits = 128;

int bit_length(Limb limb) { return 64 - __builtin_clzll(limb); }

std::int64_t whole_limbs(std::int64_t bits) {
  return (bits - (bits < 0 ? kLimbBits - 1 : 0)) / kLimbBits;
}

}  // namespace

Precision::Precision(int bits) : earlier_(current_bits) { current_bits = bits; }
Precision::~Precision() { current_bits = earlier_; }
int Precision::bits() { return current_bits; }

// Keeps exactly the current number of bits, so that errors are in proportion to it.
LongFloat::LongFloat(bool negative, Limb* limbs, int count, std::int64_t place)
    : negative_(negative) {
  while (count > 0 && limbs[count - 1] == 0) --count;
  int low = count - 1 - current_bits / kLimbBits;
  if (low >= 0) limbs[low] &= static_cast<Limb>(~TwoLimbs{0} << bit_length(limbs[count - 1]));
  for (low = std::max(low, 0); low < count && limbs[low] == 0;) ++low;
  size_ = count - low;
  place_ = place + low;
  if (size_ > kLocalLimbs) {
    heap_.assign(limbs + low, limbs + count);
  } else {
    for (int i = 0; i < size_; ++i) local_[i] = limbs[low + i];
  }
}

LongFloat::LongFloat(double value) {
  if (value == 0) return;
  if (!std::isfinite(value)) throw std::domain_error("a number is not finite");
  int power = 0;
  const double fraction = std::frexp(std::fabs(value), &power);
  const std::int64_t top = whole_limbs(power - 1);
  double rest = fraction * power_of_two(power - top * kLimbBits);
  std::array<Limb, 3> limbs{};
  for (int i = 2; i >= 0; --i) {
    limbs[i] = static_cast<Limb>(rest);
    rest = (rest - static_cast<double>(limbs[i])) * power_of_two(kLimbBits);
  }
  *this = LongFloat(value < 0, limbs.data(), 3, top - 2);
}

LongFloat::LongFloat(DoubleDouble value) : LongFloat(LongFloat(value.hi) + value.lo) {}

LongFloat::operator DoubleDouble() const {
  constexpr int kHalf = kLimbBits / 2;
  DoubleDouble sum = 0;
  for (int i = std::max(0, size_ - 1 - 128 / kLimbBits); i < size_; ++i) {
    const Limb high = limbs()[i] >> kHalf << kHalf;
    sum = times_power(sum, power_of_two(-kLimbBits)) + static_cast<double>(limbs()[i] - high) +
          static_cast<double>(high);
  }
  return shifted(negative_ ? -sum : sum, (place_ + size_ - 1) * kLimbBits);
}

std::int64_t LongFloat::exponent() const {
  if (is_zero()) return Magnitude::kZeroExponent;
  return (place_ + size_ - 1) * kLimbBits + bit_length(limbs()[size_ - 1]) - 1;
}

LongFloat LongFloat::times_two_to(std::int64_t power) const {
  if (is_zero() || power == 0) return *this;
  const std::int64_t places = whole_limbs(power);
  LongFloat result = *this * power_of_two(power - places * kLimbBits);
  result.place_ += places;
  return result;
}

LongFloat LongFloat::sum(const LongFloat& a, const LongFloat& b, bool b_is_negative) {
  if (b.is_zero()) return a;
  if (a.is_zero()) return b_is_negative == b.negative_ ? b : -b;
  const std::int64_t top = std::max(a.place_ + a.size_, b.place_ + b.size_) + 1;
  const std::int64_t low =
      std::max(std::min(a.place_, b.place_), top - current_bits / kLimbBits - 3);
  const auto count = static_cast<int>(top - low);
  const auto limb = [low](const LongFloat& x, int i) -> Limb {
    const auto index = static_cast<std::uint64_t>(low + i - x.place_);
    return index < static_cast<std::uint64_t>(x.size_) ? x.limbs()[index] : 0;
  };
  // A difference is taken in two's complement, and has no carry out if it is negative.
  const bool subtracts = a.negative_ != b_is_negative;
  const Limb flip = subtracts ? ~Limb{0} : 0;
  Scratch limbs;
  TwoLimbs carry = flip & 1;
  for (int i = 0; i < count; ++i, carry >>= kLimbBits) {
    carry += static_cast<TwoLimbs>(limb(a, i)) + (limb(b, i) ^ flip);
    limbs[i] = static_cast<Limb>(carry);
  }
  if (!subtracts || carry != 0) return {a.negative_, limbs.data(), count, low};
  carry = 1;
  for (int i = 0; i < count; ++i, carry >>= kLimbBits) {
    carry += limbs[i] ^ flip;
    limbs[i] = static_cast<Limb>(carry);
  }
  return {!a.negative_, limbs.data(), count, low};
}

LongFloat operator*(const LongFloat& a, const LongFloat& b) {
  if (a.is_zero() || b.is_zero()) return {};
  const Limb* first = a.limbs();
  const Limb* second = b.limbs();
  Scratch limbs;
  for (int i = 0; i < a.size_; ++i) {
    TwoLimbs carry = 0;
    for (int j = 0; j < b.size_; ++j, carry >>= kLimbBits) {
      carry += static_cast<TwoLimbs>(first[i]) * second[j] + (i > 0 ? limbs[i + j] : 0);
      limbs[i + j] = static_cast<Limb>(carry);
    }
    limbs[i + b.size_] = static_cast<Limb>(carry);
  }
  return {a.negative_ != b.negative_, limbs.data(), a.size_ + b.size_, a.place_ + b.place_};
}

// Only the limbs that reach the sum are multiplied, and carries wait until the end.
LongFloat LongFloat::dot(const LongComplex* a, bool a_imaginary, const LongComplex* b,
                         bool b_imaginary, std::size_t count) {
  std::int64_t top = Magnitude::kZeroExponent;
  for (std::size_t k = 0; k < count; ++k) {
    const LongFloat& x = a_imaginary ? a[k].im : a[k].re;
    const LongFloat& y = b_imaginary ? b[k].im : b[k].re;
    if (!x.is_zero() && !y.is_zero()) top = std::max(top, x.place_ + x.size_ + y.place_ + y.size_);
  }
  if (top == Magnitude::kZeroExponent) return {};
  const int length = current_bits / kLimbBits + 4;
  const std::int64_t low = top - length;
  std::array<std::vector<TwoLimbs>, 2> by_sign;
  by_sign.fill(std::vector<TwoLimbs>(length + 1));
  for (std::size_t k = 0; k < count; ++k) {
    const LongFloat& x = a_imaginary ? a[k].im : a[k].re;
    const LongFloat& y = b_imaginary ? b[k].im : b[k].re;
    const std::int64_t offset = x.place_ + y.place_ - low;
    if (x.is_zero() || y.is_zero() || offset + x.size_ + y.size_ < 2) continue;
    TwoLimbs* const sums = by_sign[x.negative_ != y.negative_ ? 1 : 0].data();
    const Limb* const xs = x.limbs();
    const Limb* const ys = y.limbs();
    for (auto sum = static_cast<int>(std::max<std::int64_t>(0, -offset));
         sum < x.size_ + y.size_ - 1; ++sum) {
      TwoLimbs lows = 0;
      TwoLimbs highs = 0;
      for (int i = std::max(0, sum - y.size_ + 1); i <= std::min(sum, x.size_ - 1); ++i) {
        const TwoLimbs product = static_cast<TwoLimbs>(xs[i]) * ys[sum - i];
        lows += static_cast<Limb>(product);
        highs += product >> kLimbBits;
      }
      sums[offset + sum] += lows;
      sums[offset + sum + 1] += highs;
    }
  }
  const auto carried = [&](const std::vector<TwoLimbs>& sums) {
    Scratch limbs;
    TwoLimbs carry = 0;
    for (int i = 0; i <= length; ++i, carry >>= kLimbBits)
      limbs[i] = static_cast<Limb>(carry += sums[i]);
    return LongFloat(false, limbs.data(), length + 1, low);
  };
  return carried(by_sign[0]) - carried(by_sign[1]);
}

LongComplex long_dot(const LongComplex* a, const LongComplex* b, std::size_t count) {
  const auto part = [&](bool a_imaginary, bool b_imaginary) {
    return LongFloat::dot(a, a_imaginary, b, b_imaginary, count);
  };
  return {part(false, false) - part(true, true), part(false, true) + part(true, false)};
}

// By Newton's iteration for 1 / b, which doubles the digits each time.
LongFloat operator/(const LongFloat& a, const LongFloat& b) {
  if (b.is_zero()) throw std::domain_error("division by zero");
  if (a.is_zero()) return {};
  LongFloat divisor = b;
  divisor.place_ = -b.size_;
  LongFloat inverse(DoubleDouble(1) / DoubleDouble(divisor));
  for (int bits = kDoubleDoubleBits - 4; bits < current_bits; bits *= 2) {
    inverse = inverse + inverse * (1.0 - divisor * inverse);
  }
  inverse.place_ -= b.place_ + b.size_;
  return a * inverse;
}

WithSlope WithSlope::operator+(const WithSlope& other) const {
  return {value + other.value, slope + other.slope};
}

WithSlope WithSlope::operator-(const WithSlope& other) const {
  return {value - other.value, slope - other.slope};
}

WithSlope WithSlope::operator*(const WithSlope& other) const {
  if (is_constant() && other.is_constant()) return {value * other.value};
  return {value * other.value, slope * other.value + value * other.slope};
}

WithSlope WithSlope::operator/(const WithSlope& other) const {
  const LongComplex ratio = quotient(value, other.value);
  if (is_constant() && other.is_constant()) return {ratio};
  return {ratio, quotient(slope - ratio * other.slope, other.value)};
}

void add_product(LongComplex& total, const LongComplex& a, const LongComplex& b) {
  total.re = total.re + a.re * b.re;
  if (!b.im.is_zero()) total.im = total.im + a.re * b.im;
  if (a.im.is_zero()) return;
  total.re = total.re - a.im * b.im;
  total.im = total.im + a.im * b.re;
}

// Halves z until Taylor's series is short, and squares the sum as often. Horner's rule runs on
// n! e^z, to divide only once.
LongComplex long_exp(const LongComplex& z) {
  const auto depth = static_cast<int>(std::sqrt(current_bits));
  const std::int64_t halvings = std::max<std::int64_t>(0, size_exponent(z) + 2 + depth);
  const LongComplex small = shifted(z, -halvings);
  LongComplex sum(1);
  LongFloat factorial = 1;
  for (int k = current_bits / depth + 1; k > 0; --k) {
    factorial = factorial * k;
    sum = sum * small + LongComplex(factorial);
  }
  sum = sum * (1.0 / factorial);
  for (std::int64_t i = 0; i < halvings; ++i) sum = sum * sum;
  return sum;
}

// Newton's iteration again: y + z e^-y - 1.
LongComplex long_log(const LongComplex& z) {
  const Scaled<ComplexDD> rough = scaled_of(z);
  LongComplex log(rough.log_size(), std::atan2(rough.mantissa.im.hi, rough.mantissa.re.hi));
  for (int bits = kDoubleBits - 12; bits < current_bits; bits *= 2) {
    log += z * long_exp(-log) - LongComplex(1);
  }
  return log;
}

}  // namespace matpfq
