// The factor e^(-tr Omega) 1F1(a + b; a + b + s; Omega) of the moments of Wilks' lambda, at a
// complex s. Its margin is the least of the a + b + s - i theta.
// Methods for the laws, "Quadratic forms and likelihood ratios".
#ifndef MATPFQ_LAWS_WILKS_WILKS_MIXTURE_H
#define MATPFQ_LAWS_WILKS_WILKS_MIXTURE_H

#include <complex>
#include <memory>

#include "laws/core/noncentral.h"

namespace matpfq {

class WilksMixture {
 public:
  struct Value {
    DoubleDouble log_size;
    double angle;
    double error;
  };

  explicit WilksMixture(const Noncentral& problem, Meter& meter)
      : problem_(problem), meter_(meter) {}
  virtual ~WilksMixture() = default;

  // A step in s from a real margin. This one is rough: each omega counts as so much more a in a row
  // of its own.
  virtual Value at(DoubleDouble margin, std::complex<double> step);

 protected:
  double null_margin() const { return problem_.a().hi + problem_.null.outer_power(); }

  const Noncentral& problem_;
  Meter& meter_;
};

// Each refers to the problem. The cost is that of the values that one point takes.
struct MixtureWay {
  const Route& route;
  Cost (*cost)(const Noncentral& problem);
  std::unique_ptr<WilksMixture> (*make)(const Noncentral& problem, Meter& meter);
};
// By the recurrence on minors, at each s.
extern const MixtureWay kSummedMixture;
// By any route of pFq at some real s, and a Chebyshev series through those.
extern const MixtureWay kFittedMixture;

}  // namespace matpfq

#endif
