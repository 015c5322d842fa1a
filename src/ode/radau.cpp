#include "ode/radau.h"

#include "numeric/gauss_legendre.h"
#include "numeric/scalar.h"

namespace matpfq {

namespace {

// The nodes are the zeros of Legendre's P_n - P_{n-1}, whose derivative is n (P_n + P_{n-1}) / (1 +
// x).
DoubleDouble zero_number(int j) {
  DoubleDouble x = j == kNodes - 1 ? 1 : std::cos(kPi.hi * (kNodes - 1 - j + 0.25) / kNodes);
  for (int round = 0; round < 8; ++round) {
    const auto [before, now] = legendre(x, kNodes);
    x = x - (now - before) * (x + 1.0) / ((now + before) * kNodes);
  }
  return x;
}

// The weights are exact for the places as they are held, rounded or not.
PreciseRadauRule rule_on_nodes(bool is_rounded) {
  PreciseRadauRule rule{};
  PreciseRadauRule::Values& c = rule.places;
  for (int j = 0; j < kNodes; ++j) {
    c[j] = (zero_number(j) + 1.0) * 0.5;
    if (is_rounded) c[j].lo = 0;
  }
  // The product of the distances to the other nodes and to 0.
  PreciseRadauRule::Values spans = c;
  for (int j = 0; j < kNodes; ++j) {
    for (int k = 0; k < kNodes; ++k) spans[j] *= k == j ? 1 : c[j] - c[k];
  }
  for (int j = 0; j < kNodes; ++j) {
    DoubleDouble own = DoubleDouble(1) / c[j];
    for (int k = 0; k < kNodes; ++k) {
      if (k == j) continue;
      own += DoubleDouble(1) / (c[j] - c[k]);
      rule.derivative[k][j] = spans[j] / (spans[k] * (c[j] - c[k]));
    }
    rule.derivative[j][j] = own;
    // A divided difference. On [0, 1], T_n starts with 2^(2n - 1) x^n.
    rule.highest[j] = DoubleDouble(std::ldexp(1, 1 - 2 * kNodes)) / spans[j];
  }
  return rule;
}

RadauRule make_rule() {
  const PreciseRadauRule precise = rule_on_nodes(true);
  RadauRule rule{};
  for (int j = 0; j < kNodes; ++j) {
    const DoubleDouble x = zero_number(j);
    const DoubleDouble scale = legendre(x, kNodes).first * kNodes;
    rule.places[j] = precise.places[j].hi;
    rule.weights[j] = ((x + 1.0) * 0.5 / (scale * scale)).hi;
    for (int k = 0; k < kNodes; ++k) rule.derivative[j][k] = precise.derivative[j][k].hi;
    // With 0, and without it.
    rule.highest[0][j] = precise.highest[j].hi;
    rule.highest[1][j] = (precise.highest[j] * (4 * rule.places[j])).hi;
  }
  return rule;
}

}  // namespace

const PreciseRadauRule& precise_radau_rule() {
  static const PreciseRadauRule rule = rule_on_nodes(false);
  return rule;
}

const RadauRule& radau_rule() {
  static const RadauRule rule = make_rule();
  return rule;
}

}  // namespace matpfq
