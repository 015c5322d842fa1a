// The way from a small t to 1 for pFq(tX, Y), in steps that Taylor series can take.
// Methods for pFq, "Steps".
#ifndef MATPFQ_PFQ_LABELS_PATH_H
#define MATPFQ_PFQ_LABELS_PATH_H

#include <vector>

#include "pfq/labels/label_system.h"

namespace matpfq {

// An eigenvalue of X times one of Y, and how many such there are.
struct Pairing {
  ComplexDD value;
  int count;
};

// The nonzero products when both spectra are in order: of their real parts, or else of their
// moduli.
std::vector<Pairing> paired_products(const LabelProblem& problem, bool by_real_part);

// Where the series neither cancels nor is long.
double starting_point(const LabelProblem& problem);

// t = base + offset. The base is 1 near the end, where an eigenvalue may be at or beside 1.
struct Point {
  double base;
  ComplexDD offset;
};

class Path {
 public:
  // It stops short of 1 by `gap`, and suits a precision of `bits`.
  Path(const LabelProblem& problem, double gap, int bits);

  const Point& point() const { return point_; }
  bool has_ended() const { return has_ended_; }
  // Returns the step's length as a share of the distance to the nearest singular point.
  double advance() { return move(false); }
  // About how many steps the whole way takes.
  double count_steps() &&;

 private:
  double move(bool freely);

  const LabelProblem& problem_;
  std::vector<Pairing> paired_;
  double gap_;
  double reach_;
  double parameter_rate_;
  ComplexDD target_;  // the corner of a detour, and then 1
  Point point_;
  bool has_ended_ = false;
};

}  // namespace matpfq

#endif
