#include "matrix/model.h"

#include <utility>

namespace matpfq {

// Z*Z and ZZ* have the same nonzero eigenvalues, and Roy's root has a symmetry like that.
MatrixModel::MatrixModel(Statistic kind, Spectrum covariance, double first_df, double second_df,
                         double dyson_index)
    : statistic(kind),
      sigma(std::move(covariance)),
      df(first_df),
      error_df(second_df),
      beta(dyson_index) {
  const int dim = sigma.rank();
  if (df > dim - 1 || sigma.groups().size() > 1) return;
  if (statistic == Statistic::roy) error_df = error_df - dim + df;
  sigma = Spectrum({{sigma.groups()[0].value, static_cast<int>(df)}});
  df = dim;
}

}  // namespace matpfq
