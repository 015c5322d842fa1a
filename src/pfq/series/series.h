// One hypergeometric series, reduced to its simplest form with the same terms.
#ifndef MATPFQ_PFQ_SERIES_SERIES_H
#define MATPFQ_PFQ_SERIES_SERIES_H

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "matrix/spectrum.h"
#include "pfq/series/parameters.h"
#include "pfq/series/shape.h"

namespace matpfq {

// An extra factor on the term of a partition.
using Weight = std::function<Scaled<ComplexDD>(const std::vector<int>& parts)>;

// The derivatives that are wanted with a value: in the eigenvalues, or else in one direction.
struct Wanted {
  bool in_x = false;
  bool in_y = false;
  Direction direction{};

  bool in_eigenvalues() const { return in_x || in_y; }
  bool any() const { return in_eigenvalues() || direction.moves(); }
};

struct Series {
  // Eigenvalues that the function cannot tell apart merge, a scalar second argument moves into the
  // first, equal upper and lower parameters cancel, and a parameter within rounding of a zero of
  // its Pochhammer symbol moves onto it. For derivatives, only what holds nearby is done.
  Series(Parameters given, Spectrum first, std::optional<Spectrum> second = std::nullopt,
         const std::optional<Shape>& within = std::nullopt, Wanted derivatives = {});

  bool is(std::size_t p, std::size_t q) const {
    return parameters.upper.size() == p && parameters.lower.size() == q;
  }
  // q + 1 - p: the terms fall like k! to this power.
  int order() const {
    return static_cast<int>(parameters.lower.size() + 1) -
           static_cast<int>(parameters.upper.size());
  }
  int rank() const { return y ? std::min(x.rank(), y->rank()) : x.rank(); }
  // The n of P_kappa(I_n). With one argument, zero eigenvalues do not count.
  int dim() const { return y ? x.dim() : x.rank(); }
  bool terminates() const { return shape.size() < kInfinity; }
  double radius() const { return x.radius() * (y ? y->radius() : 1); }
  bool is_real() const;
  // Whether `holds` for every product of a nonzero eigenvalue of X and one of Y.
  template <class Predicate>
  bool all_products(const Predicate& holds) const {
    for (const Group& first : x.groups()) {
      if (!y && !holds(first.value)) return false;
      for (std::size_t j = 0; y && j < y->groups().size(); ++j) {
        if (!holds(first.value * y->groups()[j].value)) return false;
      }
    }
    return true;
  }
  // Whether no product is real and 1 or more, so that the function has a principal value.
  bool avoids_cut() const;
  // Whether there is one argument, which meets the cut at its end alone.
  bool reaches_one() const;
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
  Shape shape;                // the partitions whose terms are not zero
  bool restricted;            // by `within`
  bool is_reflected = false;  // by Kummer or Euler: its upper parameters move with the lower one
  Wanted wanted;
  Weight weight;
  std::optional<Shape> full_shape;  // set if `shape` has been narrowed to the terms that matter
};

// The multiple of the identity that `y` is, if it can move into `x`. A product beyond a double
// stays as two arguments, whose engine keeps exponents apart.
std::optional<ComplexDD> scalar_factor(const Spectrum& x, const Spectrum& y);

// The first box, if any, at which the Pochhammer symbol of a parameter vanishes.
// `scale` is the size of the numbers that the parameter was computed from.
std::optional<Box> vanishing_box(const ComplexDD& parameter, DoubleDouble theta, int rows,
                                 double scale = 0);
ComplexDD snapped(const ComplexDD& parameter, DoubleDouble theta, int rows, double scale = 0);

// With p = q + 1 and one argument, the function nears its value at an eigenvalue 1 like the
// distance to this power. It has no value there unless the power is positive.
double power_at_one(const Series& series);

// Why the series diverges; empty if it does not.
std::string divergence(const Series& series);

// Raises the error for a pole among the partitions up to `degree`. `given` names the parameter.
void check_poles(const Series& series, const std::vector<ComplexDD>& given, double degree);

}  // namespace matpfq

#endif
