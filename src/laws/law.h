// A continuous law on (0, infinity), in the units that suit its formula.
#ifndef MATPFQ_LAWS_LAW_H
#define MATPFQ_LAWS_LAW_H

#include <cstdint>

#include "numeric/scalar.h"

namespace matpfq {

// What a law is asked for at a point.
enum class Part : std::uint8_t { lower, upper, density };

// A probability or a density.
struct Estimate {
  double log;
  double error = 0;  // relative, of the value itself
};

constexpr Estimate kNothing{-kInfinity, 0};

struct Outline {
  double centre;  // somewhere in the body
  double spread;  // the body's rough width, relative to the centre
  double power;   // P(W < w) behaves like w^power at 0
};

class Law {
 public:
  explicit Law(Outline outline) : outline_(outline) {}
  virtual ~Law() = default;

  const Outline& outline() const { return outline_; }

  // A tail need only be accurate where it is the smaller one. A value whose logarithm is below
  // `floor` is of no interest, and may come back as nothing.
  virtual Estimate at(double w, Part part, double floor) = 0;

  // Whether this tail is a difference, so that its error is absolute.
  virtual bool is_difference(Part /*tail*/) const { return false; }
  // Moves on to double-double, if that is new and can help.
  bool refine() {
    if (refined_ || !(is_difference(Part::lower) || is_difference(Part::upper))) return false;
    forget();
    return refined_ = true;
  }
  bool is_refined() const { return refined_; }

 private:
  // Drops what was computed in double.
  virtual void forget() {}

  Outline outline_;
  bool refined_ = false;
};

}  // namespace matpfq

#endif
