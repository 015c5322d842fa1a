// The integrals along one path that pair the functions of a basis. Each is twice the imaginary part
// of one along the upper half, and that imaginary part is what is held.
// Methods for the laws, "A Fredholm determinant".
#ifndef MATPFQ_LAWS_FREDHOLM_PAIRING_H
#define MATPFQ_LAWS_FREDHOLM_PAIRING_H

#include "laws/fredholm/cauchy_basis.h"
#include "laws/fredholm/paths.h"
#include "numeric/panel_rule.h"
#include "numeric/real_matrix.h"

namespace matpfq {

template <class Real>
struct PathNodes {
  using Number = Complex<Real>;
  using Ratios = EdgeWeight::Ratios<Real>;

  // `at_apex` is added to the logarithm of E and to its flow.
  PathNodes(const EdgePath& path, const Ratios& ratios, const typename Ratios::Value& at_apex,
            double exponent, const PanelRule<Real>& rule) {
    const auto corner = [&](std::size_t i) {
      if (i == 0 && path.first_place) return Number(Real(*path.first_place) - path.apex);
      if (i + 1 == path.corners.size() && path.last_place)
        return Number(Real(*path.last_place) - path.apex);
      return Number(path.corners[i].real(), path.corners[i].imag());
    };
    double total = 0;
    for (std::size_t i = 1; i < path.corners.size(); ++i) {
      const Number way = corner(i) - corner(i - 1);
      for (int k = 0; k < rule.size(); ++k) {
        const Number offset = corner(i - 1) + way * rule.places[k];
        const auto value = ratios.at(offset);
        points.push_back(value.step);
        weights.push_back(complex_exp((value.log + at_apex.log) * Real(exponent) + offset) * way *
                          (rule.weights[k] * ratios.v()));
        flows.push_back((value.flow + at_apex.flow) * Real(exponent));
        total += modulus(weights.back());
        noise += modulus(weights.back()) * (1 + value.gross * std::fabs(exponent));
      }
    }
    noise /= total;
  }

  std::vector<Number> points;   // v, less the apex's
  std::vector<Number> weights;  // e dv
  std::vector<Number> flows;    // the derivative of log e in log w
  double noise = 0;             // the mean rounding of the weights, in units of the last place
};

// With the size of the terms of each entry.
template <class Real>
class PairingMatrix {
 public:
  PairingMatrix(int size, bool is_skew)
      : entries(size, size), sizes(size, size), is_skew_(is_skew) {}

  // If the matrix is skew, this is also taken from the entry across the diagonal.
  void add(int j, int k, const Real& value, double size) {
    entries[j][k] += value;
    sizes[j][k] += size;
    if (!is_skew_) return;
    entries[k][j] += -value;
    sizes[k][j] += size;
  }

  // The sums of left_j right_k over the nodes.
  void add(const FunctionTable<Real>& left, const FunctionTable<Real>& right, Simd simd) {
    const auto size = static_cast<int>(left.size());
    const auto count = static_cast<int>(left[0].size());
    RealMatrix<Real> first(size, 2 * count);
    RealMatrix<Real> second(size, 2 * count);
    RealMatrix<double> first_sizes(size, count);
    RealMatrix<double> second_sizes(size, count);
    for (int j = 0; j < size; ++j) {
      for (int k = 0; k < count; ++k) {
        first[j][k] = left[j][k].re;
        first[j][count + k] = left[j][k].im;
        second[j][k] = right[j][k].im;
        second[j][count + k] = right[j][k].re;
        first_sizes[j][k] = 2 * rough_size(left[j][k]);
        second_sizes[j][k] = 2 * rough_size(right[j][k]);
      }
    }
    const RealMatrix<Real> products = first.dot_rows(second, simd);
    const RealMatrix<double> gross = first_sizes.dot_rows(second_sizes, simd);
    for (int j = 0; j < size; ++j) {
      for (int k = 0; k < size; ++k) add(j, k, products[j][k], gross[j][k]);
    }
  }

  // The same for one pair of functions.
  void add(int j, int k, const std::vector<Complex<Real>>& left,
           const std::vector<Complex<Real>>& right) {
    Real sum = 0;
    double size = 0;
    for (std::size_t i = 0; i < left.size(); ++i) {
      sum += left[i].re * right[i].im + left[i].im * right[i].re;
      size += 4 * rough_size(left[i]) * rough_size(right[i]);
    }
    add(j, k, sum, size);
  }

  RealMatrix<Real> entries;
  RealMatrix<double> sizes;

 private:
  bool is_skew_;
};

template <class Real>
std::vector<Complex<Real>> pointwise(std::vector<Complex<Real>> values,
                                     const std::vector<Complex<Real>>& factors) {
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = values[k] * factors[k];
  return values;
}

template <class Real>
FunctionTable<Real> pointwise(FunctionTable<Real> table,
                              const std::vector<Complex<Real>>& factors) {
  for (std::vector<Complex<Real>>& row : table) row = pointwise(std::move(row), factors);
  return table;
}

// The integrals from the apex to each node, less the real or the imaginary part of the whole. That
// accounts for the lower half of the path, on either branch of the weight.
template <class Real>
FunctionTable<Real> primitives(FunctionTable<Real> table, const PanelRule<Real>& rule,
                               bool less_real_part, Simd simd) {
  const int nodes = rule.size();
  RealMatrix<Real> shares(nodes + 1, nodes);
  for (int i = 0; i <= nodes; ++i) {
    for (int k = 0; k < nodes; ++k) shares[i][k] = i < nodes ? rule.shares[i * nodes + k] : Real(1);
  }
  for (std::vector<Complex<Real>>& row : table) {
    const int panels = static_cast<int>(row.size()) / nodes;
    RealMatrix<Real> parts(2 * panels, nodes);
    for (int k = 0; k < panels * nodes; ++k) {
      parts[k / nodes][k % nodes] = row[k].re;
      parts[panels + k / nodes][k % nodes] = row[k].im;
    }
    const RealMatrix<Real> sums = parts.dot_rows(shares, simd);
    const auto sum = [&](int p, int k) { return Complex<Real>(sums[p][k], sums[panels + p][k]); };
    Complex<Real> before(0);
    for (int p = 0; p < panels; ++p) before = before - sum(p, nodes);
    (less_real_part ? before.im : before.re) = 0;
    for (int p = 0; p < panels; before += sum(p++, nodes)) {
      for (int k = 0; k < nodes; ++k) row[p * nodes + k] = before + sum(p, k);
    }
  }
  return table;
}

// A path's matrix, and its derivative in log w if that is wanted. Rows past the basis are left
// empty.
template <class Real>
struct PathMatrices {
  PathMatrices(const PathNodes<Real>& nodes, const BasisSide<Real>& basis, PathRole role, int size,
               const PanelRule<Real>& rule, bool less_real_part, bool wants_flow, Simd simd)
      : matrix(size, role.pairing != PathPairing::product),
        flow(wants_flow ? size : 0, role.pairing != PathPairing::product) {
    const bool is_ordered = role.pairing == PathPairing::ordered;
    const FunctionTable<Real> right = pointwise(
        role.pairing == PathPairing::wronskian ? basis.slopes : basis.values, nodes.weights);
    const FunctionTable<Real> left =
        is_ordered ? primitives(right, rule, less_real_part, simd) : basis.values;
    matrix.add(left, right, simd);
    if (!wants_flow) return;
    // An iterated integral has the weight twice.
    std::vector<Complex<Real>> flows = nodes.flows;
    for (Complex<Real>& one : flows) one = times_power(one, is_ordered ? 2 : 1);
    flow.add(left, pointwise(right, flows), simd);
  }

  PairingMatrix<Real> matrix;
  PairingMatrix<Real> flow;
};

}  // namespace matpfq

#endif
