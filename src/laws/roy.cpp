// The odds of Roy's largest root.
#include <utility>

#include "laws/noncentral_law.h"
#include "laws/stepped_law.h"

namespace matpfq {

// A half is added to the room, so that the edge stays finite.
std::unique_ptr<Law> make_roy_law(const Ensemble& hypothesis, DoubleDouble b, bool noncentral,
                                  Meter& meter) {
  const double room = (b - hypothesis.theta * (hypothesis.dim() - 1)).hi + 0.5;
  const Outline edge = edge_outline(hypothesis, 1, room);
  const Outline outline{edge.centre / room, edge.spread, edge.power};
  LawSystem system = roy_system(hypothesis, b);
  if (noncentral) return std::make_unique<NoncentralLaw>(outline, std::move(system), meter);
  return std::make_unique<SteppedLaw>(outline, std::move(system), meter);
}

}  // namespace matpfq
