// What the implicit steps of pFq(tX, Y) share, in either precision. They take
// t = 1 / (edge + w), where the edge is 0, or the largest product if that is positive and p = q
// + 1.
// Methods for pFq, "Steps".
#ifndef MATPFQ_PFQ_LABELS_STEP_PLAN_H
#define MATPFQ_PFQ_LABELS_STEP_PLAN_H

#include <vector>

#include "pfq/labels/label_series.h"
#include "pfq/labels/path.h"

namespace matpfq {

// Steps that take this many times their foreseen work have met something that they do not suit.
constexpr double kPatience = 20;

// For a run in doubles.
struct StepPlan {
  double steps;
  double step_work;
  double bytes;
  // Elimination takes any system, but only a narrow one quickly. Sweeps need the large rates to be
  // on the diagonal, or to lead one way only.
  bool eliminates;
};

const char* implicit_obstacle(const Job& job);
StepPlan plan_steps(const LabelProblem& problem);
double first_point(const LabelProblem& problem);
DoubleDouble edge_of(const LabelProblem& problem);

// How fast any solution may grow at w, in -log w. One that is faster than the function could start
// far below rounding and take over, unseen by a long step. The model leaves out how the eigenvalues
// interact.
double fastest_growth(const LabelProblem& problem, const std::vector<Pairing>& paired, double w);

}  // namespace matpfq

#endif
