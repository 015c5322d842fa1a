// Draws from matrix models, with R's generator. Nothing here uses a distribution function, so the
// samplers are an independent check on those.
#ifndef MATPFQ_MATRIX_SAMPLER_H
#define MATPFQ_MATRIX_SAMPLER_H

#include "matrix/model.h"
#include "run/meter.h"

namespace matpfq {

void draw_sample(const MatrixModel& model, double* draws, int count, Meter& meter);
// Of the form over the divisor.
void draw_sample(const QuadraticForm& form, double divisor, double* draws, int count, Meter& meter);

}  // namespace matpfq

#endif
