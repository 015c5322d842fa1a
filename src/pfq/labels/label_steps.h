// One run of implicit steps on the labels, from a small t to 1. For a real function that does not
// oscillate, their number grows like the logarithm of the argument.
// Methods for pFq, "Steps".
//
// The variable is -log w; see step_plan.h. So the steps are even in log t, and at last in the log
// of the distance to the singular point; and u = z / (gap + w), where the gap to the edge is found
// without cancelling.
#ifndef MATPFQ_PFQ_LABELS_LABEL_STEPS_H
#define MATPFQ_PFQ_LABELS_LABEL_STEPS_H

#include "pfq/labels/step_plan.h"

namespace matpfq {

struct LabelRunSetup {
  double start_share;  // of the first point
  double roughness;    // that a step aims at
  double tolerance;    // of its equations
  bool is_jittered;    // whether the coefficients are moved by their rounding
};

// 0F0 and a shifted 1F0 only mix positive states, so no error grows.
bool is_stable(const LabelProblem& problem);

// T is double, or for p = q DoubleDouble. The error is that of a stable system.
template <class T>
FactoredSum run_label_steps(const Series& series, const LabelRunSetup& setup, Meter& meter);

}  // namespace matpfq

#endif
