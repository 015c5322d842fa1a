// A start for the steps, near the solution that outgrows the others.
// Methods for the laws, "One system for the extreme eigenvalues".
#ifndef MATPFQ_LAWS_STEPPED_FROZEN_START_H
#define MATPFQ_LAWS_STEPPED_FROZEN_START_H

#include <vector>

#include "laws/stepped/law_system.h"

namespace matpfq {

struct FrozenStart {
  std::vector<Magnitude> values;  // by state
  double growth;                  // in t
};

// With one group, the dominant eigenvector of the system at w. With more, each eigenvalue brings
// the factor that it would have if all were equal to it.
FrozenStart frozen_start(const LawSystem& system, double w, bool far);

}  // namespace matpfq

#endif
