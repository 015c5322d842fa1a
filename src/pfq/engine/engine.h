// The engines that give a series degree by degree, and how one is made.
#ifndef MATPFQ_PFQ_ENGINE_ENGINE_H
#define MATPFQ_PFQ_ENGINE_ENGINE_H

#include <memory>

#include "pfq/engine/workspace.h"
#include "pfq/series/summation.h"
#include "run/meter.h"

namespace matpfq {

enum class Method { automatic, identity, jack, recurrence, determinant };

struct TermSetup {
  const Series& series;
  int last_degree;  // 0 if the sum is stopped by its tolerance
  int bits;         // beyond double-double, for the recurrences on labels and corners alone
  Workspace& workspace;
  Meter& meter;
};

const char* method_name(Method method);
std::unique_ptr<TermSource> make_engine(Method method, const TermSetup& setup);

// The first is for X = I; see multiples.h.
std::unique_ptr<TermSource> make_identity_terms(const TermSetup& setup);
std::unique_ptr<TermSource> make_jack_terms(const TermSetup& setup);
std::unique_ptr<TermSource> make_recurrence_terms(const TermSetup& setup);
std::unique_ptr<TermSource> make_label_terms(const TermSetup& setup);

// Builds TermsOf<T> for the scalar T that the setup calls for.
template <template <class> class TermsOf>
std::unique_ptr<TermSource> make_for_scalar(const TermSetup& setup, bool real) {
  if (setup.bits > kDoubleBits) {
    if (real) return std::make_unique<TermsOf<DoubleDouble>>(setup);
    return std::make_unique<TermsOf<ComplexDD>>(setup);
  }
  if (real) return std::make_unique<TermsOf<double>>(setup);
  return std::make_unique<TermsOf<Complex<double>>>(setup);
}

}  // namespace matpfq

#endif
