// A law from its generating function M(t) = E e^(tW). The density is an integral of M(t) e^(-tw),
// and a tail one of the same over t, up a contour through the saddle point. There the integrand
// does not cancel, so both tails keep their relative accuracy, at a cost that does not depend on
// the point.
// Methods for the laws, "Quadratic forms and likelihood ratios".
#ifndef MATPFQ_LAWS_INVERSION_INVERTED_LAW_H
#define MATPFQ_LAWS_INVERSION_INVERTED_LAW_H

#include <complex>
#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "laws/core/law.h"

namespace matpfq {

// Where a contour crosses the real line. Its gap to the nearest singular point on that side may be
// far below the rounding of t.
struct Apex {
  double t;
  double gap;
};

class Transform {
 public:
  struct Slope {
    double value;  // of log M
    double gross;  // the sum of its terms' sizes
  };
  struct Ratio {
    std::complex<double> log;
    double error = 0;  // relative, beyond the rounding that the slope's terms imply
  };

  // A step up from the real line, relative to the nearest pole, whose square is below rounding.
  static constexpr double kSlopeStep = 1e-8;

  virtual ~Transform() = default;

  // From its derivatives at 0, for a positive law with an edge.
  RoughShape rough_shape(double power);
  virtual bool is_two_sided() const { return edge(-1) < kInfinity; }

  // The distance to the nearest singular point above 0 (side 1) or below it; infinite if none.
  virtual double edge(int side) const = 0;
  // On a side without one, the logarithm of a tail that is too far out for a contour.
  virtual std::optional<double> far_log(double /*w*/) const { return std::nullopt; }
  virtual Slope move_to(const Apex& apex) = 0;
  // log M at the apex, and M(t + offset) / M(t) for an offset above the real line.
  virtual double log_value() = 0;
  virtual Ratio ratio(std::complex<double> offset) = 0;
  // It may have a factor for the integrand at w, through t, that leaves the integral as it is, and
  // makes it fall faster or cancel less.
  virtual bool has_factor(double /*w*/, double /*t*/) const { return false; }
  virtual std::complex<double> factor(std::complex<double> /*offset*/, double /*w*/,
                                      bool /*is_tail*/) {
    return 1;
  }
};

// Below the range of a double, a law on (0, infinity) is its power of w to all digits.
class LawInRange : public Law {
 public:
  explicit LawInRange(RoughShape rough_shape, bool two_sided = false)
      : Law(rough_shape), two_sided_(two_sided) {}

  Estimate at(const Magnitude& w, Part part, double floor) final;

 protected:
  bool is_two_sided() const { return two_sided_; }

 private:
  virtual Estimate in_range(double w, Part part) = 0;

  bool two_sided_;
};

class InvertedLaw final : public LawInRange {
 public:
  InvertedLaw(RoughShape rough_shape, std::unique_ptr<Transform> transform);

  const Route& route() const override { return routes::kInversion; }

 private:
  struct Node {
    std::complex<double> offset;
    std::complex<double> direction;
    Transform::Ratio ratio;
  };
  // The hyperbola t + width (bend (cosh u - 1) + i sinh u). It also serves the points near `point`.
  struct Contour {
    double point;
    Apex apex;
    double width;
    double log_value;
    double gross_slope;
    double bend = 0;
    double own_error = 0;
    std::vector<std::vector<Node>> rounds{};  // the nodes that each halving of the step adds
  };
  struct Sum {
    double value;
    double error;  // in the same units
    double size;
    bool has_factor;
  };

  Estimate in_range(double w, Part part) override;
  Estimate from_side(double w, int side, bool is_tail);
  Contour contour_for(double w, int side);
  Estimate integrate(Contour& contour, double w, bool is_tail);
  bool add_round(Contour& contour, std::size_t round, double w, bool is_tail, Sum& sum);
  Transform::Slope move_to(const Apex& apex);
  void return_to(const Apex& apex);

  std::unique_ptr<Transform> transform_;
  Apex apex_{kNaN, kNaN};  // the transform's
  std::deque<Contour> contours_;
};

}  // namespace matpfq

#endif
