// At alpha = 1 the function is a determinant of classical ones (Khatri; Gross and Richards):
//   pFq(X, Y) = det f(x_i y_j) / (V(x) V(y) c_0 ... c_{n-1}),
// where f = sum c_k z^k has every parameter lowered by n - 1, and V is Vandermonde's determinant.
// Equal eigenvalues take derivatives, so one argument is the case Y = I. It is well conditioned
// where the series is hopeless; elsewhere long floats make up for it.
#ifndef MATPFQ_PFQ_DETERMINANT_DETERMINANT_H
#define MATPFQ_PFQ_DETERMINANT_DETERMINANT_H

#include "pfq/series/summation.h"

namespace matpfq {

// Why the series has no determinant, or null if it has one.
const char* determinant_obstacle(const Series& series);
Cost determinant_cost(const Series& series);
// The result has no terms by degree.
Sum by_determinant(const Series& series, Meter& meter);

}  // namespace matpfq

#endif
