// Derivatives from the states on the labels. The flow of a product x_i y_j is the mean of its term
// u(z) W_z J over the first block. Those of a group of X add up to its share in t dF/dt, which is
// n_i x_i dF/dx_i, and likewise for Y.
// Methods for pFq, "Gradients".
#ifndef MATPFQ_PFQ_LABELS_LABEL_SLOPES_H
#define MATPFQ_PFQ_LABELS_LABEL_SLOPES_H

#include <vector>

#include "ode/linear_system.h"
#include "pfq/series/summation.h"

namespace matpfq {

// For each group of X and then of Y: the sum of its flows, over n_i x_i. `finish` makes a Scaled
// number of such a sum. X is `multiple` times the series' own.
template <class T, class S, class Finish>
void slopes_from_flows(const Series& series, const std::vector<T>& flows, double multiple,
                       const Finish& finish, std::vector<Scaled<S>>& slopes) {
  const std::vector<Group>& xs = series.x.groups();
  const std::size_t columns = flows.size() / xs.size();
  const auto add = [&](const Group& group, double scale, std::size_t first, std::size_t stride,
                       std::size_t count) {
    T sum(0);
    for (std::size_t k = 0; k < count; ++k) sum += flows[first + k * stride];
    slopes.push_back(finish(sum) / (Scaled<S>(convert<S>(group.value)) * (scale * group.count)));
  };
  slopes.clear();
  for (std::size_t i = 0; i < xs.size(); ++i) add(xs[i], multiple, i * columns, 1, columns);
  for (std::size_t j = 0; series.y && j < columns; ++j) {
    add(series.y->groups()[j], 1, j, columns, xs.size());
  }
}

// The derivative in the direction, of the logarithm of a solution's mean.
template <class T>
T tangent_ratio(const LinearSystem<T>& system, const std::vector<T>& values) {
  return shifted(
      quotient(system.mean(values.data() + system.shares.size()), system.mean(values.data())),
      system.exponents[1] - system.exponents[0]);
}

// The slopes of the logarithm, from the states at t = 1.
template <class T>
std::vector<Slope> slopes_at_end(const Series& series, const LinearSystem<T>& system,
                                 const std::vector<T>& values) {
  if (!series.wanted.any()) return {};
  if (system.blocks->has_tangents()) return {{convert<ComplexDD>(tangent_ratio(system, values))}};
  using W = Wider<T>;
  std::vector<T> means;
  system.mean_by_product([&](int i) { return system.dot(i, system.weights.data(), values.data()); },
                         means);
  std::vector<W> flows;
  for (std::size_t i = 0; i < means.size(); ++i) {
    const W& z = system.products[i];
    flows.push_back((system.saturates ? quotient(z, W(1) - z) : z) * convert<W>(means[i]));
  }
  const Scaled<ComplexDD> value = scaled_of(system.mean(values.data()));
  std::vector<Scaled<ComplexDD>> ratios;
  slopes_from_flows(
      series, flows, 1, [&](const W& sum) { return scaled_of(sum) / value; }, ratios);
  std::vector<Slope> slopes;
  slopes.reserve(ratios.size());
  for (const Scaled<ComplexDD>& ratio : ratios) slopes.push_back({ratio.value()});
  return slopes;
}

}  // namespace matpfq

#endif
