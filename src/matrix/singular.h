// One singular value. LAPACK would find them all, at a cost one power of the dimension
// higher, and could not be interrupted.
// Golub and Van Loan (2013), sections 8.4 and 10.4.
#ifndef MATPFQ_MATRIX_SINGULAR_H
#define MATPFQ_MATRIX_SINGULAR_H

#include <functional>
#include <vector>

#include "run/meter.h"

namespace matpfq {

// The k-th largest of the bidiagonal matrix whose diagonal and off-diagonal `entries` come in turn,
// to relative accuracy.
double bidiagonal_singular_value(std::vector<double> entries, int k, Meter& meter);

// Multiplies a vector by a real matrix or by its transpose, in place.
using Product = std::function<void(std::vector<double>& vector, bool is_transposed)>;

// Infinite if the products overflow.
double largest_singular_value(const Product& product, std::size_t columns, Meter& meter);

}  // namespace matpfq

#endif
