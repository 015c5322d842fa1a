#include "laws/chain/chain.h"

#include <utility>

namespace matpfq {

namespace {

// The rates, each times the pace: 1, t, and the growth.
StepSystem<double> chain_system(const Chain& chain, Meter& meter) {
  const int states = chain.dim + 1;
  meter.require({0, 2 * states * StepSolver<double>::bytes(1)}, "`dim` is too high");
  StepSystem<double> system({std::vector<int>(states), 3, states});
  for (int p = 0; p < states; ++p) {
    system.outflows.push_back({chain.up[p], chain.down[p]});
    if (p > 0) system.add_coupling(0, p - 1, chain.up[p - 1]);
    if (p < chain.dim) system.add_coupling(0, p + 1, chain.down[p + 1]);
    system.add_own(1, 1);  // `restart` sets it
    system.add_own(2, -1);
    system.end_row();
  }
  return system;
}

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
    if (shares[p] > shares[commonest]) commonest = p;
  }
}

template <class T>
ChainSteps<T>::ChainSteps(const Chain& chain, Meter& meter)
    : Stepper<T>(chain_system(chain, meter), meter), shares_(chain.dim + 1) {}

template <class T>
void ChainSteps<T>::restart(const std::vector<Magnitude>& levels, int pivot) {
  std::vector<Scaled<T>> values;
  values.reserve(levels.size());
  for (const Magnitude& level : levels) values.push_back(level.as<T>());
  this->start_from(values);
  for (int p = 0; p < this->states(); ++p) {
    this->system().own.entries[2 * std::size_t(p)].weight = p - pivot;
    shares_[p] = shifted(1.0, this->binary_unit(p));
  }
}

template <class T>
void ChainSteps<T>::solve_along(const NodeVector<T>& t, const NodeVector<T>& pace,
                                const NodeVector<T>& growth) {
  this->rate(0) = pace;
  this->rate(1) = at_nodes<T>([&](int j) { return t[j] * pace[j]; });
  this->rate(2) = growth;
  this->set_up(1);
  this->solve(0);
}

template class ChainSteps<double>;
template class ChainSteps<Complex<double>>;

}  // namespace matpfq
