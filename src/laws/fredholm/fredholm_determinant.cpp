#include "laws/fredholm/fredholm_determinant.h"

#include <algorithm>

#include "laws/fredholm/pairing.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// Below this the determinant is linear in the hole's weight, whose size is then kept apart.
constexpr double kLogLinear = -300;

template <class Real>
Complex<Real> end_of(const Path& path) {
  return {path.corners.back().real(), path.corners.back().imag()};
}

// The other path's apex is at `other`.
template <class Real>
BasisSide<Real> basis_side(const PathNodes<Real>& nodes, PathRole role, const Real& other) {
  BasisSide<Real> side{nodes.points, {}, role.pairing == Pairing::wronskian};
  for (std::size_t k = 0; k < nodes.points.size(); ++k) {
    const double distance = modulus(nodes.points[k] - Complex<Real>(other));
    const double size = modulus(nodes.weights[k]) / (side.needs_slopes ? distance : 1);
    side.sizes.push_back((role.kernels() == 1 ? size : std::sqrt(size)) / distance);
  }
  return side;
}

// Real matrices have a term for one hole alone. It pairs the hole's integral with the function
//   g(w) = the integral of E(y) / (y - w) along the border,
// as one more row and column. Where the particle's path crosses the border, g jumps by 2 pi i E,
// which leaves a term at the apex: the particle's last node.
template <class Real>
void add_border(const PathNodes<Real>& border, const PathNodes<Real>& hole,
                const BasisSide<Real>& hole_basis, PathMatrices<Real>& of_hole,
                const PathNodes<Real>& particle, const BasisSide<Real>& particle_basis,
                PathMatrices<Real>& of_particle) {
  using Numbers = std::vector<Complex<Real>>;
  const auto last = static_cast<int>(hole_basis.values.size());
  const auto add_wronskians = [&](const Numbers& density, PairingMatrix<Real>& matrix,
                                  const Numbers& weights) {
    Numbers values(weights.size(), Complex<Real>(0));
    Numbers slopes = values;
    for (std::size_t k = 0; k + 1 < weights.size(); ++k) {
      for (std::size_t i = 0; i < density.size(); ++i) {
        const Complex<Real> inverse = Complex<Real>(1) / (border.points[i] - particle.points[k]);
        const Complex<Real> term = density[i] * inverse;
        values[k] += term;
        slopes[k] += term * inverse;
      }
    }
    values = pointwise(std::move(values), weights);
    slopes = pointwise(std::move(slopes), weights);
    for (int j = 0; j < last; ++j) {
      matrix.add(last, j, values, particle_basis.slopes[j]);
      matrix.add(j, last, slopes, particle_basis.values[j]);
    }
  };
  const auto add_integrals = [&](Numbers weights, PairingMatrix<Real>& matrix) {
    for (Complex<Real>& weight : weights) weight = times_power(weight, 2);
    for (int j = 0; j < last; ++j) matrix.add(last, j, weights, hole_basis.values[j]);
  };
  add_integrals(hole.weights, of_hole.matrix);
  add_wronskians(border.weights, of_particle.matrix, particle.weights);
  for (int j = 0; j < last; ++j) {
    const Real jump = particle_basis.values[j].back().re * convert<Real>(kPi);
    of_particle.matrix.add(last, j, jump, modulus(jump));
  }
  if (of_hole.flow.entries.rows() == 0) return;
  add_integrals(pointwise(hole.weights, hole.flows), of_hole.flow);
  add_wronskians(border.weights, of_particle.flow, pointwise(particle.weights, particle.flows));
  add_wronskians(pointwise(border.weights, border.flows), of_particle.flow, particle.weights);
}

// The sum of the entries of `factors` times those of the matrix, with the root of the sum of the
// squares of their sizes.
template <class Real>
std::pair<Real, double> contracted(const RealMatrix<Real>& factors,
                                   const PairingMatrix<Real>& matrix) {
  Real sum = 0;
  Magnitude squares = Magnitude::zero();
  for (int j = 0; j < matrix.entries.rows(); ++j) {
    for (int k = 0; k < matrix.entries.rows(); ++k) {
      sum += factors[j][k] * matrix.entries[j][k];
      const Magnitude size(modulus(factors[j][k]) * matrix.sizes[j][k]);
      squares += size * size;
    }
  }
  return {sum, std::exp(squares.log_size() / 2)};
}

// -power log det(I + factor Z W). Its change with Z and W gives both the slope and the rounding.
template <class Real>
Hazard hazard_of(const PathMatrices<Real>& z, const PathMatrices<Real>& w, const Real& factor,
                 double power, double noise, Simd simd) {
  const RealMatrix<Real> w_columns = w.matrix.entries.transposed();
  RealMatrix<Real> inverse = z.matrix.entries.dot_rows(w_columns, simd);
  for (int j = 0; j < inverse.rows(); ++j) {
    for (int k = 0; k < inverse.rows(); ++k) inverse[j][k] = inverse[j][k] * factor;
  }
  Hazard hazard;
  hazard.value = -power * inverse.invert_beside_identity(simd);
  const RealMatrix<Real> by_z = inverse.transposed().dot_rows(w.matrix.entries, simd);
  const RealMatrix<Real> by_w = z.matrix.entries.transposed().dot_rows(inverse, simd);
  const double unit = power * modulus(factor) * kEpsilon<Real> * noise;
  hazard.error = unit * (contracted(by_z, z.matrix).second + contracted(by_w, w.matrix).second) +
                 kEpsilon<double> * std::fabs(hazard.value);
  if (z.flow.entries.rows() == 0) return hazard;
  const auto [of_z, z_size] = contracted(by_z, z.flow);
  const auto [of_w, w_size] = contracted(by_w, w.flow);
  hazard.slope = -power * convert<double>((of_z + of_w) * factor);
  hazard.slope_error = unit * (z_size + w_size) +
                       std::fabs(hazard.slope) * hazard.error / std::min(1.0, std::fabs(hazard.value));
  return hazard;
}

}  // namespace

template <class Real>
Hazard fredholm_hazard(const EdgeWeight& weight, double w, const EdgePaths& paths,
                       const PanelRule<Real>& rule, double depth, bool wants_slope, Meter& meter) {
  using Ratios = EdgeWeight::Ratios<Real>;
  using Number = Complex<Real>;
  if (paths.hole.corners.empty()) return {};
  const Simd simd = meter.settings().simd;
  const double theta = weight.theta();
  const PathRole of_hole = hole_role(theta);
  const PathRole of_particle = particle_role(theta);

  const Ratios at_hole(weight, w, paths.hole.apex);
  const Ratios at_particle(weight, w, paths.particle.apex);
  const typename Ratios::Value level{Number(0), Number(0), Number(0), 0};
  typename Ratios::Value fall = at_particle.at(at_hole);
  const double log_unit = std::min(0.0, convert<double>(fall.log) - kLogLinear);
  // Far enough out, the double that holds the unit is coarser than the range of the rest.
  fall.log = log_unit < 0 ? Number(kLogLinear) : fall.log;
  const PathNodes<Real> hole(paths.hole, end_of<Real>(paths.hole), at_hole, fall, of_hole.exponent,
                             rule);
  PathNodes<Real> particle(paths.particle, end_of<Real>(paths.particle), at_particle, level,
                           of_particle.exponent, rule);
  const bool has_border = !paths.border.corners.empty();
  if (has_border) {
    for (auto* values : {&particle.points, &particle.weights, &particle.flows})
      values->emplace_back(0);
  }

  const Real& gap = fall.step.re;
  BasisSide<Real> hole_basis = basis_side(hole, of_hole, -gap);
  BasisSide<Real> particle_basis = basis_side(particle, of_particle, gap);
  if (!split_cauchy_kernel(hole_basis, particle_basis, gap, std::exp(-depth))) return {};
  const int size = static_cast<int>(hole_basis.values.size()) + (has_border ? 1 : 0);
  PathMatrices<Real> z(hole, hole_basis, of_hole, size, rule, wants_slope, simd);
  PathMatrices<Real> other(particle, particle_basis, of_particle, size, rule, wants_slope, simd);
  if (has_border) {
    const bool reaches_hole = paths.border.corners.back() == paths.hole.apex - paths.particle.apex;
    const Number end = reaches_hole ? Number(Real(paths.hole.apex) - paths.particle.apex)
                                    : end_of<Real>(paths.border);
    add_border(PathNodes<Real>(paths.border, end, at_particle, level, 1, rule), hole, hole_basis, z,
               particle, particle_basis, other);
  }
  const auto nodes = static_cast<double>(hole.points.size() + particle.points.size());
  meter.spend(fredholm_work(kIsDoubleDouble<Real>, nodes, size, weight.singular_points()));

  const auto pi = convert<Real>(kPi);
  const double constant = theta == 1 ? -1 : 0.25;
  Hazard hazard = hazard_of(z, other, Real(constant) / (pi * pi), theta == 1 ? 1 : 0.5,
                            hole.noise + particle.noise + (log_unit < 0 ? 0 : fall.gross), simd);
  if (getenv("FV")) fprintf(stderr, "apex %g %g panels %zu %zu %zu rank %d fall %g value %.15g err %g\n", paths.particle.apex, paths.hole.apex, paths.hole.corners.size(), paths.particle.corners.size(), paths.border.corners.size(), size, convert<double>(fall.log), hazard.value, hazard.error);
  hazard.log_unit = log_unit;
  if (log_unit < 0) hazard.error += std::fabs(hazard.value) * kEpsilon<double> * fall.gross;
  return hazard;
}

double fredholm_work(bool is_wide, double nodes, double functions, std::size_t poles) {
  return (is_wide ? costs::kFredholmWide : 1) * nodes *
         (costs::kFredholmNode + costs::kFredholmPole * static_cast<double>(poles) +
          functions * (costs::kFredholmEntry + costs::kFredholmProduct * functions));
}

template Hazard fredholm_hazard(const EdgeWeight&, double, const EdgePaths&,
                                const PanelRule<double>&, double, bool, Meter&);
template Hazard fredholm_hazard(const EdgeWeight&, double, const EdgePaths&,
                                const PanelRule<DoubleDouble>&, double, bool, Meter&);

}  // namespace matpfq
