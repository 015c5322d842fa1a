// The random things whose laws the package has: statistics of matrices, and quadratic forms.
#ifndef MATPFQ_MATRIX_MODEL_H
#define MATPFQ_MATRIX_MODEL_H

#include <cstdint>
#include <vector>

#include "matrix/spectrum.h"

namespace matpfq {

// A term of a sum of independent variables.
struct ChiSquare {
  double weight;  // not zero
  double df;
  double ncp;
};
using QuadraticForm = std::vector<ChiSquare>;

enum class Statistic : std::uint8_t { largest, smallest, trace, roy, wilks };

// R has checked that the parameters are in range.
struct MatrixModel {
  // A whole df below the dimension changes places with it, where the law allows.
  MatrixModel(Statistic kind, Spectrum covariance, double first_df, double second_df,
              double dyson_index);

  bool has_error_matrix() const {
    return statistic == Statistic::roy || statistic == Statistic::wilks;
  }
  bool is_isotropic() const { return sigma.groups().size() == 1; }
  // Of beta times the trace.
  QuadraticForm trace_form() const;

  Statistic statistic;
  Spectrum sigma;  // an error matrix has the identity
  double df;
  double error_df;
  double beta;
  // A noncentrality of rank one, recycled over the points or draws. For an isotropic largest
  // eigenvalue or root only.
  std::vector<double> ncp{};
  Spectrum omega{{}};  // the noncentrality of Wilks' lambda
};

}  // namespace matpfq

#endif
