// What the core reports of one value.
#ifndef MATPFQ_SERIES_RESULT_H
#define MATPFQ_SERIES_RESULT_H

#include <vector>

#include "series/summation.h"
#include "series/transform.h"

namespace matpfq {

struct Result {
  Scaled<Complex<double>> value;
  double log_modulus;
  double error;  // estimated, relative
  int degree = 0;
  bool finished = true;  // false if a limit came before the tolerance
  bool double_double = false;
  const char* method = "";
  const char* transformation = "none";
  std::vector<Term> terms{};  // they add up to the value
};

Result result_of(const Sum& sum, const char* method, bool double_double);
// From the result of a form's series to that of the function.
Result with_factor(Result result, const Form& form);

}  // namespace matpfq

#endif
