// An extreme eigenvalue of one Wishart matrix, or the odds of the largest root of two.
#ifndef MATPFQ_LAWS_CORE_EXTREME_H
#define MATPFQ_LAWS_CORE_EXTREME_H

#include <optional>

#include "laws/core/ensemble.h"

namespace matpfq {

struct ExtremeProblem {
  Ensemble ensemble;
  int direction;                    // 1 for the largest, and -1 for the smallest
  std::optional<DoubleDouble> b{};  // the a of the error matrix, for the odds

  // In the outer tail the eigenvalue has left the others, and in the inner one they all move.
  Part outer_tail() const { return direction > 0 ? Part::upper : Part::lower; }
  Part inner_tail() const { return direction > 0 ? Part::lower : Part::upper; }

  // The outer tail falls like e^-w, or else like this power.
  bool has_decay() const { return direction > 0 && !b; }
  double outer_power() const {
    return (b.value_or(ensemble.a) - ensemble.theta * (ensemble.dim() - 1)).hi;
  }
  // As in `edge_shape`. A half is added, so that the edge stays finite.
  double room() const { return b ? outer_power() + 0.5 : kInfinity; }
  RoughShape rough_shape() const {
    const RoughShape edge = edge_shape(ensemble, direction, room());
    return b ? RoughShape{edge.centre / room(), edge.spread, edge.power} : edge;
  }

  std::string description() const {
    return (b ? "`df2` " + text((*b / ensemble.theta).hi) + ", " : "") + ensemble.description();
  }
};

}  // namespace matpfq

#endif
