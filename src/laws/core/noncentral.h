// A Wishart matrix with a spherical covariance and a noncentrality, alone or beside an error
// matrix. Methods for the laws, "Systems on three classes".
#ifndef MATPFQ_LAWS_CORE_NONCENTRAL_H
#define MATPFQ_LAWS_CORE_NONCENTRAL_H

#include <string>
#include <vector>

#include "laws/core/extreme.h"
#include "matrix/pooling.h"

namespace matpfq {

struct Noncentral {
  // `eigenvalues` are those of Omega, as the user gives them.
  Noncentral(ExtremeProblem central, const Spectrum& eigenvalues);

  int dim() const { return null.ensemble.dim(); }
  DoubleDouble theta() const { return null.ensemble.theta; }
  DoubleDouble a() const { return null.ensemble.a; }
  DoubleDouble b() const { return null.b.value_or(0); }
  double largest() const { return omega.empty() ? 0 : omega[0].value; }
  int rank() const;
  DoubleDouble trace() const;
  // Of f(omega_i), over all `dim` sites.
  template <class Function>
  double sum(const Function& f) const {
    double total = (dim() - rank()) * f(0.0);
    for (const auto& [value, count] : omega) total += count * f(value);
    return total;
  }

  // With at most so many distinct omega, which keep the first power sums of 1 / (omega - pole).
  Noncentral pooled(int groups, double pole, Meter& meter) const;
  // On a trace or a determinant, an omega acts roughly through log(1 + omega / (a + b)).
  double trace_pole() const { return -((a() + b()).hi + largest() / 2); }
  Spectrum spectrum() const;
  // The things that make a job large, for a refusal.
  std::string description() const;

  ExtremeProblem null;
  std::vector<Tie> omega;  // theta times the nonzero eigenvalues, the largest first
};

}  // namespace matpfq

#endif
