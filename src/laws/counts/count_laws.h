// The laws that follow from the chances of a white ensemble's counts.
// Methods for the laws, "The counts of eigenvalues".
#ifndef MATPFQ_LAWS_COUNTS_COUNT_LAWS_H
#define MATPFQ_LAWS_COUNTS_COUNT_LAWS_H

#include <functional>
#include <map>
#include <memory>

#include "laws/counts/chances.h"

namespace matpfq {

// The counts at the points that a call has visited, which serve every k.
class KnownCounts {
 public:
  const std::vector<Chance>& at(Chances& chances, const Magnitude& w, int pins, int bits);

 private:
  struct Entry {
    int bits = 0;
    std::vector<Chance> chances;
  };

  std::map<std::array<double, 7>, Entry> entries_;
  std::size_t size_ = 0;  // in chances
};

// Of the k-th largest.
std::unique_ptr<Law> order_law(const WhiteEnsemble& ensemble, int k, KnownCounts& known,
                               Meter& meter);
// Its lower tail at x is the chance that all lie between x and `upper`. Both are the user's points.
std::unique_ptr<Law> interval_law(const WhiteEnsemble& ensemble, double upper, Meter& meter);
// Of the largest eigenvalue over the smallest, less 1.
std::unique_ptr<Law> condition_law(const WhiteEnsemble& ensemble, Meter& meter);

// Takes a value in doubles, and then in double-double and longer floats until it has its digits.
// With `is_smooth`, a long vector may be interpolated.
using AtPrecision = std::function<Estimate(const Magnitude& w, Part part, int bits)>;
std::unique_ptr<Law> rising_law(const RoughShape& rough_shape, const AtPrecision& at,
                                bool is_smooth, Meter& meter);

}  // namespace matpfq

#endif
