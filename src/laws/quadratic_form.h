// Weighted sums of chi-squared variables, of which a Wishart matrix's trace is one.
#ifndef MATPFQ_LAWS_QUADRATIC_FORM_H
#define MATPFQ_LAWS_QUADRATIC_FORM_H

#include "laws/distribution.h"
#include "matrix/model.h"

namespace matpfq {

// Of the form, which is not empty, over the divisor.
Distribution make_distribution(QuadraticForm form, double divisor, Meter& meter);

}  // namespace matpfq

#endif
