// Hastings and McLeod's solution of q'' = sq + 2q^3, which is Ai(s) far to the right, and the
// integrals of it that make Tracy and Widom's laws. Methods for the laws, "Tracy and Widom's laws".
#ifndef MATPFQ_LAWS_LIMIT_PAINLEVE_H
#define MATPFQ_LAWS_LIMIT_PAINLEVE_H

#include "numeric/double_double.h"

namespace matpfq {

// Each integral is from s on. The first two numbers are in units of e^log_unit, and the others in
// the square of that. The unit is 1 unless the squares are below the rounding of the first.
struct Transcendent {
  DoubleDouble q;
  DoubleDouble q_integral;
  DoubleDouble square_integral;
  DoubleDouble square_moment;  // of (x - s) q(x)^2
  double log_unit = 0;
};

Transcendent hastings_mcleod(double s);

}  // namespace matpfq

#endif
