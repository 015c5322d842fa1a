#include "numeric/panel_rule.h"

#include "numeric/gauss_legendre.h"

namespace matpfq {

// The integral of P_k from -1 is (P_(k+1) - P_(k-1)) / (2k + 1).
template <class Real>
PanelRule<Real>::PanelRule(int nodes) {
  constexpr int kPolishingSteps = 3;
  std::vector<std::vector<DoubleDouble>> values;
  for (const QuadratureNode& node : gauss_legendre(nodes)) {
    DoubleDouble x = 2 * node.place - 1;
    DoubleDouble slope = 0;
    for (int step = 0; step < kPolishingSteps; ++step) {
      const auto [before, now] = legendre(x, nodes);
      slope = (x * now - before) * nodes / (x * x - 1);
      x = x - now / slope;
    }
    values.push_back({1, x});
    legendre(x, nodes, &values.back());
    places.push_back(convert<Real>((x + 1) * 0.5));
    weights.push_back(convert<Real>(DoubleDouble(-1) / ((x * x - 1) * slope * slope)));
  }
  for (const std::vector<DoubleDouble>& to : values) {
    for (const std::vector<DoubleDouble>& of : values) {
      DoubleDouble share = to[1] + 1;
      for (int k = 1; k < nodes; ++k) share += of[k] * (to[k + 1] - to[k - 1]);
      shares.push_back(convert<Real>(share * 0.5));
    }
  }
}

template struct PanelRule<double>;
template struct PanelRule<DoubleDouble>;

}  // namespace matpfq
