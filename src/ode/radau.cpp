#include "ode/radau.h"

#include <utility>

#include "numeric/scalar.h"

namespace matpfq {

namespace {

// Legendre's P_{n-1} and P_n, for n = kNodes.
std::pair<DoubleDouble, DoubleDouble> legendre(DoubleDouble x) {
  DoubleDouble before = 1;
  DoubleDouble now = x;
  for (int k = 1; k < kNodes; ++k) {
    before = std::exchange(now, (x * now * (2 * k + 1) - before * k) / (k + 1));
  }
  return {before, now};
}

// The nodes are the zeros of P_n - P_{n-1}, whose derivative is n (P_n + P_{n-1}) / (1 + x).
void find_nodes(RadauRule& rule) {
  for (int j = 0; j < kNodes; ++j) {
    DoubleDouble x = std::cos(kPi.hi * (kNodes - 1 - j + 0.25) / kNodes);
    if (j == kNodes - 1) x = 1;
    for (int round = 0; round < 8; ++round) {
      const auto [before, now] = legendre(x);
      x = x - (now - before) * (x + 1.0) / ((now + before) * kNodes);
    }
    const DoubleDouble scale = legendre(x).first * kNodes;
    rule.places[j] = ((x + 1.0) * 0.5).hi;
    rule.weights[j] = ((x + 1.0) * 0.5 / (scale * scale)).hi;
  }
}

RadauRule make_rule() {
  RadauRule rule{};
  find_nodes(rule);
  const Nodes& c = rule.places;
  // The product of the distances to the other nodes and to 0.
  std::array<DoubleDouble, kNodes> spans{};
  for (int j = 0; j < kNodes; ++j) {
    spans[j] = c[j];
    for (int k = 0; k < kNodes; ++k) spans[j] *= k == j ? 1 : exact_sum(c[j], -c[k]);
  }
  for (int j = 0; j < kNodes; ++j) {
    DoubleDouble own = DoubleDouble(1) / c[j];
    for (int k = 0; k < kNodes; ++k) {
      if (k == j) continue;
      own += DoubleDouble(1) / exact_sum(c[j], -c[k]);
      rule.derivative[j][k] = (spans[j] / (spans[k] * exact_sum(c[j], -c[k]))).hi;
    }
    rule.derivative[j][j] = own.hi;
    // Divided differences, with 0 and without it. On [0, 1], T_n starts with 2^(2n - 1) x^n.
    rule.highest[0][j] = std::ldexp(1 / spans[j].hi, 1 - 2 * kNodes);
    rule.highest[1][j] = std::ldexp(c[j] / spans[j].hi, 3 - 2 * kNodes);
  }
  return rule;
}

}  // namespace

const RadauRule& radau_rule() {
  static const RadauRule rule = make_rule();
  return rule;
}

}  // namespace matpfq
