// A Wishart matrix, alone or beside an error matrix, whose parameters are in range.
#ifndef MATPFQ_MATRIX_MODEL_H
#define MATPFQ_MATRIX_MODEL_H

#include "matrix/spectrum.h"

namespace matpfq {

struct MatrixModel {
  // A whole df below the dimension changes places with it, where the law allows.
  MatrixModel(Spectrum covariance, double first_df, double dyson_index, double second_df = 0);

  int dim() const { return sigma.rank(); }
  bool has_error_matrix() const { return error_df > 0; }
  bool is_isotropic() const { return sigma.groups().size() == 1; }

  Spectrum sigma;  // an error matrix has the identity
  double df;
  double beta;
  double error_df;
};

// Raises the error for a dimension that is no count.
MatrixModel isotropic_model(double dim, double df, double beta, double error_df = 0);

}  // namespace matpfq

#endif
