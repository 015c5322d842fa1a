#include "pfq/series/tail_bound.h"

#include <algorithm>

namespace matpfq {

TailBound bound_tail(const Series& series, double last, double share) {
  // Outside these degrees, the search would cost more than it could save.
  constexpr double kLeastDegree = 12;
  constexpr double kHighestPeak = 1e4;
  if (last < kLeastDegree || series.y || series.restricted || series.wanted.any() ||
      !series.has_positive_terms())
    return {last};
  // A box's factor, times the trace: at the first box, and its bounds. Each ratio is monotonic.
  const auto& [upper, lower, theta] = series.parameters;
  const double lowest = -theta.hi * (std::min<double>(series.shape.rows(), last) - 1);
  double first = series.x.trace().re.hi;
  double least = first;
  double most = first;
  for (std::size_t i = 0; i < std::max(upper.size(), lower.size()); ++i) {
    const auto ratio = [&, &upper = upper, &lower = lower](double content) {
      return (i < upper.size() ? (upper[i].re + content).hi : 1) /
             (i < lower.size() ? (lower[i].re + content).hi : 1);
    };
    first *= ratio(0);
    least *= std::min(ratio(lowest), ratio(last));
    most *= std::max(ratio(lowest), ratio(last));
  }
  if (!(most < std::min(last, kHighestPeak) && least > 0)) return {last};
  // With fewer rows than eigenvalues, only the first term is sure.
  if (series.shape.rows() < series.rank()) least = 0;
  Magnitude below(first);
  Magnitude above(most);
  Magnitude sum = below;
  for (int degree = 1; degree < last; ++degree) {
    above = above * (most / (degree + 1));
    if (degree > most) {
      const Magnitude rest = above * (1 / (1 - most / (degree + 2)));
      if (rest < sum * share) return {1.0 * degree, rest};
    }
    below = below * (least / (degree + 1));
    sum += below;
  }
  return {last};
}

}  // namespace matpfq
