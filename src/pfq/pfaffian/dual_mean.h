// The mean of the product of all 1 + y_i / t_k, over m variables t_k with a Laguerre or Jacobi
// weight and their distances to the power 2 alpha. One run gives it for every m up to a degree.
// Methods for pFq, "The dual Pfaffian".
#ifndef MATPFQ_PFQ_PFAFFIAN_DUAL_MEAN_H
#define MATPFQ_PFQ_PFAFFIAN_DUAL_MEAN_H

#include <optional>
#include <utility>
#include <vector>

#include "pfq/pfaffian/skew_form.h"

namespace matpfq {

template <class T>
class DualMean {
 public:
  // alpha is 1 or 2, and the degree is positive.
  DualMean(DualWeight<T> weight, int alpha, int degree, bool will_reverse, Meter& meter)
      : weight_(std::move(weight)),
        alpha_(alpha),
        meter_(meter),
        steps_(weight_, alpha * degree, will_reverse, meter),
        means_{Unbounded<T>(T(1))} {
    if (alpha == 2) form_.emplace(steps_.factors(), 2 * degree, will_reverse, meter);
    for (int j = 0; j < degree; ++j) {
      const T skew = form_ ? form_->pivot_ratio(j) / classical_ratio(j) : T(1);
      means_.push_back(means_.back() * steps_.norm_ratio(alpha * j) * Unbounded<T>(skew));
    }
  }
  DualMean(const DualMean&) = delete;
  DualMean& operator=(const DualMean&) = delete;

  const Unbounded<T>& at(int m) const { return means_[m]; }

  // The derivatives of the sum over m of multiples[m] times the logarithm. It can be asked once.
  DualWeight<T> slopes(const std::vector<T>& multiples) {
    const int degree = static_cast<int>(means_.size()) - 1;
    std::vector<T> of_pivots(degree, T(0));
    std::vector<T> of_norms(static_cast<std::size_t>(alpha_) * degree, T(0));
    T later(0);
    for (int j = degree - 1; j >= 0; --j)
      of_norms[alpha_ * j] = of_pivots[j] = later += multiples[j + 1];
    DualWeight<T> found =
        steps_.reversed(form_ ? form_->reversed(of_pivots) : QdFactors<T>(0), of_norms, meter_);
    for (int j = 1; j < degree && form_ && weight_.right; ++j) {
      const T shared = of_pivots[j] / powers_and(2 * j) - of_pivots[j] / powers_and(4 * j);
      found.left += shared;
      *found.right += shared;
    }
    return found;
  }

 private:
  // The Jacobi weight's two exponents, with every y = 0.
  T powers_and(int k) const {
    return weight_.left + *weight_.right + T(static_cast<double>(weight_.shifts.size()) + (k - 2));
  }
  // A pivot's ratio there, from Selberg's integral.
  T classical_ratio(int j) const {
    const T odd(2 * j + 1);
    return weight_.right && j > 0 ? odd * powers_and(4 * j) / powers_and(2 * j) : odd;
  }

  DualWeight<T> weight_;
  int alpha_;
  Meter& meter_;
  ChristoffelSteps<T> steps_;
  std::optional<SkewForm<T>> form_;
  std::vector<Unbounded<T>> means_;
};

// Of one run, in a scalar of so many bits.
inline Cost dual_mean_cost(double count, int alpha, double degree, bool will_reverse, int bits) {
  const double size = alpha * degree;
  const double operation = operation_cost(false, bits);
  const double factors = count * (size + count / 4);
  const double entries = alpha == 2 ? size * size / 2 : 0;
  const double product = bits > kDoubleBits ? operation : costs::kSkewProduct;
  const double work =
      operation * (costs::kChristoffelEntry * factors + costs::kSkewEntry * entries) +
      product * entries * size / 3;
  const double numbers = will_reverse ? 2 * (entries + factors) : entries + 2 * count;
  return {will_reverse ? 3 * work : work, scalar_bytes(false, bits) * (numbers + 8 * size)};
}

}  // namespace matpfq

#endif
