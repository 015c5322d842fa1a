// What the core reports of one value.
#ifndef MATPFQ_SERIES_RESULT_H
#define MATPFQ_SERIES_RESULT_H

#include <vector>

#include "series/summation.h"
#include "series/transform.h"

namespace matpfq {

// The function is the factor times the sum.
struct FactoredSum {
  Sum sum;
  Factor factor{};
};

struct Result {
  Scaled<Complex<double>> value;
  DoubleDouble log_modulus;  // a factor may cancel most of it
  double error;              // estimated, relative
  int degree = 0;
  bool finished = true;  // false if a limit came before the tolerance
  int bits = kDoubleBits;
  const char* method = "";
  const char* transformation = "none";
  std::vector<Term> terms{};  // they add up to the value
};

Result result_of(const Sum& sum, const Factor& factor);

}  // namespace matpfq

#endif
