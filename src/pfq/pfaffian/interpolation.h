// Interpolates a function of z that is analytic where Re z > 0, by a rational function with poles
// at the nodes' mirror images. Each node then takes the factor |z - node| / (z + node) off the
// error. Methods for pFq, "The dual Pfaffian".
#ifndef MATPFQ_PFQ_PFAFFIAN_INTERPOLATION_H
#define MATPFQ_PFQ_PFAFFIAN_INTERPOLATION_H

#include <complex>
#include <vector>

#include "pfq/series/summation.h"

namespace matpfq {

// A point that moves has this times its rate for an imaginary part.
constexpr double kComplexStep = 1e-100;

inline double node_factor(double z, double node) { return std::fabs(z - node) / (z + node); }

class Interpolation {
 public:
  struct Value {
    DoubleDouble value;
    double truncation;
    double rounding;
    std::vector<double> weights;  // of the nodes that it has used

    Slope with_error() const { return {value, truncation + rounding}; }
  };

  // The nearest node comes first.
  Interpolation(std::complex<double> z, const std::vector<std::complex<double>>& nodes);

  // Each takes as many nodes as give the least error. The second is the derivative, where the
  // points move, and the samples at these rates.
  Value value(const std::vector<Slope>& samples) const { return best(samples, nullptr); }
  Slope rate(const std::vector<Slope>& samples, const std::vector<Slope>& rates) const {
    return best(samples, &rates).with_error();
  }

 private:
  Value best(const std::vector<Slope>& samples, const std::vector<Slope>* rates) const;

  std::vector<std::vector<std::complex<double>>> weights_;  // for one node, for two, ...
  std::vector<double> gains_;                               // that each node is trusted with
};

}  // namespace matpfq

#endif
