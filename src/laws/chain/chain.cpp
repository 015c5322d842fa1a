#include "laws/chain/chain.h"

#include "ode/node_algebra.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// Up to this rate, the rounding of a sum of rates does no harm.
constexpr double kHarmlessRate = 1000;

}  // namespace

Chain::Chain(int dimension, DoubleDouble own_a, DoubleDouble own_b, DoubleDouble own_theta)
    : dim(dimension), a(own_a), b(own_b), theta(own_theta) {
  for (int p = 0; p <= dim; ++p) {
    up.push_back((dim - p) * (a - theta * p).hi);
    down.push_back(p * (b - theta * (dim - p)).hi);
    stationary.push_back(p == 0 ? Magnitude::one() : stationary.back() * (up[p - 1] / down[p]));
    fastest = std::max(fastest, leaving(p));
  }
}

double Chain::deviation() const {
  const DoubleDouble sum = a + b;
  const double repulsion = dim > 1 ? ((sum - theta * dim) / (sum - theta)).hi : 1;
  return std::sqrt(mean() * (b / sum).hi * repulsion / (sum.hi + 1));
}

// The chain is reversible, so M_p over its stationary value is what a unit at p comes to.
ChainLevels::ChainLevels(const Chain& chain, const std::vector<Magnitude>& values) {
  const auto lasting = [&](int p) { return values[p] * values[p] / chain.stationary[p]; };
  Magnitude sum = Magnitude::zero();
  Magnitude lasting_sum = Magnitude::zero();
  for (int p = 0; p <= chain.dim; ++p) {
    sum += values[p];
    lasting_sum += lasting(p);
  }
  for (int p = 0; p <= chain.dim; ++p) {
    shares.push_back((values[p] / sum).value());
    weights.push_back(std::max(shares[p], (lasting(p) / lasting_sum).value()));
    ratios.push_back(p < chain.dim ? (values[p + 1] / values[p]).value() : 0);
    if (shares[p] > shares[commonest]) commonest = p;
  }
}

template <class T>
ChainStep<T>::ChainStep(const Chain& chain, Meter& meter) : chain_(chain), meter_(meter) {
  const auto levels = static_cast<std::size_t>(chain.dim) + 1;
  meter.require({0, static_cast<double>(levels * sizeof(NodeBlock<T>))}, "`dim` is too high");
  inverses_.resize(levels);
  values_.resize(levels);
}

template <class T>
std::pair<NodeBlock<T>, NodeVector<T>> ChainStep<T>::paced_derivative(const Path& path) {
  std::pair<NodeBlock<T>, NodeVector<T>> found;
  for (int k = 0; k < kNodes; ++k) {
    for (int j = 0; j < kNodes; ++j)
      found.first.columns[k].set(j, path.pace[j] * radau_rule().derivative[j][k]);
    found.second.add(found.first.columns[k], 1.0);
  }
  return found;
}

// Elimination from p = 0 up. A pivot is up_p plus a rest, which is found without the difference of
// any large rates, as Grassmann, Taksar and Heyman do.
template <class T>
const std::vector<NodeVector<T>>& ChainStep<T>::solve(const Path& path, const ChainLevels& units,
                                                      const std::vector<T>& start) {
  const auto derivative = paced_derivative(path);
  NodeBlock<T> lost;  // of what goes down to the level before, the share that does not come back
  const double work = costs::kChainLevel * kOperationCost<T>;
  in_runs(meter_, chain_.dim + 1, work, [&](auto /*lanes*/, int p) {
    NodeBlock<T> rest = derivative.first;
    rest.add(lost, chain_.down[p]);
    for (int j = 0; j < kNodes; ++j)
      rest.add_to_diagonal(j, path.growth[j] - path.t[j] * static_cast<double>(p - path.pivot));
    NodeBlock<T> inverse = rest;
    for (int j = 0; j < kNodes; ++j) inverse.add_to_diagonal(j, T(chain_.up[p]));
    inverse.invert();
    if (p < chain_.dim && chain_.down[p + 1] > kHarmlessRate) {
      lost = inverse * rest;
    } else {
      lost = {};
      lost.add(inverse, -chain_.up[p]);
      for (int j = 0; j < kNodes; ++j) lost.add_to_diagonal(j, T(1));
    }
    NodeVector<T> source;
    source.add(derivative.second, start[p]);
    if (p > 0) source.add(values_[p - 1], chain_.up[p - 1] / units.ratios[p - 1]);
    values_[p] = inverse * source;
    inverses_[p] = inverse;
  });
  in_runs(meter_, chain_.dim, work / kNodes, [&](auto /*lanes*/, int i) {
    const int p = chain_.dim - 1 - i;
    values_[p].add(inverses_[p] * values_[p + 1], chain_.down[p + 1] * units.ratios[p]);
  });
  return values_;
}

template <class T>
NodeVector<T> ChainStep<T>::solve_alone(const Path& path, const NodeVector<T>& growth,
                                        const T& start, NodeVector<T> source) {
  auto [matrix, of_start] = paced_derivative(path);
  for (int j = 0; j < kNodes; ++j) matrix.add_to_diagonal(j, -growth[j]);
  matrix.invert();
  source.add(of_start, start);
  return matrix * source;
}

template class ChainStep<double>;
template class ChainStep<Complex<double>>;

}  // namespace matpfq
