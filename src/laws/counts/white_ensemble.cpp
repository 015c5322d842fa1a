#include "laws/counts/white_ensemble.h"

#include "laws/core/ensemble.h"
#include "matrix/random_matrix.h"
#include "numeric/bisection.h"

namespace matpfq {

WhiteEnsemble::WhiteEnsemble(const MatrixModel& model, const char* what) : dim(model.dim()) {
  if (!has_field(model.beta)) throw bad_input(what + std::string(" needs `beta` to be 1, 2 or 4"));
  beta = static_cast<int>(model.beta);
  const Ensemble ensemble = ensemble_of(model);
  require_excess(model.df, model);
  powers.near = ensemble.a - ensemble.theta * (dim - 1);
  if (!model.has_error_matrix()) return;
  require_excess(model.error_df, model);
  powers.far = ensemble.theta * (DoubleDouble(model.error_df) - (dim - 1));
}

// The density in log w peaks at the zeros of the polynomial whose weight has the powers over theta
// (Stieltjes). An eigenvalue strays by about half the distance to the next.
RoughShape WhiteEnsemble::rough_shape(int k, Meter& meter) const {
  constexpr int kHalvings = 40;
  constexpr double kWidestLog = 70;
  const double theta = beta / 2.0;
  const ThreeTerms<double> terms(powers.times(1 / theta));
  const auto log_zero = [&](int place) {
    meter.spend(kHalvings * costs::kSturmRow * dim);
    return first_beyond(-kWidestLog, kWidestLog, kHalvings, [&](double log) {
      const double x = powers.far ? 1 / (terms.e * (1 + std::exp(-log))) : std::exp(log) / theta;
      return eigenvalues_above(
                 std::array{x}, dim, [&](int j) { return terms.centre(j); },
                 [&](int j) { return terms.product(j); })[0] < place;
    });
  };
  const double log = log_zero(k);
  const double distance = std::fabs(log_zero(k > 1 ? k - 1 : 2) - log);
  return {std::exp(log), std::clamp(distance / (2 * std::sqrt(theta)), kEpsilon<double>, 1.0),
          gathering_power(dim - k + 1, powers.near)};
}

}  // namespace matpfq
