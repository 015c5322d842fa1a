// Collocation at Chebyshev points. The eigenvalues become weights at those points, and after that
// their number no longer appears.
// Methods for pFq, "The loop equations".
#ifndef MATPFQ_PFQ_LOOPS_GRID_H
#define MATPFQ_PFQ_LOOPS_GRID_H

#include <vector>

#include "pfq/loops/coordinate.h"
#include "run/meter.h"

namespace matpfq {

using Doubles = std::vector<double>;

// The eigenvalues on an interval.
class Measure {
 public:
  Measure(const Interval& interval, const std::vector<Mass>& masses, bool holds_zero, Meter& meter);

  const Interval& interval() const { return interval_; }
  // If so, only functions that vanish at v = 0 are summed, and each eigenvalue has the factor v. So
  // a sum over small eigenvalues keeps its relative accuracy.
  bool holds_zero() const { return holds_zero_; }
  // The sums of the first `count` Chebyshev polynomials, or more.
  const Doubles& moments(int count);
  // A Chebyshev series, at each eigenvalue.
  Doubles values_of(const Doubles& coefficients) const;

 private:
  Interval interval_;
  bool holds_zero_;
  Meter& meter_;
  Doubles places_;  // in [-1, 1], and padded to whole blocks
  Doubles weights_;
  Doubles moments_;
};

// Matrices are by rows, and apply to a function's values at the points.
struct Grid {
  // `count` is a multiple of 4.
  Grid(Measure& measure, int count, Simd simd);

  // Of the polynomial through `values`, and back.
  Doubles coefficients_of(const Doubles& values) const;
  Doubles values_of(const Doubles& coefficients) const;

  int size;
  Simd simd;
  Doubles z;
  Doubles rest;
  Doubles slope;         // dz / dv
  Doubles masses;        // the weights that stand for the eigenvalues
  Doubles integral;      // those that sum the integrals of G / r from 0 to each eigenvalue
  Doubles inverse_gaps;  // 1 / (z_column - z_row), and 0 on the diagonal
  Doubles first;         // d / dz
  Doubles second;
  Doubles interaction;  // sum_j x_j G[z, x_j]

 private:
  void differentiate(const Doubles& places, const Doubles& bends, double half_length);
  void integrate(const Doubles& tilted, double zero_place);
  double chebyshev(int degree, int point) const { return table_[degree * size + point]; }

  Doubles table_;
};

}  // namespace matpfq

#endif
