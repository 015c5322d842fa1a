#include "matrix/model.h"

#include <utility>

#include "run/numbers.h"

namespace matpfq {

// Z*Z and ZZ* have the same nonzero eigenvalues, and the roots of two matrices have a like
// symmetry.
MatrixModel::MatrixModel(Spectrum covariance, double first_df, double dyson_index, double second_df)
    : sigma(std::move(covariance)), df(first_df), beta(dyson_index), error_df(second_df) {
  const int given_dim = dim();
  if (df > given_dim - 1 || !is_isotropic()) return;
  if (has_error_matrix()) error_df = error_df - given_dim + df;
  sigma = Spectrum({{sigma.groups()[0].value, static_cast<int>(df)}});
  df = given_dim;
}

MatrixModel isotropic_model(double dim, double df, double beta, double error_df) {
  return {identity_spectrum(checked_count(dim, "dim", 1)), df, beta, error_df};
}

}  // namespace matpfq
