#include "laws/chain/vertical.h"

#include <algorithm>

namespace matpfq {

namespace {

// Of a step's error, in each run.
constexpr std::array kRunTolerances{1e-8, 1e-10, 1e-13, 1e-16};
// The later run is the worse one if rounding is amplified.
constexpr double kRunMargin = 3;
// In asinh(Im t / width).
constexpr double kLongestContourStep = 4;

// The integral to infinity is analytic within pi / 2 of the path, so a step errs by the size of
// the integrand over the 12th power of the ellipse's parameter. Short steps amplify rounding in
// large dimensions, so none is shorter than the first.
double contour_step(double size, double tolerance) {
  const double parameter = std::pow(size / tolerance, 1.0 / kNodes);
  return kPi.hi / std::max(kPi.hi / kLongestContourStep, (parameter - 1 / parameter) / 2);
}

}  // namespace

Estimate VerticalInversion::Integral::estimate(DoubleDouble log_more) const {
  if (std::isinf(log_unit.hi)) return {log_unit.hi};
  if (!(factor > error)) return {(log_unit + log_more).hi + std::log(error), kInfinity};
  const double log = (log_unit + log_more + std::log(factor)).hi;
  return {log, error / factor + kEpsilon<double> * std::fabs(log)};
}

VerticalInversion::Piece::Piece(const Contour& contour, double u, double own_length)
    : length(own_length) {
  using Number = Complex<double>;
  for (int j = 0; j < kNodes; ++j) {
    const double place = u + length * radau_rule().places[j];
    speeds[j] = length * std::cosh(place);
    const Number velocity(0, contour.width * speeds[j]);
    set_node(t, j, Number(contour.apex, contour.width * std::sinh(place)));
    set_node(pace, j, quotient(velocity, t[j]));
    set_node(growth, j, velocity * contour.offset());
  }
}

double VerticalInversion::narrowed(double width, DoubleDouble v) const {
  const double shape = chain_.up[std::clamp(static_cast<int>(v.hi), 0, chain_.dim - 1)];
  return width * std::sqrt(std::min(1.0, shape));
}

// The integrands are in units of their size at the apex, times the width.
VerticalInversion::Integrals VerticalInversion::run(const Contour& contour, bool is_tail,
                                                    int round) {
  using Number = Complex<double>;
  // At a kink one part does not oscillate, and its integrals fall like these powers.
  const double power = chain_.leaving(contour.nearest());
  const std::array powers{power, power - 1};
  restart(contour, round, kRunTolerances[round]);
  Integrals sums{};
  std::array<double, 2> left{1, 1};
  for (double u = 0; left[is_tail ? 0 : 1] > contour.left_over * std::min(1.0, power);) {
    const double size = std::min(1.0, left[is_tail ? 0 : 1]);
    const Piece piece = advance(contour, u, contour_step(size, kRunTolerances[round]));
    u += piece.length;
    const auto integrand = [&](int k, int j) {
      if (k == 1) return piece.values[j];
      return contour.is_deconvolved ? piece.deconvolved[j]
                                    : piece.values[j] * contour.apex / piece.t[j];
    };
    for (int j = 0; j < kNodes; ++j) {
      for (const int k : {0, 1}) {
        const Number term = integrand(k, j) * (radau_rule().weights[j] * piece.speeds[j]);
        sums[k].factor += term.re;
        sums[k].error += kNodes * kEpsilon<double> * modulus(term);
      }
    }
    const Number t = piece.t[kNodes - 1];
    left[1] = piece.size * std::cosh(u);
    left[0] = left[1] * contour.apex / modulus(t) + std::cosh(u) * piece.deconvolved_size;
    if (piece.is_last) break;
    if (contour.offset() != 0 || t.im < kPureMultiple * (1 + chain_.fastest)) continue;
    for (const int k : {0, 1})
      sums[k].factor += (integrand(k, kNodes - 1) * t).im / (contour.width * powers[k]);
    return sums;
  }
  sums[0].error += contour.is_deconvolved ? 0 : left[0];
  sums[1].error += left[1];
  return sums;
}

VerticalInversion::Integrals VerticalInversion::by_runs(const Contour& contour, bool is_tail) {
  Integrals found = run(contour, is_tail, 0);
  for (int round = 1; round < static_cast<int>(kRunTolerances.size()); ++round) {
    Integrals next = run(contour, is_tail, round);
    const Integral& wanted = next[is_tail ? 0 : 1];
    const double settled =
        wanted.error + contour.settled * (contour.is_deconvolved ? 1 : wanted.factor);
    for (const int k : {0, 1})
      next[k].error += kRunMargin * std::fabs(next[k].factor - found[k].factor);
    if (round > 1 && !(wanted.error < found[is_tail ? 0 : 1].error)) break;
    found = next;
    if (wanted.error < settled) break;
  }
  return found;
}

VerticalInversion::Integrals VerticalInversion::integrate(const Contour& contour, bool is_tail) {
  const std::optional<Integrals> quick = shortcut(contour, is_tail);
  Integrals found = quick ? *quick : by_runs(contour, is_tail);
  found[1].log_unit = contour.log_value + std::log(contour.width / kPi.hi);
  found[0].log_unit =
      found[1].log_unit + std::log((contour.is_deconvolved ? contour.width : 1) / contour.apex);
  for (Integral& one : found) one.error += contour.error * std::fabs(one.factor);
  return found;
}

VerticalInversion::Integral VerticalInversion::at(DoubleDouble v, Part part, double floor) {
  const bool is_tail = part != Part::density;
  if (const std::optional<Integral> limit = near_top(v, part)) return *limit;
  const bool is_kink = v == DoubleDouble(std::nearbyint(v.hi));
  if (!is_tail && is_kink && chain_.leaving(static_cast<int>(v.hi)) <= 1) return {kInfinity, 1, 0};
  if (!last_contour_ || !(last_contour_->v == v)) {
    forget_contour();
    const double distance = std::min(v.hi, (DoubleDouble(chain_.dim) - v).hi);
    last_contour_ = contour_for(v, floor - (is_tail ? 0 : log_flow_margin(Magnitude(distance))));
    if (!last_contour_) return {-kInfinity, 1, 0};
    last_ = {};
  }
  std::optional<Integral>& kept = last_[is_tail ? 0 : 1];
  if (kept && (is_tail || is_enough(kept->estimate(), kGoodEstimate, floor))) return *kept;
  const Integrals found = integrate(*last_contour_, is_tail);
  last_[1] = found[1];
  kept = found[is_tail ? 0 : 1];
  return *kept;
}

}  // namespace matpfq
