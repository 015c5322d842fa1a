// The building blocks that users can call. Jack functions, and series in them, are the series of
// 0F0, whose own term is C_kappa(X) / |kappa|!, with a weight on each partition.
// Koev and Edelman (2006), sections 1 and 2.
#ifndef MATPFQ_PFQ_PLAN_BLOCKS_H
#define MATPFQ_PFQ_PLAN_BLOCKS_H

#include <vector>

#include "pfq/plan/evaluate.h"

namespace matpfq {

enum class Normalization : std::uint8_t { c, j, p };
// "C", "J" or "P". Another name is an error.
Normalization normalization_named(const std::string& name);

Result jack_function(const std::vector<int>& kappa, const Spectrum& x, DoubleDouble theta,
                     Normalization normalization, const Settings& settings);

// The sum of coefficient(kappa) C_kappa(X) over |kappa| <= degree.
Result jack_sum(const Weight& coefficient, const Spectrum& x, int degree, DoubleDouble theta,
                const Settings& settings);

// (a)_kappa, the product of a - i theta + j over the boxes (i, j).
Result pochhammer(const ComplexDD& a, const std::vector<int>& kappa, DoubleDouble theta,
                  Meter& meter);

// The least partition that holds every box, in these rows, at which a factor is zero.
std::vector<int> vanishing_boxes(const ComplexDD& a, DoubleDouble theta, int rows);

// The multivariate gamma function. A pole is an error.
Result multigamma(const ComplexDD& a, int dim, DoubleDouble theta, Meter& meter);

}  // namespace matpfq

#endif
