// A distribution's parameters, as R passes them to both its functions and its sampler.
#ifndef MATPFQ_GLUE_DISTRIBUTION_H
#define MATPFQ_GLUE_DISTRIBUTION_H

#include "dist/family.h"
#include "glue.h"

namespace matpfq {

// The fields are `statistic` (from 0, in the order of Statistic), `sigma` (positive eigenvalues),
// `repeats` (of each), `df`, `error_df` and `beta`.
Model model_from(const Rcpp::List& fields);

}  // namespace matpfq

#endif
