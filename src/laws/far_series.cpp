#include "laws/far_series.h"

#include <utility>

#include "states/state_graph.h"

namespace matpfq {

namespace {

constexpr int kTerms = 160;
// Terms rise to about e^25 at most, so that double-double survives their cancelling.
constexpr double kFirstTerm = 25;

}  // namespace

// Successive terms have a ratio of about (first term) / k + (|u| + |g| + 2 n theta + k) / w.
FarSeries::FarSeries(DoubleDouble u, DoubleDouble g, DoubleDouble theta, Spectrum b)
    : u_(u), g_(g), theta_(theta), b_(std::move(b)) {
  double inverse_trace = 0;
  for (const Group& group : b_.groups()) inverse_trace += group.count / modulus(group.value);
  start_ = std::max(std::max(1.0, modulus(u)) * modulus(g) * inverse_trace / kFirstTerm,
                    4 * (modulus(u) + modulus(g) + 2 * b_.rank() * theta.hi + kTerms));
}

// The smallest eigenvalue's system, expanded at infinity. With K_0 = 1 and c = g - u + (n - 1)
// theta,
//   (sum s_i b_i) K_k[s] = sum s_i b_i K_k[s - e_i] + R[s],
//   w R[s] = (p (c - (p - 1) theta) - n g - k + 1) K_{k-1}[s]
//            + (g - p theta) sum (n_i - s_i) K_{k-1}[s + e_i],
// and the term is K_k[0] = g / k * sum n_i R[e_i] / b_i.
const std::vector<DoubleDouble>& FarSeries::terms(Meter& meter) {
  if (!terms_.empty()) return terms_;
  const int n = b_.rank();
  const GraphSize size = StateGraph::size_of(b_, kTerms);
  const double work = 3 * size.edges * kStepCost<DoubleDouble>;
  const Cost cost{kTerms * work, size.bytes(0)};
  if (!meter.allows(cost)) meter.refuse(cost, "`Sigma` has too many distinct eigenvalues");
  const StateGraph graph(b_, kTerms, meter);
  std::vector<DoubleDouble> taken;  // s_i b_i
  std::vector<double> free;
  for (const StateGraph::Label& label : graph.labels()) {
    taken.push_back(b_.groups()[label.group].value.re * label.taken);
    free.push_back(label.free);
  }
  const std::vector<DoubleDouble> ones(graph.states(), 1.0);
  std::vector<DoubleDouble> values = ones;
  const DoubleDouble c = g_ - u_ + theta_ * (n - 1);
  terms_.emplace_back(1);
  for (int k = 1; k <= kTerms; ++k) {
    // Level 0 is not known until level 1 has its R, so all levels are first found relative to it.
    values[0] = 0;
    DoubleDouble term = 0;
    for (int p = 1; p < graph.levels(); ++p) {
      const DoubleDouble own = (c - theta_ * (p - 1)) * p - g_ * n - (k - 1.0);
      for (int s = graph.first_state(p); s < graph.first_state(p + 1); ++s) {
        const DoubleDouble above = graph.sum_up(s, free.data(), values.data());
        const DoubleDouble rest = (own * values[s] + (g_ - theta_ * p) * above) / start_;
        values[s] = (graph.sum_down(s, taken.data(), values.data()) + rest) /
                    graph.sum_down(s, taken.data(), ones.data());
      }
    }
    if (n > 0) term = g_ * graph.sum_up(0, free.data(), values.data()) / k;
    for (DoubleDouble& value : values) value += term;
    terms_.push_back(term);
    meter.spend(work);
  }
  return terms_;
}

double FarSeries::sum(const std::vector<DoubleDouble>& terms, double w) const {
  const DoubleDouble ratio = DoubleDouble(start_) / w;
  DoubleDouble sum = 0;
  for (auto term = terms.rbegin(); term != terms.rend(); ++term) sum = sum * ratio + *term;
  return sum.hi;
}

}  // namespace matpfq
