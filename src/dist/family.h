// From a user's parameters to a law and its change of variable.
#ifndef MATPFQ_DIST_FAMILY_H
#define MATPFQ_DIST_FAMILY_H

#include <cstdint>
#include <vector>

#include "dist/distribution.h"
#include "series/spectrum.h"

namespace matpfq {

enum class Statistic : std::uint8_t { largest, smallest, trace, roy };

// R has checked that the parameters are in range.
struct Model {
  // A whole df below the dimension changes places with it, where the law allows.
  Model(Statistic kind, Spectrum covariance, double first_df, double second_df, double dyson_index);

  Statistic statistic;
  Spectrum sigma;  // the identity for Roy's root
  double df;
  double error_df;  // for Roy's root only
  double beta;
};

Distribution make_distribution(const Model& model, Meter& meter);

}  // namespace matpfq

#endif
