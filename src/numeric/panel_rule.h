// Gauss and Legendre's rule on [0, 1] in doubles or double-doubles, with the integrals up to each
// node. An iterated integral by it has the order of the rule itself.
// DLMF, sections 3.5(v) and 18.9.
#ifndef MATPFQ_NUMERIC_PANEL_RULE_H
#define MATPFQ_NUMERIC_PANEL_RULE_H

#include <vector>

#include "numeric/scalar.h"

namespace matpfq {

template <class Real>
struct PanelRule {
  explicit PanelRule(int nodes);

  int size() const { return static_cast<int>(places.size()); }

  std::vector<Real> places;
  std::vector<Real> weights;
  // shares[i size + j] of node j's weight counts in the integral from 0 to node i.
  std::vector<Real> shares;
};

extern template struct PanelRule<double>;
extern template struct PanelRule<DoubleDouble>;

}  // namespace matpfq

#endif
