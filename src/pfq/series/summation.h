// Adds up an engine's degrees, decides when to stop, and estimates the error.
// Methods for pFq, "The value without `m`".
#ifndef MATPFQ_PFQ_SERIES_SUMMATION_H
#define MATPFQ_PFQ_SERIES_SUMMATION_H

#include <optional>
#include <vector>

#include "pfq/series/series.h"
#include "run/meter.h"

namespace matpfq {

struct DegreeSum {
  Scaled<ComplexDD> value = Scaled<ComplexDD>::zero();
  Magnitude size =
      Magnitude::zero();  // |T_k|, or the sum of its terms' moduli where those are known
  Magnitude noise = Magnitude::zero();    // rounding error measured beyond what `size` accounts for
  Magnitude skipped = Magnitude::zero();  // a bound on the terms that were left out
};

// A derivative of a sum so far, and its rounding error. There is one for each group of X and then
// of Y, in one of its eigenvalues, or else one in the direction.
struct SlopeSum {
  Scaled<ComplexDD> value = Scaled<ComplexDD>::zero();
  Magnitude error = Magnitude::zero();
};

// The same for the logarithm, with all of its absolute error.
struct Slope {
  ComplexDD value{0};
  double error = 0;
};

// Gives T_1, T_2, ...: the sum of a series' terms over the partitions of each degree.
class TermSource {
 public:
  virtual ~TermSource() = default;

  // Degrees come in order, from 1. Terms that add up to less than `negligible` may be left out.
  virtual DegreeSum next(int degree, const Magnitude& negligible) = 0;
  // The number of successive sizes that show how the series decays.
  virtual int window() const { return 1; }
  // Whether a size is the sum of the partitions' moduli.
  virtual bool knows_moduli() const { return false; }
  virtual double bytes() const = 0;
  virtual bool errs_in_proportion() const { return true; }
  // The sum so far, from an engine whose terms cancel by more than double-double holds.
  virtual std::optional<Scaled<ComplexDD>> total() const { return std::nullopt; }
  // If the series wants them. In a direction, a degree's size includes that of its derivative.
  virtual std::vector<SlopeSum> slopes() const { return {}; }
};

using Term = Scaled<Complex<double>>;

struct Sum {
  Scaled<ComplexDD> value = Scaled<ComplexDD>::one();
  Magnitude rounding = Magnitude::zero();    // absolute errors
  Magnitude noise = Magnitude::zero();       // the part of that which a recurrence measured
  Magnitude truncation = Magnitude::zero();  // the tail, and the terms that were skipped
  int degree = 0;
  int bits = kDoubleBits;
  bool finished = true;  // false if a limit came first
  // To its precision, even with no right digit. Then a run measures the error of a longer one,
  // however poor it is itself.
  bool errs_in_proportion = true;
  bool is_approximation = false;  // of the logarithm: the errors are its own, however large
  std::vector<Term> terms;
  std::vector<Slope> slopes;  // none stands for zeros

  // The absolute error stands in where the sum is exactly zero.
  double relative(const Magnitude& error) const {
    return (value.is_zero() ? error : error / value.size()).value();
  }
};

// How far a series is foreseen to go.
struct Degrees {
  double rising = 0;  // terms that matter may still rise up to this degree, however small they are
  double masked = 0;  // the same where a degree's partitions, which may cancel, show only as a sum
  double least = 0;   // about the degree that gives six digits
  double likely = 0;  // about the degree that meets the tolerance
};

struct Goal {
  const Degrees* forecast;  // null to sum to the last degree
  int last_degree;
  double tolerance;
  bool keep_terms;
};

// The work of one degree beyond its engine's.
inline double degree_work(const Series& series) { return series.wanted.any() ? 250 : 40; }

// The relative rounding error of a term of this degree that involves no subtraction. Rounding an
// eigenvalue or a coefficient once shows up k times.
inline Magnitude term_error(int degree, int bits) { return Magnitude(2 + 0.5 * degree, -bits); }

// Those of the logarithm of `value`, which has this relative error.
std::vector<Slope> log_slopes(const std::vector<SlopeSum>& sums, const Scaled<ComplexDD>& value,
                              double error);
// Adds `multiple` times the distance between two runs' slopes to the first's errors.
void add_distance(std::vector<Slope>& slopes, const std::vector<Slope>& others, double multiple);

// The sum of the first term alone, which needs no engine.
Sum degree_zero(const Series& series, bool keep_terms);
Sum sum_series(const Series& series, TermSource& engine, int bits, const Goal& goal, Meter& meter);

}  // namespace matpfq

#endif
