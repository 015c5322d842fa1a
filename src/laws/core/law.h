// A continuous law on (0, infinity) or on the whole line, in the units that suit its formula.
#ifndef MATPFQ_LAWS_CORE_LAW_H
#define MATPFQ_LAWS_CORE_LAW_H

#include <cstdint>

#include "numeric/scaled.h"
#include "run/planner.h"

namespace matpfq {

// What a law is asked for at a point.
enum class Part : std::uint8_t { lower, upper, density };

// A probability or a density.
struct Estimate {
  double log;
  double error = 0;  // relative, of the value itself
};

constexpr Estimate kNothing{-kInfinity, 0};

// Whether an estimate has the `wanted` error, or is too small for its error to show. A floor lies
// at the rounding of what the caller could notice.
inline bool is_enough(const Estimate& estimate, double wanted, double floor) {
  constexpr double kMargin = 2;
  // A tail of 0.7 leaves its complement 2.3 times its relative error.
  wanted = std::min(wanted, 0.4 * kTrustedError);
  return estimate.error < wanted * log_allowance(estimate.log) ||
         estimate.log + estimate.error + std::log(estimate.error * kEpsilon<double> / wanted) <
             floor + kMargin;
}

// Far out, w times the density is the tail, up to a factor below e^kLogFlowFactor. So this bounds
// the logarithm of the density over the tail.
inline double log_flow_margin(const Magnitude& w) {
  constexpr double kLogFlowFactor = 40;
  return kLogFlowFactor - w.log_size();
}

// log(1 - e^x).
inline double log_complement(double x) {
  return x > -kLog2.hi ? std::log(-std::expm1(x)) : std::log1p(-std::exp(x));
}

// The other tail. One with no right digit is known to be below the noise that stands in for it, or
// this multiple of it.
constexpr double kMostError = 1e6;
inline Estimate complement(const Estimate& tail) {
  const double log = log_complement(tail.log);
  return {log, std::exp(tail.log - log) * std::min(tail.error, kMostError)};
}

// Makes that true of an estimate whose error is one of its logarithm.
inline Estimate without_digits(const Estimate& estimate) {
  const double log_most = std::min(0.0, estimate.log + estimate.error);
  return {std::max(estimate.log, log_most - std::log(kMostError)),
          std::expm1(std::min(2 * estimate.error, std::log(kMostError))) + estimate.error};
}

struct RoughShape {
  double centre;  // somewhere in the body
  double spread;  // the body's rough width, relative to the centre
  double power;   // P(W < w) behaves like w^power at 0
  // The body's width itself. A law on the whole line needs it, since its centre may be 0.
  double deviation = centre * spread;
  // The support. If it is bounded, the logarithm of the odds between its ends takes the place of
  // log w, for the spread too.
  double low = 0;
  double high = kInfinity;

  static RoughShape between(double low, double high, double centre, double deviation,
                            double power) {
    const double spread = deviation / (centre - low) + deviation / (high - centre);
    return {centre, std::min(1.0, spread), power, deviation, low, high};
  }

  bool is_bounded() const { return high < kInfinity; }
  double place_of(const Magnitude& w) const {
    if (!is_bounded()) return (w / Magnitude(centre)).log_size();
    return std::log((w.value() - low) / (centre - low)) -
           std::log((high - w.value()) / (high - centre));
  }
  Magnitude point_at(double place) const {
    if (!is_bounded()) return scaled_exp<double>(place) * centre;
    const double odds = std::exp(place) * (centre - low) / (high - centre);
    return Magnitude(odds < 1 ? low + (high - low) * odds / (1 + odds)
                              : high - (high - low) / (1 + odds));
  }
  // Of dw / dplace.
  double log_stretch(const Magnitude& w) const {
    if (!is_bounded()) return w.log_size();
    return std::log((w.value() - low) * ((high - w.value()) / (high - low)));
  }
};

class Law {
 public:
  explicit Law(RoughShape rough_shape) : rough_shape_(rough_shape) {}
  virtual ~Law() = default;

  const RoughShape& rough_shape() const { return rough_shape_; }

  // A tail need only be accurate where it is the smaller one. A value whose logarithm is below
  // `floor` is of no interest, and may come back as nothing.
  virtual Estimate at(const Magnitude& w, Part part, double floor) = 0;
  // The method that gave the last estimate.
  virtual const Route& route() const = 0;
  // Why that one loses digits, for a warning. Null if it does so only far out in a tail.
  virtual const char* weakness() const { return nullptr; }
  // Says about how many points it will be asked for.
  virtual void expect(double /*points*/) {}
  // Of a noncentral law, for the points that follow.
  virtual void set_noncentrality(double /*ncp*/) {}

 protected:
  void set_rough_shape(const RoughShape& rough_shape) { rough_shape_ = rough_shape; }

 private:
  RoughShape rough_shape_;
};

}  // namespace matpfq

#endif
