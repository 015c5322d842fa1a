// What the core reports of one value.
#ifndef MATPFQ_PFQ_SERIES_RESULT_H
#define MATPFQ_PFQ_SERIES_RESULT_H

#include <vector>

#include "pfq/series/summation.h"
#include "pfq/series/transform.h"
#include "run/failure.h"

namespace matpfq {

// The function is the factor times the sum.
struct FactoredSum {
  Sum sum;
  Factor factor{};
};

// Of an approximation, whose factor holds the logarithm: relative to that, or to 1.
double error_of_log(const FactoredSum& found);
inline bool has_two_digits(const FactoredSum& found) { return error_of_log(found) < 0.01; }

// In the units of the first one's sum. Their factors are real.
Magnitude distance_between(const FactoredSum& first, const FactoredSum& second);

// A sum with a larger error has hardly a digit, and says nothing of its logarithm either.
constexpr double kFewDigits = 1e-3;

struct Result {
  Scaled<Complex<double>> value;
  DoubleDouble log_modulus;  // a factor may cancel most of it
  double error;              // estimated, relative
  int degree = 0;
  bool finished = true;  // false if a limit came before the tolerance
  int bits = kDoubleBits;
  const char* method = "";
  const char* transformation = "none";
  const Route* route = &routes::kClosedForm;
  double work = 0;            // that was foreseen for it
  std::vector<Term> terms{};  // they add up to the value
  std::vector<Slope> slopes{};
  double slope_error = 0;         // relative to the largest
  bool is_approximation = false;  // as in a Sum

  double worst_error() const { return std::max(error, slope_error); }
};

Result result_of(const Sum& sum, const Factor& factor);
// The derivatives that `given` wants, from those of the form's series, by the chain rule. An
// argument that is not wanted has zeros.
std::vector<Slope> slopes_of(const Sum& sum, const Form& form, const Series& given);
// The largest error, relative to the largest entry or to `least`.
double relative_error(const std::vector<Slope>& slopes, double least = 0);
// Whether an entry is beyond a double, so that no more digits can help.
bool overflows(const std::vector<Slope>& slopes);
// The number of the group that is nearest to z.
std::size_t nearest_group(const Spectrum& x, const ComplexDD& z);

}  // namespace matpfq

#endif
