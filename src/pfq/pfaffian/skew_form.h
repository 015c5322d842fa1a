// De Bruijn's skew form, the integral of (f g' - f' g) w, on the orthogonal polynomials of w.
// Methods for pFq, "The dual Pfaffian".
#ifndef MATPFQ_PFQ_PFAFFIAN_SKEW_FORM_H
#define MATPFQ_PFQ_PFAFFIAN_SKEW_FORM_H

#include <vector>

#include "pfq/pfaffian/christoffel.h"
#include "pfq/pfaffian/skew_matrix.h"

namespace matpfq {

template <class T>
class SkewForm {
 public:
  // The size is even. It refers to the factors.
  SkewForm(const QdFactors<T>& factors, int size, bool will_reverse, Meter& meter)
      : factors_(factors), size_(size), meter_(meter), form_(size) {
    make_basis();
    differentiate();
    if (will_reverse) derivatives_ = form_;
    for (int j = 0; j < size; ++j) {
      for (int k = j + 1; k < size; ++k) form_[j][k] = form_[j][k] * norms_[j];
    }
    form_.eliminate(meter);
  }

  // The skew norm of the monic pair 2j, 2j + 1, over the squared norm of degree 2j.
  T pivot_ratio(int j) const { return form_.pivot(j) * above_[2 * j] / norms_[2 * j]; }

  // The derivatives in the factors of a sum of multiples of the log of those. It uses up the form.
  QdFactors<T> reversed(const std::vector<T>& multiples) {
    form_.reverse(multiples, meter_);
    // In the recurrence's coefficients, and in the log of each norm.
    std::vector<T> of_diagonal(size_, T(0));
    std::vector<T> of_below(size_, T(0));
    T of_later_norms(0);
    std::vector<T> of_norms(size_, T(0));
    for (int j = size_ - 1; j >= 0; --j) {
      for (int k = j + 1; k < size_; ++k) {
        form_[j][k] = form_[j][k] * norms_[j];
        of_later_norms += form_[j][k] * derivatives_[j][k];
      }
      if (j % 2 == 0) of_later_norms += -multiples[j / 2];
      of_norms[j] = of_later_norms;
    }
    reverse_differentiation(of_diagonal, of_below);
    QdFactors<T> bar(size_);
    for (int k = 0; k < size_; ++k) {
      bar.q[k] += of_diagonal[k];
      if (k == 0) continue;
      const T of_product = (of_below[k] + of_norms[k] / below_[k]) / above_[k - 1];
      bar.q[k - 1] += of_product * factors_.e[k - 1];
      bar.e[k - 1] += of_product * factors_.q[k - 1] + of_diagonal[k];
    }
    return bar;
  }

 private:
  // t f_k = above_k f_(k+1) + diagonal_k f_k + below_k f_(k-1). The scales are constants that keep
  // the norms near 1.
  void make_basis() {
    const auto& [q, e] = factors_;
    for (int k = 0; k < size_; ++k) {
      diagonal_.push_back(k > 0 ? q[k] + e[k - 1] : q[k]);
      below_.push_back(k > 0 ? q[k - 1] * e[k - 1] / above_[k - 1] : T(0));
      norms_.push_back(k > 0 ? norms_[k - 1] * below_[k] / above_[k - 1] : T(1));
      above_.emplace_back(kIsLong<T> ? 1 : std::sqrt(modulus(q[k]) * modulus(e[k])));
    }
  }

  // The coefficients of f_k' in the f_j, from the derivative of the recurrence.
  void differentiate() {
    SkewMatrix<T>& d = form_;
    for (int k = 0; k + 1 < size_; ++k) {
      meter_.spend(costs::kSkewEntry * operation_cost_of<T>() * k);
      const T inverse = T(1) / above_[k];
      for (int j = 0; j <= k; ++j) {
        T sum = j < k ? (diagonal_[j] - diagonal_[k]) * d[j][k] : T(1);
        if (j > 0) sum += above_[j - 1] * d[j - 1][k];
        if (j + 1 < k) sum += below_[j + 1] * d[j + 1][k] - below_[k] * d[j][k - 1];
        d[j][k + 1] = sum * inverse;
      }
    }
  }

  void reverse_differentiation(std::vector<T>& of_diagonal, std::vector<T>& of_below) {
    const SkewMatrix<T>& d = derivatives_;
    SkewMatrix<T>& bar = form_;
    for (int k = size_ - 2; k >= 0; --k) {
      meter_.spend(2 * costs::kSkewEntry * operation_cost_of<T>() * k);
      const T inverse = T(1) / above_[k];
      for (int j = 0; j <= k; ++j) {
        const T of_sum = bar[j][k + 1] * inverse;
        if (j > 0) bar[j - 1][k] += of_sum * above_[j - 1];
        if (j == k) break;
        bar[j][k] += of_sum * (diagonal_[j] - diagonal_[k]);
        of_diagonal[j] += of_sum * d[j][k];
        of_diagonal[k] += -of_sum * d[j][k];
        if (j + 1 == k) continue;
        bar[j + 1][k] += of_sum * below_[j + 1];
        bar[j][k - 1] += -of_sum * below_[k];
        of_below[j + 1] += of_sum * d[j + 1][k];
        of_below[k] += -of_sum * d[j][k - 1];
      }
    }
  }

  const QdFactors<T>& factors_;
  int size_;
  Meter& meter_;
  std::vector<T> above_;
  std::vector<T> diagonal_;
  std::vector<T> below_;
  std::vector<T> norms_;  // squared, over the first
  SkewMatrix<T> form_;
  SkewMatrix<T> derivatives_{0};
};

}  // namespace matpfq

#endif
