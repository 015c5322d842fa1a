#include "laws/statistics/family.h"

#include <utility>

#include "laws/core/ensemble.h"
#include "laws/statistics/quadform.h"

namespace matpfq {

namespace {

// Within these, the systems' coefficients and the counts of their terms stay in range.
void check_scale(const MatrixModel& model, double condition) {
  const double dim = model.sigma.rank();
  const double most_df = std::max(model.df, model.error_df);
  const char* cause = nullptr;
  if (model.beta < 1e-8 || model.beta > 1e8) cause = "`beta` must be between 1e-8 and 1e8";
  if (model.beta * most_df * dim > 1e13) {
    cause = "`beta` times `df` times the dimension is above 1e13";
  }
  if (model.beta * model.df < 1e-8) cause = "`beta` times `df` is below 1e-8";
  // A tail with a smaller power than this reaches beyond a 64-bit exponent.
  const double excess = (model.has_error_matrix() ? model.error_df : model.df) - (dim - 1);
  if ((model.has_error_matrix() || model.statistic == Statistic::smallest) &&
      model.beta * excess < 1e-13) {
    cause = "`beta` times the distance of the degrees of freedom from their limit is below 1e-13";
  }
  if (!(condition < 1e100)) cause = "`Sigma` has a condition number above 1e100";
  if (model.statistic != Statistic::trace && dim > 1e6) cause = "the dimension is above a million";
  if (cause != nullptr) throw too_large(cause);
}

}  // namespace

Distribution make_distribution(const MatrixModel& model, Meter& meter) {
  const DoubleDouble theta = model.beta / 2;
  const int dim = model.sigma.rank();
  const double largest = model.sigma.radius();
  const double condition = largest / model.sigma.groups().back().value.re.hi;
  const bool is_noncentral = !model.ncp.empty();
  const bool is_sum = model.statistic == Statistic::trace ||
                      (dim == 1 && !model.has_error_matrix() && !is_noncentral);
  if (!is_sum || !model.is_isotropic()) check_scale(model, condition);
  if (is_sum) return make_distribution(model.trace_form(), model.beta, meter);
  std::vector<Group> inverses;
  for (const Group& group : model.sigma.groups()) {
    inverses.push_back({ComplexDD(largest / group.value.re.hi), group.count});
  }
  const Ensemble ensemble{theta, theta * model.df, Spectrum(std::move(inverses))};
  if (!model.has_error_matrix()) {
    const Variable variable = Variable::multiple(Magnitude(theta.hi) / Magnitude(largest));
    if (model.statistic == Statistic::smallest)
      return {make_smallest_law(ensemble, meter), variable};
    return {make_largest_law(ensemble, is_noncentral, meter), variable, model.ncp};
  }
  const DoubleDouble b = theta * model.error_df;
  const double far_power = (b - theta * (dim - 1)).hi;
  if (model.statistic == Statistic::wilks) {
    return {make_wilks_law(ensemble, b, model.omega, meter), Variable::minus_log(far_power)};
  }
  return {make_roy_law(ensemble, b, is_noncentral, meter),
          Variable::odds(Magnitude::one() / Magnitude(largest), far_power), model.ncp};
}

}  // namespace matpfq
