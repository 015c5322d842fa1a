// Weighted sums of chi-squared variables, of which a Wishart matrix's trace is one.
#ifndef MATPFQ_LAWS_STATISTICS_QUADFORM_H
#define MATPFQ_LAWS_STATISTICS_QUADFORM_H

#include "laws/core/distribution.h"
#include "matrix/model.h"

namespace matpfq {

// Of the form, which is not empty, over the divisor.
Distribution make_distribution(QuadraticForm form, double divisor, Meter& meter);

}  // namespace matpfq

#endif
