// A function on the particle's path that is not in the Cauchy basis: the integral of E(z) / (z - w)
// along the border or an arch. It is held with its derivatives in w and in log of the law's point.
// Methods for the laws, "A Fredholm determinant".
#ifndef MATPFQ_LAWS_FREDHOLM_OWN_FUNCTION_H
#define MATPFQ_LAWS_FREDHOLM_OWN_FUNCTION_H

#include <array>

#include "laws/fredholm/pairing.h"
#include "numeric/complex_lanes.h"

namespace matpfq {

template <class Real>
struct OwnFunction {
  using Number = Complex<Real>;
  using Lanes = ComplexLanes<Real>;
  static constexpr std::size_t kLanes = Lanes::kCount;
  enum Table : std::uint8_t { kValues, kSlopes, kFlows, kFlowSlopes };

  explicit OwnFunction(std::size_t count) { tables.fill(std::vector<Number>(count, Number(0))); }

  // Along `path`, or along its mirror image, whose apex is `shift` right of the particle's.
  OwnFunction(const PathNodes<Real>& path, bool is_mirrored, const Real& shift,
              const std::vector<Number>& points, bool wants_flow, Simd simd)
      : OwnFunction(points.size()) {
    const Real sign = is_mirrored ? -1 : 1;
    const auto own = [&](const Number& z) { return Number(z.re, z.im * sign); };
    for (std::size_t first = 0; first < points.size(); first += kLanes) {
      const std::size_t count = std::min(kLanes, points.size() - first);
      Lanes from;
      for (std::size_t k = 0; k < kLanes; ++k) from.set(k, points[first + std::min(k, count - 1)]);
      std::array<Lanes, 4> sums;
      dispatch<Real>(simd, [&](auto /*lanes*/) {
        for (std::size_t i = 0; i < path.points.size(); ++i) {
          const Lanes inverse = from.inverse_way_to(own(path.points[i]) + Number(shift));
          const Lanes value = inverse.times(Lanes(own(path.weights[i])));
          const Lanes slope = value.times(inverse);
          sums[kValues].add(value);
          sums[kSlopes].add(slope);
          if (!wants_flow) continue;
          const Lanes flow(own(path.flows[i]));
          sums[kFlows].add(value.times(flow));
          sums[kFlowSlopes].add(slope.times(flow));
        }
      });
      for (std::size_t table = 0; table < sums.size(); ++table) {
        for (std::size_t k = 0; k < count; ++k) tables[table][first + k] = sums[table].get(k);
      }
    }
  }

  void add(Table table, const std::vector<Number>& values, const Number& factor) {
    for (std::size_t k = 0; k < values.size(); ++k) tables[table][k] += values[k] * factor;
  }
  void add(const OwnFunction& other, const Number& factor) {
    for (const Table table : {kValues, kSlopes, kFlows, kFlowSlopes})
      add(table, other.tables[table], factor);
  }

  std::array<std::vector<Number>, 4> tables;
};

}  // namespace matpfq

#endif
