// A variable v in which the solution is smooth: its steps are those of z, over the distance to the
// nearest singular point. It is 0 at z = `origin`.
// Methods for pFq, "The loop equations".
#ifndef MATPFQ_PFQ_LOOPS_COORDINATE_H
#define MATPFQ_PFQ_LOOPS_COORDINATE_H

#include "pfq/loops/equation.h"

namespace matpfq {

// y = up (e^v - 1) + down (1 - e^-v), where y is z - origin or, if it `bends`, z / (1 - z).
class Coordinate {
 public:
  // Each is about a singular point of the equation.
  static Coordinate about(std::complex<double> singular, bool is_gauss, bool bends);
  static Coordinate about_one() { return about(1, true, false); }
  static Coordinate about_zero(double origin);

  struct Point {
    Site site;
    double slope;  // dz / dv
    double bend;   // its derivative
  };

  Point point(double v) const;
  double of(const Site& site) const;
  bool is_singular_below() const { return up_ > down_; }

 private:
  double up_ = 0;
  double down_ = 0;
  double origin_ = 0;
  bool is_gauss_ = false;
  bool bends_ = false;
};

struct Interval {
  Coordinate coordinate;
  double low;  // in v
  double high;

  double length() const { return high - low; }
};

// One that holds 0 and both sites, in the coordinate that suits both equations.
Interval interval_for(const LoopEquation& bare, const LoopEquation& shifted, const Site& low,
                      const Site& high);

}  // namespace matpfq

#endif
