#include "matrix/model.h"

#include <utility>

namespace matpfq {

// Z*Z and ZZ* have the same nonzero eigenvalues, and the roots of two matrices have a like
// symmetry.
MatrixModel::MatrixModel(Statistic kind, Spectrum covariance, double first_df, double second_df,
                         double dyson_index)
    : statistic(kind),
      sigma(std::move(covariance)),
      df(first_df),
      error_df(second_df),
      beta(dyson_index) {
  const int dim = sigma.rank();
  if (df > dim - 1 || !is_isotropic()) return;
  if (has_error_matrix()) error_df = error_df - dim + df;
  sigma = Spectrum({{sigma.groups()[0].value, static_cast<int>(df)}});
  df = dim;
}

// The diagonal entries are independent.
QuadraticForm MatrixModel::trace_form() const {
  QuadraticForm form;
  for (const Group& group : sigma.groups()) {
    form.push_back({group.value.re.hi, beta * df * group.count, 0});
  }
  return form;
}

}  // namespace matpfq
