// The chance that no eigenvalue lies beyond w, for beta = 1, 2 or 4, at a cost that is linear in
// the number of distinct eigenvalues. Split 1 / (z - w) into sum f_j(z) g_j(w). With Z the pairings
// of the f_j on the hole's path and W those of the g_j on the particle's, the chance is
// det(I - Z W) for beta = 2, and the root of such a determinant for the others.
// Methods for the laws, "A Fredholm determinant".
#ifndef MATPFQ_LAWS_FREDHOLM_FREDHOLM_DETERMINANT_H
#define MATPFQ_LAWS_FREDHOLM_FREDHOLM_DETERMINANT_H

#include "laws/fredholm/paths.h"
#include "numeric/panel_rule.h"

namespace matpfq {

// Minus the logarithm of that chance, and its derivative in log w, in units of e^log_unit. The
// errors are those of rounding, and infinite if there is no value.
struct Hazard {
  double log_unit = 0;
  double value = 0;
  double error = kInfinity;
  double slope = 0;
  double slope_error = kInfinity;
  // Of the size of the terms that cancel in the chance. It has a meaning where no digit is left.
  double log_terms = kInfinity;
};

template <class Real>
Hazard fredholm_hazard(const EdgeWeight& weight, double w, const EdgePaths& paths,
                       const PanelRule<Real>& rule, double depth, bool wants_slope, Meter& meter);
double fredholm_work(bool is_wide, double nodes, double functions, std::size_t poles);

}  // namespace matpfq

#endif
