// Adds up an engine's degrees, decides when to stop, and estimates the error.
#ifndef MATPFQ_SERIES_SUMMATION_H
#define MATPFQ_SERIES_SUMMATION_H

#include <optional>
#include <vector>

#include "run/meter.h"
#include "series/series.h"

namespace matpfq {

struct DegreeSum {
  Scaled<ComplexDD> value = Scaled<ComplexDD>::zero();
  Magnitude size =
      Magnitude::zero();  // |T_k|, or the sum of its terms' moduli where those are known
  Magnitude noise = Magnitude::zero();    // rounding error measured beyond what `size` accounts for
  Magnitude skipped = Magnitude::zero();  // a bound on the terms that were left out
};

// Gives T_1, T_2, ...: the sum of a series' terms over the partitions of each degree.
class Engine {
 public:
  virtual ~Engine() = default;

  // Degrees come in order, from 1. Terms that add up to less than `negligible` may be left out.
  virtual DegreeSum next(int degree, const Magnitude& negligible) = 0;
  // The number of successive sizes that show how the series decays.
  virtual int window() const { return 1; }
  virtual double bytes() const = 0;
  // The sum so far, from an engine whose terms cancel by more than double-double holds.
  virtual std::optional<Scaled<ComplexDD>> total() const { return std::nullopt; }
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
  std::vector<Term> terms;

  // The absolute error stands in where the sum is exactly zero.
  double relative(const Magnitude& error) const {
    return (value.is_zero() ? error : error / value.size()).value();
  }
};

// How far a series is foreseen to go.
struct Degrees {
  double rising = 0;  // terms that matter may still rise up to this degree, however small they are
  double least = 0;   // about the degree that gives six digits
  double likely = 0;  // about the degree that meets the tolerance
};

struct Goal {
  const Degrees* forecast;  // null to sum to the last degree
  int last_degree;
  double tolerance;
  bool keep_terms;
};

// The relative rounding error of a term of this degree that involves no subtraction. Rounding an
// eigenvalue or a coefficient once shows up k times.
inline Magnitude term_error(int degree, int bits) { return Magnitude(2 + 0.5 * degree, -bits); }

// The sum of the first term alone, which needs no engine.
Sum degree_zero(const Series& series, bool keep_terms);
Sum sum_series(const Series& series, Engine& engine, int bits, const Goal& goal, Meter& meter);

}  // namespace matpfq

#endif
