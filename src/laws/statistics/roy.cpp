// The odds of Roy's largest root.
#include <utility>

#include "laws/noncentral/noncentral_law.h"
#include "laws/stepped/stepped_law.h"

namespace matpfq {

// A half is added to the room, so that the edge stays finite.
std::unique_ptr<Law> make_roy_law(const Ensemble& hypothesis, DoubleDouble b, bool noncentral,
                                  Meter& meter) {
  const double room = (b - hypothesis.theta * (hypothesis.dim() - 1)).hi + 0.5;
  const auto steps_of = [room, b](const Ensemble& one) {
    const Outline edge = edge_outline(one, 1, room);
    return Steps{{edge.centre / room, edge.spread, edge.power}, roy_system(one, b)};
  };
  if (noncentral) return std::make_unique<NoncentralLaw>(hypothesis, steps_of, meter);
  Steps steps = steps_of(hypothesis);
  return std::make_unique<SteppedLaw>(steps.outline, std::move(steps.system), meter);
}

}  // namespace matpfq
