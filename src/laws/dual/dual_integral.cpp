#include "laws/dual/dual_integral.h"

#include <algorithm>
#include <numeric>

#include "numeric/dense.h"
#include "ode/radau.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// In panels of rows that stay in the cache, with a poll after each.
std::vector<double> products_of(const Rows& left, const Rows& right, int length, Meter& meter) {
  constexpr int kPanel = 24;
  std::vector<double> products(static_cast<std::size_t>(left.count) * right.count);
  for (int i = 0; i < left.count; i += kPanel) {
    const Rows panel{left.first + i * left.stride, std::min(kPanel, left.count - i), left.stride};
    dot_rows(panel, right, length, &products[static_cast<std::size_t>(i) * right.count],
             right.count, meter.settings().simd);
    meter.spend(costs::kDenseProduct * panel.count * right.count * length);
  }
  return products;
}

// Between nodes that are k apart, sign(t - s) becomes (2 / pi) Si(pi k). This is its part that acts
// from the odd functions to the even ones, on the upper half of the path.
LargeVector<double> sign_kernel(int nodes) {
  const RadauRule& rule = radau_rule();
  Nodes sines{};
  for (int j = 0; j < kNodes; ++j) sines[j] = rule.weights[j] * std::sin(kPi.hi * rule.places[j]);
  std::vector<double> signs{0};
  DoubleDouble sum = 0;
  for (int k = 0; k < 2 * nodes; ++k) {
    for (int j = 0; j < kNodes; ++j) sum += (k % 2 == 0 ? 2 : -2) * sines[j] / (k + rule.places[j]);
    signs.push_back((sum / kPi).hi);
  }
  LargeVector<double> kernel;
  kernel.resize(static_cast<std::size_t>(nodes) * nodes);
  auto entry = kernel.begin();
  for (int k = 0; k < nodes; ++k) {
    for (int l = 0; l < nodes; ++l) {
      *entry++ = (l < k ? -signs[k - l] : signs[l - k]) + signs[l + k + 1];
    }
  }
  return kernel;
}

// The integrals of q_j q_k, for j < m and k <= m.
std::vector<double> moment_matrix(const ContourBasis& basis, int order, Meter& meter) {
  const std::ptrdiff_t stride = 2 * static_cast<std::ptrdiff_t>(basis.nodes);
  std::vector<double> matrix = products_of({basis.real(0), order, stride},
                                           {basis.real(0), order + 1, stride}, basis.nodes, meter);
  const std::vector<double> odd =
      products_of({basis.imaginary(0), order, stride}, {basis.imaginary(0), order + 1, stride},
                  basis.nodes, meter);
  for (std::size_t i = 0; i < matrix.size(); ++i) matrix[i] = 2 * (matrix[i] - odd[i]);
  return matrix;
}

// The integrals of sign(t - s) q_j(s) q_k(t), over i. For an odd m, those of the q_j come first, as
// a border.
std::vector<double> skew_matrix(const ContourBasis& basis, int order, Meter& meter) {
  const int nodes = basis.nodes;
  const int count = order + 1;
  const std::ptrdiff_t stride = 2 * static_cast<std::ptrdiff_t>(nodes);
  const std::vector<double> signed_sums = products_of(
      {basis.imaginary(0), count, stride}, {sign_kernel(nodes).data(), nodes, nodes}, nodes, meter);
  const std::vector<double> half =
      products_of({basis.real(0), count, stride}, {signed_sums.data(), count, nodes}, nodes, meter);
  const auto integral = [&](int j) {
    return 2 * std::accumulate(basis.real(j), basis.imaginary(j), 0.0);
  };
  const bool has_border = order % 2 == 1;
  std::vector<double> matrix;
  for (int k = -1; k < count && has_border; ++k) matrix.push_back(k < 0 ? 0 : -integral(k));
  for (int j = 0; j < order; ++j) {
    if (has_border) matrix.push_back(integral(j));
    for (int k = 0; k < count; ++k)
      matrix.push_back(2 * (half[j * count + k] - half[k * count + j]));
  }
  return matrix;
}

// m! prod Gamma(1 + theta) Gamma(r - (j - 1) theta) / Gamma(1 + j theta), whose product telescopes.
DoubleDouble log_constant(DoubleDouble theta, int order) {
  return precise_log_gamma(order + 1.0) + precise_log_gamma(theta + 1.0) * order -
         precise_log_gamma(theta * order + 1.0);
}

}  // namespace

Cost dual_cost(const Ensemble& ensemble, double order, double nodes) {
  const double kernel = ensemble.theta.hi < 1 ? nodes * nodes : 0;
  return {basis_work(ensemble.b.groups(), order, nodes) + kernel +
              costs::kDenseProduct * order * (kernel + 2 * order * nodes + order * order),
          sizeof(double) * (kernel + 3 * order * (nodes + order))};
}

// The slope is the mean of the sum of the z_k. As z q_j is a combination of the q_k, it needs only
// the matrix's further column.
DualValue dual_integral(const DualProblem& problem, const ContourShape& shape, int nodes,
                        Meter& meter) {
  const DoubleDouble theta = problem.theta;
  const int order = problem.order;
  const ContourBasis basis = contour_basis(problem, shape, nodes, meter);
  const bool is_real = theta.hi < 1;
  std::vector<double> matrix = (is_real ? skew_matrix : moment_matrix)(basis, order, meter);
  const int size = is_real ? order + order % 2 : order;
  Magnitude determinant = Magnitude::one();
  double pivot = 1;
  for (int column = 0; column < size; ++column) {
    pivot = eliminate_column(matrix, size, size + 1, column, meter.settings().simd);
    determinant = determinant * pivot;
    meter.spend(3 * costs::kDenseProduct * (size - column) * (size - column));
  }
  const DoubleDouble log =
      log_constant(theta, order) + theta * (basis.log_norms * 2 + determinant.log_size());
  return {log.hi, basis.trace + basis.last_step * matrix.back() / pivot};
}

}  // namespace matpfq
