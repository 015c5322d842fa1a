#include "laws/dual/contour.h"

#include <algorithm>
#include <complex>

#include "numeric/complex_log.h"
#include "numeric/dense.h"
#include "numeric/simplex.h"
#include "run/costs.h"

namespace matpfq {

namespace {

using Number = std::complex<double>;

// The search works on a problem of this order, whose weight is a power of the true one, and which
// has nearly the same best shape.
constexpr int kSearchOrder = 32;
constexpr int kLargeOrder = 150;
constexpr int kMostTrials = 300;
constexpr double kUsualTrials = 60;
constexpr double kSearchPrecision = 0.01;
// It starts inside the saddle point of f, by this share of the Vandermonde's power in one z.
constexpr double kInwards = 0.64;
constexpr double kSaddlePrecision = 1e-4;
// For it, eigenvalues within this ratio of each other are pooled.
constexpr double kPoolRatio = 1.2;
// The ray keeps this angle from the branch points, for the trapezoid rule, and points well to the
// left, so that e^z falls faster than it turns.
constexpr double kLeastGap = 0.1;
constexpr double kMostLack = 1;
// The shape of a smooth path.
constexpr double kSmoothLack = 0.7;
constexpr double kSmoothSquare = 1;
// How fast the path leaves along the ray.
constexpr double kExit = 2;
// The path is cut where its polynomials have fallen by e^-kDepth, which is before kLastPlace.
constexpr double kDepth = 40;
constexpr double kLastPlace = 3.5;
constexpr int kScanNodes = 32;

double node_work(const std::vector<Group>& b) {
  double work = costs::kContourNode;
  for (const Group& group : b)
    work += group.count > 1 ? costs::kContourPower : costs::kContourFactor;
  return work;
}

// The eigenvalues come in falling order.
std::vector<Group> pooled(const std::vector<Group>& b) {
  std::vector<Group> pools;
  for (std::size_t i = 0; i < b.size();) {
    const double least = b[i].value.re.hi / kPoolRatio;
    int count = 0;
    double inverses = 0;
    for (; i < b.size() && b[i].value.re.hi >= least; ++i) {
      count += b[i].count;
      inverses += b[i].count / b[i].value.re.hi;
    }
    pools.push_back({ComplexDD(count / inverses), count});
  }
  return node_work(pools) < node_work(b) ? pools : b;
}

int search_nodes(double order) { return kDenseMultiple * (static_cast<int>(order) / 8 + 3); }

// The sum of count log(1 + z / (w b)), for z above the real line.
Number log_factors(const DualProblem& problem, Number z) {
  // Below this w b is nothing beside z, and a product of two factors is still in range.
  constexpr double kLeast = 1e-100;
  Number sum = 0;
  LogOfProduct simple;
  const double w = problem.w.value();
  for (const Group& group : problem.b) {
    const double place = w * group.value.re.hi;
    if (place < kLeast) {
      sum += 1.0 * group.count * (std::log(z) - (problem.w * group.value.re.hi).log_size());
      continue;
    }
    const Number factor = 1.0 + z * (1 / place);
    if (group.count > 1) {
      sum += 1.0 * group.count * std::log(factor);
    } else {
      simple.multiply(factor.real(), factor.imag());
    }
  }
  return sum + simple.value();
}

// Of f, on the positive axis: z = r + theta sum z / (z + w b). Newton's method falls towards it.
double saddle_point(const DualProblem& problem) {
  const double r = 1 + (problem.order - 1) * problem.theta;
  const double w = problem.w.value();
  double z = r;
  for (const Group& group : problem.b) z += problem.theta * group.count;
  double step = z;
  while (step > kSaddlePrecision * z) {
    double excess = z - r;
    double slope = 1;
    for (const Group& group : problem.b) {
      const double share = z / (z + w * group.value.re.hi);
      excess -= problem.theta * group.count * share;
      slope -= problem.theta * group.count * share * (1 - share) / z;
    }
    step = excess / slope;
    z -= step;
  }
  return z;
}

struct Node {
  Number z;
  Number log_weight;  // of f dz / (2 pi i ds), over beta
};

// The search is on a problem of lower `order`, with f raised to the ratio of the two. Its norms are
// integrals over the arc length, so that they do not depend on how the nodes are spread.
struct Quadrature {
  const DualProblem& problem;
  ContourShape shape;
  int order;
  bool is_search;

  Node node_at(double s) const {
    const auto [size, lack, square, fourth] = shape;
    const double theta = problem.theta;
    const double angle = kPi.hi - kLeastGap - lack * lack;
    const double bend = 1 + s * s * s * s * s * s;
    const double t = s / std::cbrt(std::sqrt(bend));
    const double dt = t / (s * bend);
    const Number log_z(std::log(problem.order) + size + (square + fourth * t * t) * t * t +
                           kExit * (s - t) * (s - t),
                       angle * t);
    const Number z = std::exp(log_z);
    const Number turn(angle * dt,
                      -2 * ((square + 2 * fourth * t * t) * t * dt + kExit * (s - t) * (1 - dt)));
    const Number log_dz = log_z + std::log(turn / (2 * kPi.hi));
    const Number log_f =
        z - (1 + (problem.order - 1) * theta) * log_z - theta * log_factors(problem, z);
    if (!is_search) return {z, (log_f + log_dz) / (2 * theta)};
    const double share = 1.0 * order / problem.order;
    return {z, share * (log_f + (1 - theta) * log_dz) / (2 * theta) + 0.5 * log_dz};
  }

  // The s beyond which nothing counts. A monic orthogonal polynomial is below |z - apex|^order, by
  // a factor that grows with the order.
  double last_place() const {
    const double apex = problem.order * std::exp(shape[0]);
    const double depth = kDepth * order / problem.order + 8 + 0.5 * order;
    for (double end = kLastPlace;;) {
      std::array<double, kScanNodes> sizes{};
      const double step = end / kScanNodes;
      for (int k = 0; k < kScanNodes; ++k) {
        const Node node = node_at(step * (k + 0.5));
        sizes[k] = node.log_weight.real() + order * std::log(std::abs(node.z - apex));
      }
      const double cut = *std::max_element(sizes.begin(), sizes.end()) - depth;
      int kept = kScanNodes;
      while (kept > 1 && !(sizes[kept - 1] > cut)) --kept;
      end = std::min(end, step * (kept + 0.5));
      if (kept >= kScanNodes / 2 || end < kEpsilon<double>) return end;
    }
  }
};

// Arnoldi's process. Far along the path the weight underflows, though high powers of z make up for
// it. There a node is held too large, yet negligible, until it has grown to its true size.
ContourBasis orthonormal_basis(const Quadrature& quadrature, int nodes, Meter& meter) {
  constexpr double kLogHeld = -200;
  constexpr double kGrown = 1e-40;
  const int order = quadrature.order;
  const double step = quadrature.last_place() / nodes;
  const double work = node_work(quadrature.problem.b);
  std::vector<Node> path;
  double peak = -kInfinity;
  for (int k = 0; k < nodes; ++k) {
    path.push_back(quadrature.node_at(step * (k + 0.5)));
    peak = std::max(peak, path.back().log_weight.real());
    meter.spend(work);
  }
  const int length = 2 * nodes;
  // Measured from a point off the path, one pass of Gram and Schmidt would lose orthogonality.
  const double apex = path[0].z.real();
  ContourBasis basis{nodes, step, {}, 0, order * apex, 0};
  basis.rows.resize(static_cast<std::size_t>(order + 1) * length);
  const auto row = [&](int j) { return &basis.rows[static_cast<std::size_t>(j) * length]; };
  std::vector<double> excess(nodes);  // the logarithm by which a node is too large
  for (int k = 0; k < nodes; ++k) {
    const Number log = path[k].log_weight - peak;
    excess[k] = std::max(0.0, std::ceil(kLogHeld - log.real()));
    const Number value = excess[k] < 1e6 ? std::exp(log + excess[k]) : 0;
    row(0)[k] = value.real();
    row(0)[nodes + k] = value.imag();
  }
  Magnitude lead = Magnitude::one();
  Magnitude leads = Magnitude::one();
  for (int j = 0; j <= order; ++j) {
    double* next = row(j);
    for (int k = 0; k < nodes && j > 0; ++k) {
      const double* last = row(j - 1);
      const Number z = path[k].z - apex;
      next[k] = z.real() * last[k] - z.imag() * last[nodes + k];
      next[nodes + k] = z.real() * last[nodes + k] + z.imag() * last[k];
    }
    basis.trace += orthogonalise({row(0), j, length}, length, next, meter.settings().simd);
    double square = 0;
    for (int k = 0; k < length; ++k) square += next[k] * next[k];
    basis.last_step = std::sqrt(square);
    for (int k = 0; k < length; ++k) next[k] *= 1 / basis.last_step;
    lead = lead * basis.last_step;
    if (j < order) leads = leads * lead;
    for (int k = 0; k < nodes; ++k) {
      if (excess[k] == 0 || std::fabs(next[k]) + std::fabs(next[nodes + k]) < kGrown) continue;
      const double fall = std::min(excess[k], -kLogHeld / 2);
      excess[k] -= fall;
      const double factor = std::exp(-fall);
      for (double* value = row(0) + k; value < next + length; value += nodes) {
        *value = std::fabs(*value) < kGrown * kGrown * kGrown ? 0 : *value * factor;
      }
    }
    meter.spend(length * (0.4 * j + 4));
  }
  const double beta = quadrature.is_search ? 2 : 2 * quadrature.problem.theta;
  basis.log_norms = kLog2 * static_cast<double>(leads.exponent) + std::log(leads.mantissa) +
                    (precise_log(step) / beta + peak) * order;
  return basis;
}

}  // namespace

double basis_work(const std::vector<Group>& b, double order, double nodes) {
  return (nodes + 2 * kScanNodes) * node_work(b) + nodes * order * (0.4 * order + 8);
}

double shape_work(const std::vector<Group>& b, double order) {
  order = std::min<double>(order, kSearchOrder);
  return kUsualTrials * basis_work(pooled(b), order, search_nodes(order));
}

ContourBasis contour_basis(const DualProblem& problem, const ContourShape& shape, int nodes,
                           Meter& meter) {
  return orthonormal_basis({problem, shape, problem.order, false}, nodes, meter);
}

// The integral is fixed, so it cancels least where the product of the norms is least. For a low
// order that hardly depends on the shape, and a weak pull keeps the path smooth and clear of the
// cut.
ContourShape best_shape(const DualProblem& problem, Meter& meter) {
  const std::vector<Group> pools = pooled(problem.b);
  const DualProblem rough{pools, problem.theta, problem.order, problem.w};
  const int order = std::min(problem.order, kSearchOrder);
  const double apex = saddle_point(rough) - kInwards * (problem.order - 1) * problem.theta;
  const ContourShape smooth{std::log(apex / problem.order), kSmoothLack, kSmoothSquare, 0};
  // The true size is about the search's, over the square of this share.
  const double pull = std::pow(1.0 * order / problem.order, 2);
  const auto size_of = [&](const ContourShape& shape) {
    if (!(std::fabs(shape[1]) < kMostLack)) return kInfinity;
    double size =
        orthonormal_basis({rough, shape, order, true}, search_nodes(order), meter).log_norms.hi;
    for (std::size_t k = 1; k < shape.size(); ++k) size += pull * std::pow(shape[k] - smooth[k], 2);
    return std::isfinite(size) ? size : kInfinity;
  };
  const ContourShape moves{0.3 * std::min(1.0, std::sqrt(problem.order / apex)), 0.2, 0.2, 0.1};
  const double precision = kSearchPrecision * std::sqrt(pull);
  const ContourShape shape = simplex_minimum(size_of, smooth, moves, precision, kMostTrials);
  // A simplex can stall, so a large order is worth a second one.
  return problem.order < kLargeOrder
             ? shape
             : simplex_minimum(size_of, shape, moves, precision, kMostTrials);
}

}  // namespace matpfq
