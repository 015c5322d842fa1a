#include "laws/chain/chain_inversion.h"

#include <utility>

#include "numeric/log_gamma.h"

namespace matpfq {

namespace {

constexpr double kLeftOver = 1e-17;
constexpr double kRunsSettled = 2e-11;

StepSystem<double> one_state() {
  StepSystem<double> system({{0}, 1, 1});
  system.add_own(0, 1);
  system.end_row();
  return system;
}

}  // namespace

ChainInversion::ChainInversion(Chain chain, Meter& meter)
    : VerticalInversion(std::move(chain)),
      tilts_(chain_, meter),
      stepper_(chain_, meter),
      deconvolution_(one_state(), meter) {}

// There M(t) = e^(nt) t^(-nb) Gamma_n(a + b) / Gamma_n(a).
std::optional<ChainInversion::Integral> ChainInversion::near_top(DoubleDouble v, Part part) {
  const DoubleDouble distance = DoubleDouble(chain_.dim) - v;
  if (distance.hi * (1 + chain_.fastest) * kPureMultiple > 1) return std::nullopt;
  const DoubleDouble shape = chain_.b * chain_.dim + (part == Part::density ? 0.0 : 1.0);
  const DoubleDouble log = log_multigamma(chain_.a + chain_.b, chain_.dim, chain_.theta) -
                           log_multigamma(chain_.a, chain_.dim, chain_.theta) -
                           precise_log_gamma(shape);
  if (distance.hi > 0) return Integral{log + (shape - 1.0) * precise_log(distance), 1, 0};
  return Integral{shape.hi == 1 ? log : shape.hi > 1 ? -kInfinity : kInfinity, 1, 0};
}

ChainInversion::Contour ChainInversion::contour_through(double t, double width, DoubleDouble v) {
  apex_ = tilts_.at(t);
  const DoubleDouble log_value = apex_.rest + (DoubleDouble(apex_.pivot) - v) * apex_.t;
  return {v, apex_.t, width, log_value, apex_.error, kLeftOver, kRunsSettled};
}

std::optional<ChainInversion::Contour> ChainInversion::contour_for(DoubleDouble v,
                                                                   double /*floor*/) {
  const Tilts::Saddle saddle = tilts_.saddle(v);
  return contour_through(saddle.t, narrowed(saddle.width, v), v);
}

void ChainInversion::restart(const Contour& contour, int /*round*/, double /*tolerance*/) {
  stepper_.restart(apex_.levels, contour.nearest());
  weights_ = ChainLevels(chain_, apex_.levels).weights;
  for (int p = 0; p <= chain_.dim; ++p) weights_[p] /= stepper_.start()[p].re;
  deconvolution_.start_from({Scaled<Complex<double>>::zero()}, {Magnitude::one()});
}

ChainInversion::Piece ChainInversion::advance(const Contour& contour, double u, double longest) {
  using Number = Complex<double>;
  Piece piece(contour, u, longest);
  stepper_.solve_along(piece.t, piece.pace, piece.growth);
  for (int p = 0; p <= chain_.dim; ++p) {
    add_to<Number, 2>(piece.values, stepper_.values()[p], stepper_.share(p));
    piece.size += weights_[p] * modulus(stepper_.end(p));
  }
  stepper_.accept(std::vector<double>(weights_.size(), 1));
  if (!contour.is_deconvolved) return piece;
  deconvolution_.rate(0) = at_nodes<Number>(
      [&](int j) { return (piece.t[j] * rate_ - Number(shape_)) * piece.pace[j]; });
  const ComplexNodes source = at_nodes<Number>(
      [&](int j) { return piece.values[j] * piece.pace[j] * (-contour.apex / contour.width); });
  deconvolution_.set_up(1);
  deconvolution_.solve(0, nullptr, &source);
  piece.deconvolved = deconvolution_.values()[0];
  deconvolution_.accept({1});
  piece.deconvolved_size = modulus(deconvolution_.start()[0]);
  return piece;
}

// The apex is no nearer to 0 than the saddle point of t^-shape e^(rate t).
ChainInversion::Deconvolution ChainInversion::deconvolved(DoubleDouble v, double shape,
                                                          double rate) {
  const Tilts::Saddle saddle = tilts_.saddle(v);
  const double t = std::max(saddle.t, shape / rate);
  const double width = t * std::min(saddle.width / saddle.t, 1 / std::sqrt(shape));
  forget_contour();
  Contour contour = contour_through(t, width, v);
  contour.is_deconvolved = true;
  shape_ = shape;
  rate_ = rate;
  return {integrate(contour, true)[0], contour.apex};
}

}  // namespace matpfq
