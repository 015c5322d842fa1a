// The saddle point of M(t) e^(-tv) / t for a noncentral Pillai's trace, from a few rays.
// Methods for the laws, "Pillai's trace".
#ifndef MATPFQ_LAWS_CHAIN_RAY_SADDLE_H
#define MATPFQ_LAWS_CHAIN_RAY_SADDLE_H

#include "laws/chain/ray.h"
#include "laws/chain/vertical.h"

namespace matpfq {

struct RaySaddle {
  // Fills in the contour's apex, width and value. Returns false if the tail is below the floor.
  bool find(const RoughShape& rough_shape, double floor, VerticalInversion::Contour& contour) const;

  const Noncentral& problem;
  int side;          // 1 if the variable is the trace, and -1 if it is the dimension less that
  double narrowing;  // of the width
  Ray& ray;
};

}  // namespace matpfq

#endif
