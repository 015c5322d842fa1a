// The parameters of a hypergeometric series.
#ifndef MATPFQ_PFQ_SERIES_PARAMETERS_H
#define MATPFQ_PFQ_SERIES_PARAMETERS_H

#include <algorithm>
#include <vector>

#include "numeric/scalar.h"

namespace matpfq {

// A box of a partition, counted from 0.
struct Box {
  int row;
  int column;
};

struct Parameters {
  std::vector<ComplexDD> upper;
  std::vector<ComplexDD> lower;
  DoubleDouble theta;  // 1 / alpha

  template <class Predicate>
  bool all(const Predicate& holds) const {
    return std::all_of(upper.begin(), upper.end(), holds) &&
           std::all_of(lower.begin(), lower.end(), holds);
  }
  bool is_real() const {
    return all([](const ComplexDD& z) { return matpfq::is_real(z); });
  }
  bool operator==(const Parameters& other) const {
    return upper == other.upper && lower == other.lower && theta == other.theta;
  }
};

// A direction in which the parameters move: a rate for each, or none at all.
struct Direction {
  std::vector<double> upper;
  std::vector<double> lower;

  bool moves() const { return !upper.empty() || !lower.empty(); }
  double of_upper(std::size_t i) const { return moves() ? upper[i] : 0; }
  double of_lower(std::size_t i) const { return moves() ? lower[i] : 0; }
};

}  // namespace matpfq

#endif
