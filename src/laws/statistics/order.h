// The argument `k`, which picks an eigenvalue by its place.
#ifndef MATPFQ_LAWS_STATISTICS_ORDER_H
#define MATPFQ_LAWS_STATISTICS_ORDER_H

#include "laws/core/family.h"
#include "laws/counts/count_laws.h"

namespace matpfq {

class Order {
 public:
  // `range` names the `count` eigenvalues that there are.
  static void validate(const Setting& setting, double count, const char* range, Rules& rules) {
    rules.require("k", is_whole(setting["k"]) && setting["k"] <= count, range);
  }
  // Raises the error for a model that has a law at k = 1 alone.
  static int in(const Setting& setting, const MatrixModel& model, bool is_shifted) {
    const auto k = static_cast<int>(setting["k"]);
    if (k > 1 && !model.is_isotropic())
      throw bad_input("`k` above 1 needs a `Sigma` that is a multiple of the identity");
    if (k > 1 && (is_shifted || !setting.ncp.empty()))
      throw bad_input("`k` above 1 cannot go with a noncentrality (`ncp` or `Omega`)");
    return k;
  }
  // Of the k-th largest.
  std::unique_ptr<Law> law(const MatrixModel& model, int k, Meter& meter) const {
    return order_law({model, "`k` above 1"}, k, known_, meter);
  }

 private:
  mutable KnownCounts known_;
};

}  // namespace matpfq

#endif
