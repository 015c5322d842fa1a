// One hypergeometric series, reduced to its simplest form with the same terms.
#ifndef MATPFQ_SERIES_SERIES_H
#define MATPFQ_SERIES_SERIES_H

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "jack/parameters.h"
#include "jack/shape.h"
#include "matrix/spectrum.h"

namespace matpfq {

// An extra factor on the term of a partition.
using Weight = std::function<Scaled<ComplexDD>(const std::vector<int>& parts)>;

struct Series {
  // Equal upper and lower parameters cancel, a scalar second argument moves into the first, and a
  // parameter within rounding of a zero of its Pochhammer symbol moves onto it.
  Series(Parameters given, Spectrum first, std::optional<Spectrum> second = std::nullopt,
         const std::optional<Shape>& within = std::nullopt);

  bool is(std::size_t p, std::size_t q) const {
    return parameters.upper.size() == p && parameters.lower.size() == q;
  }
  // The n of P_kappa(I_n). With one argument, zero eigenvalues do not count.
  int dim() const { return y ? x.dim() : x.rank(); }
  bool terminates() const { return shape.size() < kInfinity; }
  double radius() const { return x.radius() * (y ? y->radius() : 1); }
  bool is_real() const;
  // Whether there is a pole that only an upper parameter hides. Transformations fail there.
  bool hides_pole() const;
  // Whether every coefficient q_kappa is positive.
  bool has_positive_coefficients() const;
  bool has_positive_terms() const {
    return has_positive_coefficients() && x.is_nonnegative() && (!y || y->is_nonnegative());
  }

  Parameters parameters;
  Spectrum x;
  std::optional<Spectrum> y;
  Shape shape;      // the partitions whose terms are not zero
  bool restricted;  // by `within`
  Weight weight;
  std::optional<Shape> full_shape;  // set if `shape` has been narrowed to the terms that matter
};

// The first box, if any, at which the Pochhammer symbol of a parameter vanishes.
struct Box {
  int row;
  int column;
};

// `scale` is the size of the numbers that the parameter was computed from.
std::optional<Box> vanishing_box(const ComplexDD& parameter, DoubleDouble theta, int rows,
                                 double scale = 0);
ComplexDD snapped(const ComplexDD& parameter, DoubleDouble theta, int rows, double scale = 0);

// Why the series diverges; empty if it does not.
std::string divergence(const Series& series);

// Raises the error for a pole among the partitions up to `degree`. `given` names the parameter.
void check_poles(const Series& series, const Parameters& given, double degree);

}  // namespace matpfq

#endif
