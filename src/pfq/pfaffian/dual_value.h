// The logarithm of 1F1(-m; c; -Y), of 2F1(-m, c + m + d; c; -Y), or of their limit 0F1(c; Y), for
// a positive Y and any m > 0, from the means at whole degrees.
// Methods for pFq, "The dual Pfaffian".
#ifndef MATPFQ_PFQ_PFAFFIAN_DUAL_VALUE_H
#define MATPFQ_PFQ_PFAFFIAN_DUAL_VALUE_H

#include <optional>
#include <vector>

#include "pfq/series/summation.h"

namespace matpfq {

struct PfaffianProblem {
  const Spectrum& x;  // the moduli of its eigenvalues are Y's
  int alpha;
  double m;  // infinite for 0F1
  double c;
  double margin;  // c - (n - 1) / alpha, which is positive
  std::optional<double> d;
  bool with_slopes;
  double tolerance;
};

struct PfaffianValue {
  Slope log;
  std::vector<Slope> in_y{};  // one for each eigenvalue, with its repeats
  Slope in_m{};
  Slope in_c{};
  Slope in_d{};
};

Cost dual_cost(const PfaffianProblem& problem);
PfaffianValue dual_value(const PfaffianProblem& problem, Meter& meter);

}  // namespace matpfq

#endif
