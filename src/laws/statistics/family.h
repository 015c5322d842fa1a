// From a user's parameters to a law and its change of variable.
#ifndef MATPFQ_LAWS_STATISTICS_FAMILY_H
#define MATPFQ_LAWS_STATISTICS_FAMILY_H

#include "laws/core/distribution.h"
#include "matrix/model.h"

namespace matpfq {

Distribution make_distribution(const MatrixModel& model, Meter& meter);

}  // namespace matpfq

#endif
