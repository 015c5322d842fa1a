// The path of the dual integral, and polynomials that are orthonormal along it. With m = df and
// r = 1 + (m - 1) theta, its weight at the point w is
//   f(z) = e^z z^-r prod (1 + z / (w b_i))^-theta.
// The path goes round the origin, and then out along a ray that clears the branch points:
//   log(z / m) = size + (square + fourth t^2) t^2 + 2 (s - t)^2 + i angle t,
// where t = s / (1 + s^6)^(1/6). It is symmetric, so only s > 0 is held, at the trapezoid rule's
// nodes.
// Methods for the laws, "The dual integral".
#ifndef MATPFQ_LAWS_DUAL_CONTOUR_H
#define MATPFQ_LAWS_DUAL_CONTOUR_H

#include <array>
#include <vector>

#include "laws/core/ensemble.h"
#include "run/large_vector.h"

namespace matpfq {

// The size, the root of what the angle lacks of its limit, the square and the fourth.
using ContourShape = std::array<double, 4>;

struct DualProblem {
  const std::vector<Group>& b;
  double theta;
  int order;  // m
  Magnitude w;
};

// q_j = p_j(z) (f(z) dz / (2 pi i))^(1 / beta), for real polynomials p_j of degree j <= m.
struct ContourBasis {
  int nodes;
  double step;               // in s
  LargeVector<double> rows;  // for each j, the real parts and then the imaginary ones
  DoubleDouble log_norms;    // of the monic q_j below m, together
  // z q_j is a combination of the q_k. These are the sum of its coefficients of q_j itself, and
  // the last one's coefficient of q_m.
  double trace;
  double last_step;

  const double* real(int j) const { return &rows[2 * static_cast<std::size_t>(j) * nodes]; }
  const double* imaginary(int j) const { return real(j) + nodes; }
};

// The shape on which the integral cancels least.
ContourShape best_shape(const DualProblem& problem, Meter& meter);
double shape_work(const std::vector<Group>& b, double order);
// `nodes` is a multiple of kDenseMultiple.
ContourBasis contour_basis(const DualProblem& problem, const ContourShape& shape, int nodes,
                           Meter& meter);
double basis_work(const std::vector<Group>& b, double order, double nodes);

}  // namespace matpfq

#endif
