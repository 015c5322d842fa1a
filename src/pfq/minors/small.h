// 0F1 and 1F1 of up to four real eigenvalues, where a form has positive terms. This is the minor
// recurrence on all subsets, written out at compile time, with the elements of a batch in the
// lanes of a vector. It needs no forecast and no memory, and gives the gradient too.
#ifndef MATPFQ_PFQ_MINORS_SMALL_H
#define MATPFQ_PFQ_MINORS_SMALL_H

#include <array>
#include <optional>

#include "numeric/dispatch.h"
#include "pfq/series/parameters.h"
#include "pfq/series/result.h"

namespace matpfq {

constexpr int kSmallDim = 4;
// The elements that one call takes.
constexpr int kSmallRun = 4;

struct SmallSum {
  bool is_done = false;  // if not, the element is left to the other engines
  double rest = 0;       // the sum is 1 + rest, or rest 2^halvings
  int halvings = 0;
  DoubleDouble log_factor = 0;
  double error = 0;
  std::array<double, kSmallDim> gradient{};  // of the logarithm
  double gradient_error = 0;                 // relative to the largest entry

  Result result() const;
};

class SmallEngine {
 public:
  // None if the parameters do not suit it.
  static std::optional<SmallEngine> make(const Parameters& parameters, int dim, double tolerance);

  // `x` holds the eigenvalues of `count` elements, one after another. No result depends on the
  // others.
  void sum(const double* x, int count, SmallSum* sums, Simd simd) const;

 private:
  template <int Lanes>
  struct Arguments;
  // The sums in the lanes of one vector, on the states up to level Top.
  template <int Dim, int Top, int Lanes>
  class Run;

  SmallEngine() = default;
  bool is_above(double parameter) const;
  template <int Lanes>
  bool choose_form(const double* x, int lane, Arguments<Lanes>& arguments, SmallSum& sum) const;

  int dim_ = 0;
  bool has_upper_ = false;
  bool has_one_row_ = false;  // a is theta
  bool is_bingham_ = false;   // and c is n theta
  double a_ = 0;
  double c_ = 0;
  double theta_ = 0;
  double tolerance_ = 0;
};

}  // namespace matpfq

#endif
