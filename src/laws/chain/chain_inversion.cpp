#include "laws/chain/chain_inversion.h"

#include <utility>

#include "numeric/log_gamma.h"

namespace matpfq {

namespace {

using Number = Complex<double>;

// Of a step's error. Each run is checked by the one before, until two agree this well.
constexpr std::array kRunTolerances{1e-8, 1e-10, 1e-13, 1e-16};
constexpr double kRunsSettled = 2e-11;
// The later run is the worse one if rounding is amplified.
constexpr double kRunMargin = 3;
// In asinh(Im t / width).
constexpr double kLongestContourStep = 4;
// What is left at the end, in units of the integrand at the apex times the width.
constexpr double kLeftOver = 1e-17;
// From this multiple of the rates on, M is a power of t on the vertical and the real line alike.
constexpr double kPureMultiple = 1e17;

// The integral to infinity is analytic within pi / 2 of the path, so a step errs by the size of
// the integrand over the 12th power of the ellipse's parameter. Short steps amplify rounding in
// large dimensions, so none is shorter than the first.
double contour_step(double size, double tolerance) {
  const double parameter = std::pow(size / tolerance, 1.0 / kNodes);
  return kPi.hi / std::max(kPi.hi / kLongestContourStep, (parameter - 1 / parameter) / 2);
}

StepSystem<double> one_state() {
  StepSystem<double> system({{0}, 1, 1});
  system.add_own(0, 1);
  system.end_row();
  return system;
}

}  // namespace

Estimate ChainInversion::Integral::estimate(DoubleDouble log_more) const {
  if (std::isinf(log_unit.hi)) return {log_unit.hi};
  if (!(factor > error)) return {(log_unit + log_more).hi + std::log(error), kInfinity};
  const double log = (log_unit + log_more + std::log(factor)).hi;
  return {log, error / factor + kEpsilon<double> * std::fabs(log)};
}

ChainInversion::ChainInversion(Chain chain, Meter& meter)
    : chain_(std::move(chain)),
      tilts_(chain_, meter),
      stepper_(chain_, meter),
      deconvolution_(one_state(), meter) {}

// There M(t) = e^(nt) t^(-nb) Gamma_n(a + b) / Gamma_n(a).
std::optional<ChainInversion::Integral> ChainInversion::near_top(DoubleDouble v,
                                                                 bool is_tail) const {
  const DoubleDouble distance = DoubleDouble(chain_.dim) - v;
  if (distance.hi * (1 + chain_.fastest) * kPureMultiple > 1) return std::nullopt;
  const DoubleDouble shape = chain_.b * chain_.dim + (is_tail ? 1.0 : 0.0);
  const DoubleDouble log = log_multigamma(chain_.a + chain_.b, chain_.dim, chain_.theta) -
                           log_multigamma(chain_.a, chain_.dim, chain_.theta) -
                           precise_log_gamma(shape);
  if (distance.hi > 0) return Integral{log + (shape - 1.0) * precise_log(distance), 1, 0};
  return Integral{shape.hi == 1 ? log : shape.hi > 1 ? -kInfinity : kInfinity, 1, 0};
}

// The integrands are in units of their size at the apex, times the width.
ChainInversion::Integrals ChainInversion::run(const Contour& contour, bool is_tail,
                                              double tolerance) {
  const RadauRule& rule = radau_rule();
  const double apex = contour.apex.t;
  const ChainLevels units(chain_, contour.apex.levels);
  const auto nearest = static_cast<int>(std::nearbyint(contour.v.hi));
  const double offset = (contour.v - nearest).hi;
  // At a kink one part does not oscillate, and its integrals fall like these powers.
  const std::array powers{chain_.leaving(nearest), chain_.leaving(nearest) - 1};
  stepper_.restart(contour.apex.levels, nearest);
  std::vector<double> weights = units.weights;
  for (int p = 0; p <= chain_.dim; ++p) weights[p] /= stepper_.start()[p].re;
  const std::vector<double> fixed_units(weights.size(), 1);
  deconvolution_.start_from({Scaled<Number>::zero()}, {Magnitude::one()});
  Integrals sums{};
  double left_of_density = 0;
  for (double u = 0, size = 1; size > kLeftOver * std::min(1.0, powers[0]);) {
    const double length = contour_step(std::min(1.0, size), tolerance);
    const Nodes speeds =
        at_nodes<double>([&](int j) { return length * std::cosh(u + length * rule.places[j]); });
    const ComplexNodes path = at_nodes<Number>([&](int j) {
      return Number(apex, contour.width * std::sinh(u + length * rule.places[j]));
    });
    const auto velocity = [&](int j) { return Number(0, contour.width * speeds[j]); };
    const ComplexNodes pace =
        at_nodes<Number>([&](int j) { return quotient(velocity(j), path[j]); });
    stepper_.solve_along(path, pace, at_nodes<Number>([&](int j) { return velocity(j) * offset; }));
    u += length;
    ComplexNodes sum{};
    size = 0;
    for (int p = 0; p <= chain_.dim; ++p) {
      add_to<Number, 2>(sum, stepper_.values()[p], stepper_.share(p));
      size += weights[p] * modulus(stepper_.end(p));
    }
    stepper_.accept(fixed_units);
    ComplexNodes tail = at_nodes<Number>([&](int j) { return sum[j] * apex / path[j]; });
    if (contour.shape > 0) {
      deconvolution_.rate(0) = at_nodes<Number>(
          [&](int j) { return (path[j] * contour.rate - Number(contour.shape)) * pace[j]; });
      const ComplexNodes source =
          at_nodes<Number>([&](int j) { return sum[j] * pace[j] * (-apex / contour.width); });
      deconvolution_.set_up(1);
      deconvolution_.solve(0, nullptr, &source);
      tail = deconvolution_.values()[0];
      deconvolution_.accept({1});
    }
    for (int j = 0; j < kNodes; ++j) {
      for (const int k : {0, 1}) {
        const Number term = (k == 0 ? tail : sum)[j] * (rule.weights[j] * speeds[j]);
        sums[k].factor += term.re;
        sums[k].error += kNodes * kEpsilon<double> * modulus(term);
      }
    }
    const Number t = path[kNodes - 1];
    left_of_density = size * std::cosh(u);
    size = left_of_density * (is_tail ? apex / modulus(t) : 1);
    size += std::cosh(u) * modulus(deconvolution_.start()[0]);
    if (offset != 0 || t.im < kPureMultiple * (1 + chain_.fastest)) continue;
    for (const int k : {0, 1})
      sums[k].factor += ((k == 0 ? tail : sum)[kNodes - 1] * t).im / (contour.width * powers[k]);
    return sums;
  }
  sums[1].error += left_of_density;
  return sums;
}

ChainInversion::Integrals ChainInversion::integrate(const Contour& contour, bool is_tail) {
  Integrals found = run(contour, is_tail, kRunTolerances[0]);
  for (std::size_t round = 1; round < kRunTolerances.size(); ++round) {
    Integrals next = run(contour, is_tail, kRunTolerances[round]);
    const Integral& wanted = next[is_tail ? 0 : 1];
    const double settled = wanted.error + kRunsSettled * (contour.shape > 0 ? 1 : wanted.factor);
    for (const int k : {0, 1})
      next[k].error += kRunMargin * std::fabs(next[k].factor - found[k].factor);
    if (round > 1 && !(wanted.error < found[is_tail ? 0 : 1].error)) break;
    found = next;
    if (wanted.error < settled) break;
  }
  const Tilt& apex = contour.apex;
  const DoubleDouble log_unit = apex.rest + (DoubleDouble(apex.pivot) - contour.v) * apex.t +
                                std::log(contour.width / kPi.hi);
  found[0].log_unit = log_unit + std::log((contour.shape > 0 ? contour.width : 1) / apex.t);
  found[1].log_unit = log_unit;
  for (Integral& one : found) one.error += apex.error * std::fabs(one.factor);
  return found;
}

ChainInversion::Integral ChainInversion::at(DoubleDouble v, Part part, double floor) {
  const bool is_tail = part != Part::density;
  if (const std::optional<Integral> limit = near_top(v, is_tail)) return *limit;
  const bool is_kink = v == DoubleDouble(std::nearbyint(v.hi));
  if (!is_tail && is_kink && chain_.leaving(static_cast<int>(v.hi)) <= 1) return {kInfinity, 1, 0};
  if (!last_contour_ || !(last_contour_->v == v)) {
    const Tilts::Saddle saddle = tilts_.saddle(v);
    // Like a gamma law's, M can have a branch point nearer than the width, by the root of a shape.
    const double shape = chain_.up[std::clamp(static_cast<int>(v.hi), 0, chain_.dim - 1)];
    last_contour_ = {v, tilts_.at(saddle.t), saddle.width * std::sqrt(std::min(1.0, shape))};
    last_ = {};
  }
  std::optional<Integral>& kept = last_[is_tail ? 0 : 1];
  if (kept && (is_tail || is_enough(kept->estimate(), kGoodEstimate, floor))) return *kept;
  const Integrals found = integrate(*last_contour_, is_tail);
  last_[1] = found[1];
  kept = found[is_tail ? 0 : 1];
  return *kept;
}

// The apex is no nearer to 0 than the saddle point of t^-shape e^(rate t).
ChainInversion::Deconvolution ChainInversion::deconvolved(DoubleDouble v, double shape,
                                                          double rate) {
  const Tilts::Saddle saddle = tilts_.saddle(v);
  const double t = std::max(saddle.t, shape / rate);
  const double width = t * std::min(saddle.width / saddle.t, 1 / std::sqrt(shape));
  const Contour contour{v, tilts_.at(t), width, shape, rate};
  return {integrate(contour, true)[0], contour.apex.t};
}

}  // namespace matpfq
