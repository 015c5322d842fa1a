// The monotone function w of the user's x in which a law is written.
#ifndef MATPFQ_LAWS_CORE_VARIABLE_H
#define MATPFQ_LAWS_CORE_VARIABLE_H

#include <cstdint>

#include "laws/core/law.h"

namespace matpfq {

class Variable {
 public:
  // w = rate x, on one side of 0 or on both. A negative rate stands for a negative x.
  static Variable multiple(Magnitude rate) { return {Kind::multiple, rate, 0}; }
  static Variable two_sided(Magnitude rate) { return {Kind::two_sided, rate, 0}; }
  // w = rate x / (1 - x), and w = -log x. The mass within h of the x at which w is infinite behaves
  // like h^far_power.
  static Variable odds(Magnitude rate, double far_power) { return {Kind::odds, rate, far_power}; }
  static Variable minus_log(double far_power) {
    return {Kind::minus_log, Magnitude::one(), far_power};
  }
  // w = x.
  static Variable between(double low, double high, double far_power) {
    return {Kind::between, Magnitude::one(), far_power, low, high};
  }
  // w = x - 1.
  static Variable above_one() { return {Kind::excess, Magnitude::one(), 0, 1}; }
  // w = x, where the law itself answers at every point, even an infinite one.
  static Variable endless() { return {Kind::between, Magnitude::one(), 1, kNaN, kNaN}; }

  bool is_two_sided() const { return kind_ == Kind::two_sided; }
  bool is_falling() const { return kind_ == Kind::minus_log || rate_.mantissa < 0; }
  // The ends of the support.
  double lowest() const { return is_two_sided() || rate_.mantissa < 0 ? -kInfinity : low_; }
  double highest() const { return far_power_ > 0 ? high_ : rate_.mantissa < 0 ? 0 : kInfinity; }
  // The x at which w is 0.
  double origin() const { return kind_ == Kind::minus_log ? 1 : low_; }
  double far_power() const { return far_power_; }

  Magnitude to_law(double x) const {
    if (kind_ == Kind::minus_log) return Magnitude(-std::log(x));
    if (kind_ == Kind::excess) return Magnitude(x - 1);
    return kind_ == Kind::odds ? rate_ * x / Magnitude(1 - x) : rate_ * x;
  }
  double from_law(const Magnitude& w) const {
    if (kind_ == Kind::minus_log) return std::exp(-w.value());
    if (kind_ == Kind::excess) return 1 + w.value();
    return (w / (kind_ == Kind::odds ? rate_ + w : rate_)).value();
  }
  // Of |dw / dx|.
  double log_slope(const Magnitude& w) const {
    if (kind_ == Kind::minus_log) return w.value();
    return rate_.log_size() +
           (kind_ == Kind::odds ? 2 * (Magnitude::one() + w / rate_).log_size() : 0);
  }

  // The relative error of x for one of w, if that is more.
  double error_factor(const Magnitude& w) const {
    return kind_ == Kind::minus_log ? std::max(1.0, w.value()) : 1;
  }

  // Points that stand for the two ends. Towards x = 0, a law of -log x nears its power like another
  // power, which is small only if beta is.
  static Magnitude near_end(const RoughShape& rough_shape) {
    return Magnitude(rough_shape.centre, -kEndExponent);
  }
  Magnitude far_end(const RoughShape& rough_shape) const {
    if (kind_ == Kind::between) return Magnitude(high_);
    return kind_ == Kind::odds
               ? Magnitude(rough_shape.centre, kEndExponent)
               : Magnitude(rough_shape.centre + kEndExponent * rough_shape.deviation);
  }

 private:
  enum class Kind : std::uint8_t { multiple, two_sided, odds, minus_log, between, excess };
  static constexpr std::int64_t kEndExponent = 4096;

  Variable(Kind kind, Magnitude rate, double far_power, double low = 0, double high = 1)
      : kind_(kind), rate_(rate), far_power_(far_power), low_(low), high_(high) {}

  Kind kind_;
  Magnitude rate_;
  double far_power_;
  double low_;
  double high_;
};

}  // namespace matpfq

#endif
