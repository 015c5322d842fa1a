// The power of a test of real MANOVA, by simulation. All designs share each draw, so that the
// estimate moves smoothly from one to the next.
// Methods for the laws, "The power of MANOVA".
#ifndef MATPFQ_MATRIX_REJECTIONS_H
#define MATPFQ_MATRIX_REJECTIONS_H

#include <cstdint>
#include <vector>

#include "run/meter.h"

namespace matpfq {

enum class RootTest : std::uint8_t { pillai, hotelling, roy };

// Quantiles are given at evenly spaced normal scores, from minus this to plus this.
constexpr double kWidestScore = 6;

struct Design {
  std::vector<double> shifts;  // the roots of the noncentrality's eigenvalues
  double critical;             // for Roy's test, of the odds
  // By row: the quantiles of the diagonal entry of Bartlett's factor of E.
  std::vector<std::vector<double>> diagonal;
};

// The share of the draws that each design rejects. df1 is whole, and at least the dimension.
std::vector<double> rejected_shares(RootTest test, int dim, double df1,
                                    const std::vector<Design>& designs, int draws, Meter& meter);

}  // namespace matpfq

#endif
