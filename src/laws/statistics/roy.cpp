// The odds of Roy's largest root.
#include <utility>

#include "laws/noncentral/noncentral_law.h"
#include "laws/stepped/stepped_law.h"

namespace matpfq {

// A half is added to the room, so that the edge stays finite.
std::unique_ptr<Law> make_roy_law(const Ensemble& hypothesis, DoubleDouble b, bool noncentral,
                                  Meter& meter) {
  const double room = (b - hypothesis.theta * (hypothesis.dim() - 1)).hi + 0.5;
  const auto model_of = [room, b](const Ensemble& one) {
    const RoughShape edge = edge_rough_shape(one, 1, room);
    return SteppedModel{{edge.centre / room, edge.spread, edge.power}, roy_system(one, b)};
  };
  if (noncentral) return std::make_unique<NoncentralLaw>(hypothesis, model_of, meter);
  SteppedModel model = model_of(hypothesis);
  return std::make_unique<SteppedLaw>(model.rough_shape, std::move(model.system), meter);
}

}  // namespace matpfq
