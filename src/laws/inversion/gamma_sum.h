// Weighted sums of chi-squared variables, of which a Wishart matrix's trace is one.
#ifndef MATPFQ_LAWS_INVERSION_GAMMA_SUM_H
#define MATPFQ_LAWS_INVERSION_GAMMA_SUM_H

#include <vector>

#include "laws/core/family.h"

namespace matpfq {

// A term of a sum of independent variables.
struct ChiSquare {
  double weight;  // not zero
  double df;
  double ncp;
};
using QuadraticForm = std::vector<ChiSquare>;

// Of the form, which is not empty, over the divisor.
Distribution form_distribution(QuadraticForm form, double divisor, Meter& meter);
Sampler form_sampler(QuadraticForm form, double divisor, Meter& meter);

}  // namespace matpfq

#endif
