// Weighted sums of chi-squared variables, of which a Wishart matrix's trace is one.
// Methods for the laws, "Quadratic forms and likelihood ratios".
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

// Of the form plus sigma times a normal variable, over the divisor. That is not zero.
Distribution form_distribution(QuadraticForm form, double divisor, Meter& meter, double sigma = 0,
                               bool may_call_host = true);
Sampler form_sampler(QuadraticForm form, double divisor, Meter& meter, double sigma = 0);

}  // namespace matpfq

#endif
