// An engine gives T_1, T_2, ...: the sum of a series' terms over the partitions of each degree.
#ifndef MATPFQ_SERIES_ENGINE_H
#define MATPFQ_SERIES_ENGINE_H

#include <memory>

#include "run/meter.h"
#include "series/series.h"
#include "series/workspace.h"

namespace matpfq {

enum class Method { automatic, identity, jack, recurrence };

struct DegreeSum {
  Scaled<Exact> value = Scaled<Exact>::zero();
  Size size = Size::zero();     // |T_k|, or the sum of its terms' moduli where those are known
  Size noise = Size::zero();    // rounding error measured beyond what `size` accounts for
  Size skipped = Size::zero();  // a bound on the terms that were left out
};

class Engine {
 public:
  virtual ~Engine() = default;

  // Degrees come in order, from 1. Terms that add up to less than `negligible` may be left out.
  virtual DegreeSum next(int degree, const Size& negligible) = 0;
  // The number of successive sizes that show how the series decays.
  virtual int window() const { return 1; }
  virtual double bytes() const = 0;
};

struct EngineSetup {
  const Series& series;
  int last_degree;  // 0 if the sum is stopped by its tolerance
  bool double_double;
  Workspace& workspace;
  Meter& meter;
};

// The first is for X = I; see multiples.h.
std::unique_ptr<Engine> make_identity_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_jack_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_recurrence_engine(const EngineSetup& setup);

// Builds EngineOf<T> for the scalar T that the setup calls for.
template <template <class> class EngineOf>
std::unique_ptr<Engine> make_for_scalar(const EngineSetup& setup, bool real) {
  if (setup.double_double) {
    if (real) return std::make_unique<EngineOf<DoubleDouble>>(setup);
    return std::make_unique<EngineOf<Exact>>(setup);
  }
  if (real) return std::make_unique<EngineOf<double>>(setup);
  return std::make_unique<EngineOf<Complex<double>>>(setup);
}

}  // namespace matpfq

#endif
