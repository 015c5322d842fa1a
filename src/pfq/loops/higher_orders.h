// The corrections to the leading order. G_k is the k-th derivative of log F in the eigenvalues'
// measure, differentiated once in each of its points and times their r. It is a sum of orders
// G_{g,k}, each smaller than the last by about the square of a margin. With J = (z_2, ..., z_k),
//   -L G_{g,k}(z, J) = z G_{g-1,k+1}(z, z, J) + z sum G_{h,|I|+1}(z, I) G_{g-h,k-|I|}(z, J - I)
//                    + theta sum_{y in J} r(z) r(y) d/dy (y f[z, y]),    f = G_{g,k-1}(., J - y),
// where the middle sum is over h and the subsets I of J, without the terms that hold G_{0,1}.
// Methods for pFq, "The loop equations".
#ifndef MATPFQ_PFQ_LOOPS_HIGHER_ORDERS_H
#define MATPFQ_PFQ_LOOPS_HIGHER_ORDERS_H

#include <array>

#include "pfq/loops/grid.h"

namespace matpfq {

constexpr int kMostOrders = 5;

// Each G_{g,k} is symmetric in J, so it is held as one row in z for each sorted J.
class HigherOrders {
 public:
  HigherOrders(const Grid& grid, double theta, int order, Meter& meter);

  static Cost cost(int order, int size);

  // G_{order,1}, from G_{0,1} and -L^-1.
  const Doubles& solve(const Doubles& leading, const Doubles& response);

 private:
  struct Correlator {
    Doubles values;
    Doubles slopes;  // f'
    Doubles limits;  // the last term of the equation, at z = y
  };
  class Sources;

  void find(int g, int others, const Doubles& response);
  void differentiate(Correlator& correlator) const;

  const Grid& grid_;
  int order_;
  Meter& meter_;
  // The last term is (f(z) - f(y)) of_values - f'(y) of_slopes, by y and z.
  Doubles of_values_;
  Doubles of_slopes_;
  // These are transposed, to multiply rows.
  Doubles to_slopes_;
  Doubles to_limits_;
  Doubles to_values_;
  std::array<std::array<Correlator, kMostOrders + 1>, kMostOrders + 1> correlators_;  // by g, k - 1
  Doubles diagonal_;  // G(z, z, J) of the latest
  Doubles next_diagonal_;
  Doubles sources_;
};

}  // namespace matpfq

#endif
