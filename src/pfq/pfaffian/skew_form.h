// De Bruijn's skew form, the integral of (f g' - f' g) w, on the orthogonal polynomials of w, and
// its elimination without pivoting, which gives every leading Pfaffian.
// Methods for pFq, "The dual Pfaffian".
#ifndef MATPFQ_PFQ_PFAFFIAN_SKEW_FORM_H
#define MATPFQ_PFQ_PFAFFIAN_SKEW_FORM_H

#include <vector>

#include "numeric/dense.h"
#include "pfq/pfaffian/christoffel.h"

namespace matpfq {

// These two are those of dense.h, in long floats.
inline void add_two_rows(LongComplex* target, const LongComplex& a, const LongComplex* u,
                         const LongComplex& b, const LongComplex* v, int length, Simd /*simd*/) {
  for (int k = 0; k < length; ++k) {
    add_product(target[k], a, u[k]);
    add_product(target[k], b, v[k]);
  }
}

inline void add_skew_row(const LongComplex* row, const LongComplex* vector, LongComplex* product,
                         int length, Simd /*simd*/) {
  const LongComplex opposite = -vector[0];
  for (int k = 1; k < length; ++k) {
    add_product(product[0], row[k], vector[k]);
    add_product(product[k], row[k], opposite);
  }
}

// The entries (j, k) with j < k, a row after another.
template <class T>
class UpperTriangle {
 public:
  explicit UpperTriangle(int size)
      : size_(size), entries_(static_cast<std::size_t>(size) * (size + 1) / 2, T(0)) {}

  // It takes k itself as its index, and its entry j is spare.
  T* operator[](int j) { return &entries_[start(j)]; }
  const T* operator[](int j) const { return &entries_[start(j)]; }

 private:
  std::size_t start(std::size_t j) const { return j * size_ - j * (j + 1) / 2; }

  std::size_t size_;
  std::vector<T> entries_;
};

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
    for (int j = 0; j < size; j += 2) eliminate(j);
  }

  // The skew norm of the monic pair 2j, 2j + 1, over the squared norm of degree 2j.
  T pivot_ratio(int j) const { return form_[2 * j][2 * j + 1] * above_[2 * j] / norms_[2 * j]; }

  // The derivatives in the factors of a sum of multiples of the log of those. It uses up the form.
  QdFactors<T> reversed(const std::vector<T>& multiples) {
    for (int j = size_ - 2; j >= 0; j -= 2) reverse_elimination(j, multiples[j / 2]);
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
    UpperTriangle<T>& d = form_;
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
    const UpperTriangle<T>& d = derivatives_;
    UpperTriangle<T>& bar = form_;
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

  void spend_on_block(int j, double multiple) const {
    meter_.spend(multiple * (kIsLong<T> ? operation_cost_of<T>() : costs::kSkewProduct) *
                 (size_ - j) * (size_ - j));
  }

  // With u and v its rows j and j + 1, the rest gains (v u' - u v') / pivot.
  void eliminate(int j) {
    spend_on_block(j, 1);
    const T* const u = form_[j];
    const T* const v = form_[j + 1];
    const T inverse = T(1) / u[j + 1];
    for (int i = j + 2; i < size_; ++i) {
      add_two_rows(form_[i] + i + 1, v[i] * inverse, u + i + 1, -u[i] * inverse, v + i + 1,
                   size_ - i - 1, meter_.settings().simd);
    }
  }

  // The rest holds the derivatives in its entries, as a skew matrix M. Those in u and v are
  // -M v / pivot and M u / pivot.
  void reverse_elimination(int j, const T& multiple) {
    spend_on_block(j, 2);
    T* const u = form_[j];
    T* const v = form_[j + 1];
    std::vector<T> times_u(size_, T(0));
    std::vector<T> times_v(size_, T(0));
    for (int i = j + 2; i < size_; ++i) {
      add_skew_row(form_[i] + i, u + i, &times_u[i], size_ - i, meter_.settings().simd);
      add_skew_row(form_[i] + i, v + i, &times_v[i], size_ - i, meter_.settings().simd);
    }
    const T inverse = T(1) / u[j + 1];
    T of_pivot = multiple;
    for (int i = j + 2; i < size_; ++i) {
      of_pivot += u[i] * times_v[i] * inverse;
      u[i] = -times_v[i] * inverse;
      v[i] = times_u[i] * inverse;
    }
    u[j + 1] = of_pivot * inverse;
  }

  const QdFactors<T>& factors_;
  int size_;
  Meter& meter_;
  std::vector<T> above_;
  std::vector<T> diagonal_;
  std::vector<T> below_;
  std::vector<T> norms_;  // squared, over the first
  UpperTriangle<T> form_;
  UpperTriangle<T> derivatives_{0};
};

}  // namespace matpfq

#endif
