// A real linear system whose matrix is a band. LAPACK's solver is not used, because this one runs
// on worker threads and in builds without R.
#ifndef MATPFQ_NUMERIC_BAND_SYSTEM_H
#define MATPFQ_NUMERIC_BAND_SYSTEM_H

#include <cstddef>
#include <vector>

#include "numeric/dispatch.h"

namespace matpfq {

class BandSystem {
 public:
  // Entries lie up to `width` from the diagonal.
  BandSystem(int size, int width);
  static double bytes(double size, double width) { return 8 * size * (4 * width + 1 + kMostLanes); }

  void clear();
  double& at(int row, int column) { return entries_[row * stride_ + (column - row + width_)]; }
  // To factor: balance, and eliminate each column in order (which returns its multiply-adds).
  void balance();
  double eliminate(int column, Simd simd);
  // Turns a right side into the solution, and returns its multiply-adds.
  double solve(double* side) const;

 private:
  int size_;
  int width_;
  std::ptrdiff_t stride_;  // with room for exchanged rows, and for a vector that runs over
  std::vector<double> entries_;
  std::vector<double> scales_;       // of the rows
  std::vector<int> pivots_;          // by column
  std::vector<double> multipliers_;  // `width` for each column
  std::vector<int> ends_;            // of each row's nonzero entries
};

}  // namespace matpfq

#endif
