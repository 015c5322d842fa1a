// The system of pFq(tX, Y) on the labels, for p <= q + 1. With J[l_i -> c] for the state in which i
// has the class c, and s_ij for the exchange of two labels,
//   decay   = sum over l_i >= 1 of (b_{l_i} - (n - 1) theta) + theta #{i < j: l_i != l_j},
//   lower J = sum over l_i >= 1 of J[l_i -> l_i - 1],
//   W_i J   = (F_i(a_p) ... F_i(a_1) J)[l_i -> q],   for l_i = 0 and the product x_i y_i,
//   F_i(a) U = U[l_i -> l_i - 1] + (a - b_{l_i}) U + theta sum over j != i, l_j >= l_i of s_ij U.
// In class 0, F_i has (n - 1) theta for b and no first term; that is why the system then saturates.
// Beyond 0F0 it is checked against the definition, not proved.
// Methods for pFq, "The recurrence on labels".
#ifndef MATPFQ_PFQ_LABELS_LABEL_SYSTEM_H
#define MATPFQ_PFQ_LABELS_LABEL_SYSTEM_H

#include <optional>

#include "matrix/spectrum.h"
#include "pfq/labels/label_states.h"
#include "pfq/series/parameters.h"

namespace matpfq {

struct LabelProblem {
  Parameters parameters;
  Spectrum x;
  Spectrum y;  // with one argument, the identity on the rank of X
  int top_depth;
  // With one argument and q = 1, nothing deeper than j is read if an upper parameter is
  // b - j theta. This is its index; j is the top depth.
  std::optional<std::size_t> closing{};
  // Where each upper parameter ends the series, if it does. Long floats would see the rounding of
  // row theta - column, and bring the terms beyond back.
  std::vector<std::optional<Box>> endings{};
  // For long floats: the parameters are moved far below rounding, off a vanishing divisor.
  bool nudged = false;
  Direction direction{};  // if it moves, the system has tangents

  std::size_t p() const { return parameters.upper.size(); }
  std::size_t q() const { return parameters.lower.size(); }
  bool saturates() const { return p() > q(); }
  bool is_real() const { return parameters.is_real() && x.is_real() && y.is_real(); }
  double radius() const { return x.radius() * y.radius(); }
  Layout layout() const;
};

// Product i of the system is that of the groups i / (Y's groups) and i % (Y's groups).
template <class T>
LinearSystem<T> label_system(const LabelProblem& problem, Meter& meter);

}  // namespace matpfq

#endif
