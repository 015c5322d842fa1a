// The orthogonal polynomials of a Laguerre or Jacobi weight times a product of factors t + y, by
// Christoffel's steps on the qd factors of their Jacobi matrix. With y > 0 nothing is subtracted.
// Methods for pFq, "The dual Pfaffian".
#ifndef MATPFQ_PFQ_PFAFFIAN_CHRISTOFFEL_H
#define MATPFQ_PFQ_PFAFFIAN_CHRISTOFFEL_H

#include <optional>
#include <vector>

#include "run/costs.h"
#include "run/meter.h"

namespace matpfq {

// Long floats need no exponent of their own.
template <class T>
using Unbounded = std::conditional_t<kIsLong<T>, T, Scaled<T>>;

// t^(left - 1) e^-t, or t^(left - 1) (1 - t)^(right - 1), times the factors. Derivatives in these
// numbers have the same shape.
template <class T>
struct DualWeight {
  T left;
  std::optional<T> right;
  std::vector<T> shifts;
};

// The monic polynomials have t p_k = p_(k+1) + (q_k + e_(k-1)) p_k + q_(k-1) e_(k-1) p_(k-1).
template <class T>
struct QdFactors {
  std::vector<T> q;
  std::vector<T> e;

  explicit QdFactors(std::size_t size) : q(size, T(0)), e(size, T(0)) {}
};

template <class T>
class ChristoffelSteps {
 public:
  // For the polynomials below degree `size`. It refers to the weight.
  ChristoffelSteps(const DualWeight<T>& weight, int size, bool will_reverse, Meter& meter)
      : weight_(weight), size_(size), factors_(length_at(0)), norms_(size, Unbounded<T>(T(1))) {
    for (int k = 0; k < length_at(0); ++k) {
      factors_.q[k] = classical_q(0, k);
      factors_.e[k] = classical_e(k);
    }
    for (int i = 0; i < count(); ++i) {
      meter.spend(costs::kChristoffelEntry * operation_cost_of<T>() * length_at(i));
      factors_.q.resize(length_at(i));
      factors_.e.resize(length_at(i));
      factors_.e.back() = T(0);
      if (will_reverse) history_.push_back(factors_);
      step(i);
    }
  }

  const QdFactors<T>& factors() const { return factors_; }
  // A squared norm, over the same with every y = 0.
  const Unbounded<T>& norm_ratio(int k) const { return norms_[k]; }

  // The derivatives of a function, from those in the last factors and in the log of each ratio.
  DualWeight<T> reversed(QdFactors<T> bar, const std::vector<T>& of_norms, Meter& meter) const {
    DualWeight<T> slopes{T(0), T(0), std::vector<T>(count(), T(0))};
    for (int i = count() - 1; i >= 0; --i) {
      meter.spend(2 * costs::kChristoffelEntry * operation_cost_of<T>() * length_at(i));
      bar.q.resize(length_at(i), T(0));
      bar.e.resize(length_at(i), T(0));
      slopes.shifts[i] = reverse_step(i, bar, of_norms);
      for (int k = 0; k < size_; ++k) add_q_slopes(i, k, -of_norms[k], slopes);
    }
    for (int k = 0; k < length_at(0); ++k) {
      add_q_slopes(0, k, bar.q[k] * history_[0].q[k], slopes);
      if (weight_.right) add_e_slopes(k, bar.e[k] * history_[0].e[k], slopes);
    }
    return slopes;
  }

 private:
  int count() const { return static_cast<int>(weight_.shifts.size()); }
  // A Gauss rule of this many nodes is exact for the factors that are still to come.
  int length_at(int i) const { return size_ + (count() - i + 1) / 2; }

  T both_and(int k) const { return weight_.left + *weight_.right + T(k); }
  // Of the weight times t^i.
  T classical_q(int i, int k) const {
    T rising = weight_.left + T(i + k);
    if (!weight_.right) return rising;
    return rising * both_and(i + k - 1) / (both_and(i + 2 * k - 1) * both_and(i + 2 * k));
  }
  T classical_e(int k) const {
    if (!weight_.right) return T(k + 1);
    return T(k + 1) * (*weight_.right + T(k)) / (both_and(2 * k) * both_and(2 * k + 1));
  }
  // Each adds a multiple of the derivatives of the logarithm.
  void add_q_slopes(int i, int k, const T& multiple, DualWeight<T>& slopes) const {
    slopes.left += multiple / (weight_.left + T(i + k));
    if (!weight_.right) return;
    const T shared = multiple * (T(k) / (both_and(i + k - 1) * both_and(i + 2 * k - 1)) -
                                 T(1) / both_and(i + 2 * k));
    slopes.left += shared;
    *slopes.right += shared;
  }
  void add_e_slopes(int k, const T& multiple, DualWeight<T>& slopes) const {
    const T shared = -multiple / both_and(2 * k) - multiple / both_and(2 * k + 1);
    slopes.left += shared;
    *slopes.right += shared + multiple / (*weight_.right + T(k));
  }

  // The k-th norm gains the pivot q_k + y s_k, where s_0 = 1 and s_(k+1) = 1 + s_k e_k / pivot.
  void step(int i) {
    auto& [q, e] = factors_;
    const T& y = weight_.shifts[i];
    T s(1);
    T pivot = q[0] + y;
    for (int k = 0; k < length_at(i); ++k) {
      if (k < size_) norms_[k] = norms_[k] * Unbounded<T>(pivot / classical_q(i, k));
      const T carried = s * e[k] / pivot;
      const T next = T(1) + carried;
      q[k] = q[k] * next / s;
      s = next;
      if (k + 1 == length_at(i)) break;
      pivot = q[k + 1] + y * s;
      e[k] = carried * pivot / s;
    }
  }

  // Moves `bar` to the factors before the step, and returns the derivative in its y.
  T reverse_step(int i, QdFactors<T>& bar, const std::vector<T>& of_norms) const {
    const auto& [q, e] = history_[i];
    const T& y = weight_.shifts[i];
    const int length = length_at(i);
    std::vector<T> s(length + 1, T(1));
    for (int k = 0; k < length; ++k) s[k + 1] = T(1) + s[k] * e[k] / (q[k] + y * s[k]);
    T of_y(0);
    T of_s(0);  // in s_(k+1), as far as the later entries depend on it
    T later_pivot(0);
    for (int k = length - 1; k >= 0; --k) {
      const T pivot = q[k] + y * s[k];
      const T share = s[k] / pivot;
      const T carried = share * e[k];
      const T of_new_q = bar.q[k] / s[k];
      const T of_new_e = bar.e[k] * later_pivot / s[k + 1];
      const T of_carried = of_s + of_new_q * q[k] + of_new_e / s[k + 1];
      T of_pivot = ((k < size_ ? of_norms[k] : T(0)) - of_carried * carried) / pivot;
      if (k > 0)
        of_pivot += bar.e[k - 1] * s[k - 1] * e[k - 1] / ((q[k - 1] + y * s[k - 1]) * s[k]);
      of_y += of_pivot * s[k];
      of_s = (of_carried * carried - of_new_q * q[k] * s[k + 1]) / s[k] + of_pivot * y;
      bar.q[k] = of_new_q * s[k + 1] + of_pivot;
      bar.e[k] = k + 1 < length ? of_carried * share : T(0);
      later_pivot = pivot;
    }
    return of_y;
  }

  const DualWeight<T>& weight_;
  int size_;
  QdFactors<T> factors_;
  std::vector<Unbounded<T>> norms_;
  std::vector<QdFactors<T>> history_;  // before each step
};

}  // namespace matpfq

#endif
