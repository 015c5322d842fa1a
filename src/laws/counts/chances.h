// The chances of where a white ensemble's eigenvalues lie, at a given precision and with errors.
// Methods for the laws, "The counts of eigenvalues".
#ifndef MATPFQ_LAWS_COUNTS_CHANCES_H
#define MATPFQ_LAWS_COUNTS_CHANCES_H

#include <memory>
#include <optional>
#include <vector>

#include "laws/counts/chance.h"
#include "laws/counts/white_ensemble.h"

namespace matpfq {

struct Event {
  enum class Kind : std::uint8_t {
    counts,   // each number of eigenvalues above `high`
    inside,   // all lie between the ends
    outside,  // not all do; but with a pin, all lie below it
  };

  Kind kind;
  std::optional<WidePoint> low;
  std::optional<WidePoint> high;
  // So many eigenvalues lie at the ends, the high one first. The chance is a density in their logs.
  int pins = 0;
  // How many such events will be added up. Their errors add up too, so each needs fewer runs.
  double terms = 1;
};

class Chances {
 public:
  Chances(const WhiteEnsemble& ensemble, Meter& meter);
  ~Chances();

  const WhiteEnsemble& ensemble() const { return ensemble_; }
  // One chance, or one for each count. `bits` is that of a double, a double-double or a long float.
  std::vector<Chance> of(const Event& event, int bits);

 private:
  struct Tables;

  WhiteEnsemble ensemble_;
  Meter& meter_;
  std::unique_ptr<Tables> tables_;
};

// A run in long floats is checked by one that is so much longer.
constexpr int kCheckingBits = 64;

}  // namespace matpfq

#endif
