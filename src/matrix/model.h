// A random matrix, and the statistic of it that is wanted.
#ifndef MATPFQ_MATRIX_MODEL_H
#define MATPFQ_MATRIX_MODEL_H

#include <cstdint>

#include "matrix/spectrum.h"

namespace matpfq {

enum class Statistic : std::uint8_t { largest, smallest, trace, roy };

// R has checked that the parameters are in range.
struct MatrixModel {
  // A whole df below the dimension changes places with it, where the law allows.
  MatrixModel(Statistic kind, Spectrum covariance, double first_df, double second_df,
              double dyson_index);

  Statistic statistic;
  Spectrum sigma;  // the identity for Roy's root
  double df;
  double error_df;  // for Roy's root only
  double beta;
};

}  // namespace matpfq

#endif
