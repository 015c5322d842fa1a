// The engines that give a series degree by degree, and how one is made.
#ifndef MATPFQ_PFQ_ENGINE_ENGINE_H
#define MATPFQ_PFQ_ENGINE_ENGINE_H

#include <memory>

#include "pfq/engine/workspace.h"
#include "pfq/series/summation.h"
#include "run/meter.h"

namespace matpfq {

enum class Method { automatic, identity, jack, recurrence, determinant };

struct EngineSetup {
  const Series& series;
  int last_degree;  // 0 if the sum is stopped by its tolerance
  int bits;         // beyond double-double, for the recurrences on labels and corners alone
  Workspace& workspace;
  Meter& meter;
};

const char* method_name(Method method);
std::unique_ptr<Engine> make_engine(Method method, const EngineSetup& setup);

// The first is for X = I; see multiples.h.
std::unique_ptr<Engine> make_identity_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_jack_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_recurrence_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_label_engine(const EngineSetup& setup);

// Builds EngineOf<T> for the scalar T that the setup calls for.
template <template <class> class EngineOf>
std::unique_ptr<Engine> make_for_scalar(const EngineSetup& setup, bool real) {
  if (setup.bits > kDoubleBits) {
    if (real) return std::make_unique<EngineOf<DoubleDouble>>(setup);
    return std::make_unique<EngineOf<ComplexDD>>(setup);
  }
  if (real) return std::make_unique<EngineOf<double>>(setup);
  return std::make_unique<EngineOf<Complex<double>>>(setup);
}

}  // namespace matpfq

#endif
