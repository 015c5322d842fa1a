// The largest eigenvalue. In units of 1 / tr B it is a mixture of Gamma(na + k), since
//   P(W < x) = Gamma_n(r) / Gamma_n(a + r) det(xB)^a e^(-x tr B) 1F1(r; a + r; xB).
#ifndef MATPFQ_LAWS_LARGEST_MIXTURE_H
#define MATPFQ_LAWS_LARGEST_MIXTURE_H

#include <memory>

#include "laws/ensemble.h"
#include "laws/gamma_mixture.h"

namespace matpfq {

// The mixture refers to `ensemble`. Double-double is for a B other than I.
std::unique_ptr<GammaMixture> make_largest_mixture(const Ensemble& ensemble, bool double_double,
                                                   Meter& meter);

}  // namespace matpfq

#endif
