#include "pfq/engine/rising_precision.h"

#include <optional>
#include <stdexcept>
#include <utility>

#include "pfq/series/result.h"
#include "run/failure.h"

namespace matpfq {

namespace {

double relative_distance(const Sum& first, const Sum& second) {
  std::vector<Slope> slopes = first.slopes;
  add_distance(slopes, second.slopes, 1);
  return relative_error(slopes);
}

}  // namespace

Sum in_long_floats(const std::function<Sum()>& run, Meter& meter, int likely_bits) {
  constexpr int kLeastBits = 128;
  constexpr double kMargin = 1e4;  // for a shorter run that was lucky
  // Runs this close have right digits. Where the formula depends on the precision, the longer run
  // may be the worse one, so they must be close enough for either to keep the promise.
  constexpr double kRightDigits = 1e-3;
  constexpr double kBothRight = 1e-11;
  constexpr double kSpareShare = 1e-6;
  std::optional<Sum> last;
  double work_before = meter.job_work();
  for (int count = 0, before = 0, bits = std::max(kLeastBits, likely_bits); bits <= kMostBits;
       before = std::exchange(bits, likely_bits > 0 && ++count % 2 == 1 ? bits + 64 : 2 * bits)) {
    // Twice the bits take up to twice the terms.
    const double work = (meter.job_work() - work_before) * bits * operation_cost(false, bits);
    if (before > 0 && !meter.allows({work / before / operation_cost(false, before), 0})) break;
    work_before = meter.job_work();
    const Precision precision(bits);
    Sum sum;
    try {
      sum = run();
    } catch (const std::domain_error&) {
      continue;  // a divisor has rounded to zero
    }
    sum.bits = bits;
    Magnitude error = sum.value.size() * 1e300 + Magnitude::one();
    if (last) {
      error = (sum.value - last->value).size();
      const double agreement = sum.errs_in_proportion ? kRightDigits : kBothRight;
      const bool agrees = error < sum.value.size() * agreement;
      const bool is_sure = sum.errs_in_proportion || agrees;
      const Magnitude gain = is_sure ? Magnitude(kMargin, last->bits - bits) : Magnitude::one();
      // A slope is a ratio, which has right digits only once the value has.
      const bool has_slopes = agrees && relative_distance(sum, *last) < agreement;
      add_distance(sum.slopes, last->slopes, has_slopes ? gain.value() : 1);
      error = error * gain;
    }
    sum.rounding += error;
    last = std::move(sum);
    // Slopes may still cancel against those of a factor.
    const bool has_slopes = relative_error(last->slopes) < kEpsilon<double> * kSpareShare ||
                            last->value.is_zero() || overflows(last->slopes);
    if ((last->relative(last->rounding) < kEpsilon<double> && has_slopes) || !last->finished) break;
  }
  if (!last)
    throw Failure(Fault::too_large,
                  "The job is too large: it cancels by more digits than the limits allow.");
  return std::move(*last);
}

}  // namespace matpfq
