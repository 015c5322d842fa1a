// How fast a solution of the classical hypergeometric equation can grow (DLMF 16.8.3).
#ifndef MATPFQ_PFQ_LABELS_GROWTH_H
#define MATPFQ_PFQ_LABELS_GROWTH_H

#include "pfq/labels/label_system.h"

namespace matpfq {

// The fastest growth of any solution of the classical equation with these parameters, frozen at
// u = t z (or t z / (1 - t z) if p = q + 1). For p <= q and u > 0, the leading part, the
// (q + 1 - p)-th root of u, is left out.
double frozen_growth(const Parameters& parameters, double u);

}  // namespace matpfq

#endif
