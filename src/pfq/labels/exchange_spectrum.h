// The eigenvalues of L, the sum of 1 - s_ij over the pairs within each class.
// Methods for pFq, "The recurrence on labels".
#ifndef MATPFQ_PFQ_LABELS_EXCHANGE_SPECTRUM_H
#define MATPFQ_PFQ_LABELS_EXCHANGE_SPECTRUM_H

#include <vector>

#include "pfq/labels/label_states.h"

namespace matpfq {

// For the block with this census. The list may hold values that do not occur.
std::vector<Block::Eigenvalue> exchange_spectrum(const Layout& layout,
                                                 const std::vector<int>& census);

}  // namespace matpfq

#endif
