// For a whole df = m, the chance that the largest eigenvalue is below w is an integral over m
// points of a contour, of prod f(z_k) |Vandermonde(z)|^beta. Sigma enters only through f. For
// beta = 2 the integral is a determinant of order m, and for beta = 1 de Bruijn's Pfaffian.
// Methods for the laws, "The dual integral".
#ifndef MATPFQ_LAWS_DUAL_DUAL_INTEGRAL_H
#define MATPFQ_LAWS_DUAL_DUAL_INTEGRAL_H

#include "laws/dual/contour.h"

namespace matpfq {

struct DualValue {
  double log;
  double slope;  // in log w
};

DualValue dual_integral(const DualProblem& problem, const ContourShape& shape, int nodes,
                        Meter& meter);
Cost dual_cost(const Ensemble& ensemble, double order, double nodes);

}  // namespace matpfq

#endif
