#include "laws/fredholm/fredholm_determinant.h"

#include <algorithm>

#include "laws/fredholm/own_function.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// Below this the determinant is linear in the hole's weight, whose size is then kept apart.
constexpr double kLogLinear = -300;
// What a path leaves out is counted whole, though only a share of the bound on rounding is.
constexpr double kEndMultiple = 300;
// So is the rounding of the units, which nothing averages out and every run shares.
constexpr double kSharedMultiple = 15;

// The other path's apex is at `other`.
template <class Real>
BasisSide<Real> basis_side(const PathNodes<Real>& nodes, PathRole role, const Real& other) {
  BasisSide<Real> side{nodes.points, {}, role.pairing == PathPairing::wronskian};
  for (std::size_t k = 0; k < nodes.points.size(); ++k) {
    const double distance = modulus(nodes.points[k] - Complex<Real>(other));
    const double size = modulus(nodes.weights[k]) / (side.needs_slopes ? distance : 1);
    side.sizes.push_back((role.kernels() == 1 ? size : std::sqrt(size)) / distance);
  }
  return side;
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

// -power log |det(I + factor Z W)|, where I lacks its last `passed` ones. Its change with Z and W
// gives both the slope and the rounding.
template <class Real>
Hazard hazard_of(const PathMatrices<Real>& z, const PathMatrices<Real>& w, const Real& factor,
                 double power, int passed, double noise, Simd simd) {
  const RealMatrix<Real> w_columns = w.matrix.entries.transposed();
  RealMatrix<Real> inverse = z.matrix.entries.dot_rows(w_columns, simd);
  for (int j = 0; j < inverse.rows(); ++j) {
    for (int k = 0; k < inverse.rows(); ++k) inverse[j][k] = inverse[j][k] * factor;
  }
  Hazard hazard;
  hazard.log_terms = 0;
  for (int j = 0; j < inverse.rows(); ++j) {
    double size = j < inverse.rows() - passed ? 1 : 0;
    for (int k = 0; k < inverse.rows(); ++k)
      size += modulus(factor) * z.matrix.sizes[j][k] * w.matrix.sizes[k][j];
    hazard.log_terms += power * std::log(size);
  }
  hazard.value = -power * inverse.invert_beside_identity(inverse.rows() - passed, simd);
  const RealMatrix<Real> by_z = inverse.transposed().dot_rows(w.matrix.entries, simd);
  const RealMatrix<Real> by_w = z.matrix.entries.transposed().dot_rows(inverse, simd);
  const double unit = power * modulus(factor) * noise;
  hazard.error = unit * (contracted(by_z, z.matrix).second + contracted(by_w, w.matrix).second) +
                 kEpsilon<double> * std::fabs(hazard.value);
  if (z.flow.entries.rows() == 0) return hazard;
  const auto [of_z, z_size] = contracted(by_z, z.flow);
  const auto [of_w, w_size] = contracted(by_w, w.flow);
  hazard.slope = -power * convert<double>((of_z + of_w) * factor);
  hazard.slope_error =
      unit * (z_size + w_size) + std::fabs(hazard.slope) * hazard.error /
                                     (passed > 0 ? 1 : std::min(1.0, std::fabs(hazard.value)));
  return hazard;
}

// The functions are in this order: the Cauchy basis; for real matrices, the border's; and one for
// each singular point that is passed.
template <class Real>
class Determinant {
 public:
  Determinant(const EdgeWeight& weight, double w, const EdgePaths& paths,
              const PanelRule<Real>& rule, bool wants_slope, Meter& meter)
      : weight_(weight),
        w_(w),
        paths_(paths),
        rule_(rule),
        wants_slope_(wants_slope),
        meter_(meter),
        at_particle_(weight, w, paths.particle.apex),
        at_hole_(weight, w, paths.hole.apex),
        fall_(at_particle_.at(at_hole_)),
        log_unit_(std::min(0.0, convert<double>(fall_.log) - kLogLinear)),
        hole_(paths.hole, at_hole_,
              {fall_.step, log_unit_ < 0 ? Number(kLogLinear) : fall_.log, fall_.flow, 0}, 1, rule),
        particle_(paths.particle, at_particle_, level(), of_particle_.exponent, rule) {
    // The apex is a node too, with no weight.
    for (auto* values : {&particle_.points, &particle_.weights, &particle_.flows})
      values->emplace_back(0);
    hole_basis_ = basis_side(hole_, of_hole_, -fall_.step.re);
    particle_basis_ = basis_side(particle_, of_particle_, fall_.step.re);
  }

  Hazard hazard(double depth) {
    if (!split_cauchy_kernel(hole_basis_, particle_basis_, fall_.step.re, std::exp(-depth)))
      return {};
    const auto rank = static_cast<int>(hole_basis_.values.size());
    const auto arches = static_cast<int>(paths_.arches.size());
    const bool is_real = of_hole_.pairing == PathPairing::ordered;
    const int size = rank + arches + (is_real ? 1 : 0);
    // With an odd number of them, the border counts as one more.
    const bool is_odd = is_real && arches % 2 == 1;
    const int passed = arches + (is_odd ? 1 : 0);
    meter_.spend(fredholm_work(kIsDoubleDouble<Real>,
                               static_cast<double>(hole_.points.size() + particle_.points.size()),
                               size, weight_.singular_points()));
    PathMatrices<Real> z(hole_, hole_basis_, of_hole_, size, rule_, is_odd, wants_slope_, simd_);
    if (is_real) {
      find_segments(is_odd, z);
    } else {
      find_residues(z);
    }
    for (const Function& function : own_) {
      particle_basis_.values.push_back(function.tables[Function::kValues]);
      particle_basis_.slopes.push_back(function.tables[Function::kSlopes]);
    }
    PathMatrices<Real> w(particle_, particle_basis_, of_particle_, size, rule_, true, wants_slope_,
                         simd_);
    if (is_real) complete_wronskians(w);

    const bool is_pfaffian = of_hole_.pairing != PathPairing::product;
    const auto pi = convert<Real>(kPi);
    const double noise =
        std::max({kEpsilon<Real>, std::exp(-depth), kNearestEnd * weight_.weight_at_end()}) *
        (hole_.noise + particle_.noise + arch_noise_ + (log_unit_ < 0 ? 0 : fall_.gross));
    Hazard found = hazard_of(z, w, Real(is_pfaffian ? 0.25 : -1) / (pi * pi), is_pfaffian ? 0.5 : 1,
                             passed, noise, simd_);
    // The end of the odds' path moves with w, so the slope lacks the weight where every run stops.
    found.slope_error += kEndMultiple * weight_.weight_at_end() * std::fabs(found.slope);
    found.value -= log_scale_.hi;
    found.log_terms += log_scale_.hi;
    found.error += kEpsilon<double> * std::fabs(log_scale_.hi) +
                   kSharedMultiple * kEpsilon<Real> * gross_scale_;
    if (passed == 0 && log_unit_ < 0) {
      found.log_unit = log_unit_;
      found.error += std::fabs(found.value) *
                     (kEpsilon<double> + kSharedMultiple * kEpsilon<Real>)*fall_.gross;
    }
    return found;
  }

 private:
  using Number = Complex<Real>;
  using Ratios = EdgeWeight::Ratios<Real>;
  using Function = OwnFunction<Real>;

  // In units of the weight at its own apex, which is e^log_level of that at the particle's.
  struct Arch {
    PathNodes<Real> nodes;
    Real shift;
    Real log_level;
  };

  static typename Ratios::Value level() { return {Number(0), Number(0), Number(0), 0}; }

  Arch arch(const EdgePath& path) {
    const Ratios ratios(weight_, w_, path.apex);
    const typename Ratios::Value apex = at_particle_.at(ratios);
    log_scale_ += apex.log.re;
    gross_scale_ += apex.gross;
    // Its end is rounded as an offset from its apex, and may lie between two near singular points.
    if (path.last_place) {
      arch_noise_ = std::max(arch_noise_, (path.apex - *path.last_place) /
                                              weight_.terrain(w_, *path.last_place, 0).clearance);
    }
    Arch found{
        {path, ratios, {apex.step, Number(0), apex.flow, 0}, 1, rule_}, apex.step.re, apex.log.re};
    meter_.spend(fredholm_work(kIsDoubleDouble<Real>,
                               static_cast<double>(found.nodes.points.size()), 0,
                               weight_.singular_points()));
    return found;
  }

  Function transform(const PathNodes<Real>& path, bool is_mirrored, const Real& shift) {
    meter_.spend((kIsDoubleDouble<Real> ? costs::kFredholmWide : 1) * costs::kFredholmKernel *
                 static_cast<double>(path.points.size() * particle_.points.size()));
    return {path, is_mirrored, shift, particle_.points, wants_slope_, simd_};
  }

  // For complex matrices a passed point is a pole, whose arch gives its residue.
  void find_residues(PathMatrices<Real>& z) {
    const auto rank = static_cast<int>(hole_basis_.values.size());
    for (int i = 0; i < static_cast<int>(paths_.arches.size()); ++i) {
      const PathNodes<Real> nodes = arch(paths_.arches[i]).nodes;
      const Number pole(at_particle_.distance() + weight_.singular_gap(i));
      Function& function = own_.emplace_back(particle_.points.size());
      for (std::size_t k = 0; k < particle_.points.size(); ++k)
        function.tables[Function::kValues][k] = Number(1) / (pole - particle_.points[k]);
      z.matrix.add(rank + i, rank + i, nodes.weights,
                   std::vector<Number>(nodes.weights.size(), Number(1)));
      if (wants_slope_) z.flow.add(rank + i, rank + i, nodes.weights, nodes.flows);
    }
  }

  // For real matrices each segment between singular points has a function, the integral of
  // |E(z)| / (z - w). An arch's imaginary part is the end of one segment, and its real part minus
  // the start of the next. The last segment is the border's.
  void find_segments(bool is_odd, PathMatrices<Real>& z) {
    const std::size_t count = particle_.points.size();
    own_.push_back(transform({paths_.border, at_particle_, level(), 1, rule_}, false, 0));
    Function start(count);
    Real last_level = 0;
    const auto level_over = [&](const Real& next) {
      return complex_exp(Number(last_level - next));
    };
    for (const EdgePath& path : paths_.arches) {
      const Arch own = arch(path);
      Function& segment = own_.emplace_back(count);
      if (&path != &paths_.arches.front()) segment.add(start, level_over(own.log_level));
      start = Function(count);
      for (const bool is_mirrored : {false, true}) {
        const Function half = transform(own.nodes, is_mirrored, own.shift);
        segment.add(half, Number(0, is_mirrored ? 0.5 : -0.5));
        start.add(half, Number(-0.5));
      }
      last_level = own.log_level;
    }
    own_[0].add(start, level_over(0));
    pair_border(is_odd, z);
    const int size = z.matrix.entries.rows();
    for (int j = size - static_cast<int>(paths_.arches.size()) - (is_odd ? 1 : 0); j < size; ++j)
      z.matrix.entries[j][j] = z.matrix.sizes[j][j] = 2;
  }

  // The border pairs with the imaginary part of the hole's integral. If it counts as passed, it
  // takes in the real part instead.
  void pair_border(bool is_odd, PathMatrices<Real>& z) {
    const auto rank = static_cast<int>(hole_basis_.values.size());
    for (int j = 0; j < rank; ++j) {
      Number mass(0);
      Number flow(0);
      double size = 0;
      for (std::size_t k = 0; k < hole_.weights.size(); ++k) {
        const Number term = hole_.weights[k] * hole_basis_.values[j][k];
        mass += term;
        flow += term * hole_.flows[k];
        size += 4 * rough_size(term);
      }
      if (is_odd) {
        own_[0].add(Function::kValues, particle_basis_.values[j], mass.re);
        own_[0].add(Function::kSlopes, particle_basis_.slopes[j], mass.re);
        own_[0].add(Function::kFlows, particle_basis_.values[j], flow.re);
        own_[0].add(Function::kFlowSlopes, particle_basis_.slopes[j], flow.re);
        continue;
      }
      z.matrix.add(rank, j, mass.im * 2, size);
      if (wants_slope_) z.flow.add(rank, j, flow.im * 2, 2 * modulus(flow));
    }
  }

  // Where the particle's path crosses the border, that function jumps by 2 pi i E, which leaves a
  // term at the apex. And these functions move with the law's point.
  void complete_wronskians(PathMatrices<Real>& w) const {
    const auto rank = static_cast<int>(hole_basis_.values.size());
    const int size = w.matrix.entries.rows();
    const auto add_jump = [&](PairingMatrix<Real>& matrix, int j,
                              const std::vector<Number>& values) {
      const Real jump = values.back().re * convert<Real>(kPi);
      matrix.add(rank, j, jump, modulus(jump));
    };
    for (int j = 0; j < size; ++j) add_jump(w.matrix, j, particle_basis_.values[j]);
    for (int i = rank; i < size && wants_slope_; ++i) {
      const auto& tables = own_[i - rank].tables;
      add_jump(w.flow, i, tables[Function::kFlows]);
      const std::vector<Number> values = pointwise(tables[Function::kFlows], particle_.weights);
      const std::vector<Number> slopes =
          pointwise(tables[Function::kFlowSlopes], particle_.weights);
      for (int j = 0; j < size; ++j) {
        w.flow.add(i, j, values, particle_basis_.slopes[j]);
        w.flow.add(j, i, slopes, particle_basis_.values[j]);
      }
    }
  }

  const EdgeWeight& weight_;
  double w_;
  const EdgePaths& paths_;
  const PanelRule<Real>& rule_;
  bool wants_slope_;
  Meter& meter_;
  Simd simd_ = meter_.settings().simd;
  PathRole of_hole_ = hole_role(weight_.theta());
  PathRole of_particle_ = particle_role(weight_.theta());
  Ratios at_particle_;
  Ratios at_hole_;
  typename Ratios::Value fall_;  // from the first of those to the second
  double log_unit_;              // by which the hole's weight is held too large
  PathNodes<Real> hole_;
  PathNodes<Real> particle_;
  BasisSide<Real> hole_basis_{};
  BasisSide<Real> particle_basis_{};
  std::vector<Function> own_;
  DoubleDouble log_scale_ = 0;  // of the arches' units, together
  double gross_scale_ = 0;
  double arch_noise_ = 0;
};

}  // namespace

template <class Real>
Hazard fredholm_hazard(const EdgeWeight& weight, double w, const EdgePaths& paths,
                       const PanelRule<Real>& rule, double depth, bool wants_slope, Meter& meter) {
  return Determinant<Real>(weight, w, paths, rule, wants_slope, meter).hazard(depth);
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
