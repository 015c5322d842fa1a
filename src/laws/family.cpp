#include "laws/family.h"

#include <utility>

#include "laws/ensemble.h"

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
  const bool is_roy = model.statistic == Statistic::roy;
  const double excess = (is_roy ? model.error_df : model.df) - (dim - 1);
  if ((is_roy || model.statistic == Statistic::smallest) && model.beta * excess < 1e-13) {
    cause = "`beta` times the distance of the degrees of freedom from their limit is below 1e-13";
  }
  if (!(condition < 1e100)) cause = "`Sigma` has a condition number above 1e100";
  if (model.statistic != Statistic::trace && dim > 1e6) cause = "the dimension is above a million";
  if (cause != nullptr) {
    throw Failure(Fault::too_large, std::string("The job is too large: ") + cause + ".");
  }
}

}  // namespace

Distribution make_distribution(const MatrixModel& model, Meter& meter) {
  const DoubleDouble theta = model.beta / 2;
  const int dim = model.sigma.rank();
  const double largest = model.sigma.radius();
  const double condition = largest / model.sigma.groups().back().value.re.hi;
  const bool is_gamma = model.statistic != Statistic::roy &&
                        (dim == 1 || (model.statistic == Statistic::trace && condition == 1));
  if (!is_gamma || !(model.beta * model.df * dim < 1e300) || model.beta * model.df < 1e-300) {
    check_scale(model, condition);
  }
  if (model.statistic == Statistic::roy) {
    return Distribution::of_odds(
        make_roy_law(dim, theta, theta * model.df, theta * model.error_df, meter),
        (theta * model.error_df - theta * (dim - 1)).hi);
  }
  std::vector<Group> inverses;
  for (const Group& group : model.sigma.groups()) {
    inverses.push_back({ComplexDD(largest / group.value.re.hi), group.count});
  }
  const Ensemble ensemble{theta, theta * model.df, Spectrum(std::move(inverses))};
  const Magnitude rate = Magnitude(theta.hi) / Magnitude(largest);
  if (is_gamma || model.statistic == Statistic::trace) {
    return Distribution::of_multiple(make_trace_law(ensemble, meter), rate);
  }
  if (model.statistic == Statistic::smallest) {
    return Distribution::of_multiple(make_smallest_law(ensemble, meter), rate);
  }
  return Distribution::of_multiple(make_largest_law(ensemble, meter), rate);
}

}  // namespace matpfq
