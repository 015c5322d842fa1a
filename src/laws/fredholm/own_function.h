// A function on the particle's path that is not in the Cauchy basis: the integral of E(z) / (z - w)
// along the border or an arch. It is held with its derivatives in w and in log of the law's point.
#ifndef MATPFQ_LAWS_FREDHOLM_OWN_FUNCTION_H
#define MATPFQ_LAWS_FREDHOLM_OWN_FUNCTION_H

#include <array>

#include "laws/fredholm/pairing.h"

namespace matpfq {

template <class Real>
struct OwnFunction {
  using Number = Complex<Real>;
  enum Table : std::uint8_t { kValues, kSlopes, kFlows, kFlowSlopes };

  explicit OwnFunction(std::size_t count) { tables.fill(std::vector<Number>(count, Number(0))); }

  // Along `path`, or along its mirror image, whose apex is `shift` right of the particle's.
  OwnFunction(const PathNodes<Real>& path, bool is_mirrored, const Real& shift,
              const std::vector<Number>& points, bool wants_flow, Simd simd)
      : OwnFunction(points.size()) {
    const auto own = [is_mirrored](const Number& z) { return Number(z.re, is_mirrored ? -z.im : z.im); };
    // Complex<Real> would call out of line for each of these.
    const auto product = [](const Number& a, const Number& b) {
      return Number(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
    };
    dispatch<Real>(simd, [&](auto /*lanes*/) {
      for (std::size_t i = 0; i < path.points.size(); ++i) {
        const Number z = own(path.points[i]) + Number(shift);
        const Number weight = own(path.weights[i]);
        const Number flow = own(path.flows[i]);
        for (std::size_t k = 0; k < points.size(); ++k) {
          const Number way = z - points[k];
          const Real scale = Real(1) / (way.re * way.re + way.im * way.im);
          const Number inverse(way.re * scale, -way.im * scale);
          const Number value = product(weight, inverse);
          const Number slope = product(value, inverse);
          tables[kValues][k] += value;
          tables[kSlopes][k] += slope;
          if (!wants_flow) continue;
          tables[kFlows][k] += product(value, flow);
          tables[kFlowSlopes][k] += product(slope, flow);
        }
      }
    });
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
