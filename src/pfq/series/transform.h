// Other series with the same value, which cancel less or converge where the given one does not.
// Methods for pFq, "The value without `m`".
#ifndef MATPFQ_PFQ_SERIES_TRANSFORM_H
#define MATPFQ_PFQ_SERIES_TRANSFORM_H

#include <algorithm>
#include <vector>

#include "pfq/series/series.h"

namespace matpfq {

// e^log, with a relative error.
struct Factor {
  ComplexDD log{0};
  double error = 0;
  ComplexDD slope{0};  // of the logarithm, in the direction

  // Logarithms that cancel leave their rounding behind.
  Factor operator*(const Factor& other) const {
    const ComplexDD sum = log + other.log;
    const double larger = std::max(modulus(log), modulus(other.log));
    const double cancelled = modulus(sum) < larger / 2 ? 4 * kEpsilon<DoubleDouble> * larger : 0;
    return {sum, error + other.error + cancelled, slope + other.slope};
  }
};

// What a form does to each eigenvalue z of an argument. With u = sign z - before, its series has
// u - after, or if it bends u / (1 - pole u) - after, and its factor e^(linear z) (1 - pole
// u)^power. A shift is held fixed, since the identities hold for any.
struct Move {
  double sign = 1;
  ComplexDD before{0};
  ComplexDD linear{0};
  ComplexDD pole{0};
  ComplexDD power{0};
  bool bends = false;
  ComplexDD after{0};
};

// The function is the factor times the series.
struct Form {
  Series series;
  const char* name = "none";
  Factor factor{};
  Move x_move{};
  Move y_move{};
  bool is_closed = false;  // the series is just 1, or 0
};

// 1F1(a; c; X) = e^(tr X) 1F1(c - a; c; -X).
Form kummer(const Series& series);

// A series of one matrix with its relations by Kummer, Euler and Pfaff, which need not converge.
std::vector<Form> related_forms(const Series& series);

// The forms that converge, the most promising first.
// `closed_forms` allows those that need no engine.
std::vector<Form> convergent_forms(Series series, bool closed_forms);

// The form whose differential system is the most stable and has the fewest states. It need not
// converge.
Form form_to_continue(const Series& series);

}  // namespace matpfq

#endif
