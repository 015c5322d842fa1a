// Draws from matrix models, with R's generator. Nothing here uses a distribution function, so the
// samplers are an independent check on those.
#ifndef MATPFQ_MATRIX_SAMPLER_H
#define MATPFQ_MATRIX_SAMPLER_H

#include "matrix/model.h"
#include "run/meter.h"

namespace matpfq {

void draw_sample(const MatrixModel& model, double* draws, int count, Meter& meter);

}  // namespace matpfq

#endif
