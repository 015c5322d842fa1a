// A skew matrix, its elimination by pairs of rows without pivoting, and that run backwards for
// derivatives. Bunch (1982), A note on the stable decomposition of skew-symmetric matrices.
#ifndef MATPFQ_PFQ_PFAFFIAN_SKEW_MATRIX_H
#define MATPFQ_PFQ_PFAFFIAN_SKEW_MATRIX_H

#include <vector>

#include "numeric/dense.h"
#include "run/costs.h"
#include "run/meter.h"

namespace matpfq {

// Round parameters can make a pivot vanish, so they are moved by this. It falls as the precision
// rises, so that two runs see its effect, but more slowly, since its powers must not be lost. All
// its bits are in use, or two runs could lose the same ones.
inline double nudge_bits(double bits) { return std::floor(6 * std::sqrt(bits)); }
inline LongComplex nudge(double divisor) {
  return {(LongFloat(1) / divisor).times_two_to(-static_cast<int>(nudge_bits(Precision::bits())))};
}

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

// Its size is even. It holds the entries (j, k) with j < k, a row after another.
template <class T>
class SkewMatrix {
 public:
  explicit SkewMatrix(int size)
      : size_(size), entries_(static_cast<std::size_t>(size) * (size + 1) / 2, T(0)) {}

  // It takes k itself as its index, and its entry j is spare.
  T* operator[](int j) { return &entries_[start(j)]; }
  const T* operator[](int j) const { return &entries_[start(j)]; }

  // Then each leading Pfaffian is the product of its pivots.
  void eliminate(Meter& meter) {
    for (int j = 0; j < size_; j += 2) eliminate_pair(j, meter);
  }
  const T& pivot(int j) const { return (*this)[2 * j][2 * j + 1]; }
  // After that: each entry becomes the derivative in it of a sum of multiples of the pivots' logs.
  void reverse(const std::vector<T>& multiples, Meter& meter) {
    for (int j = size_ - 2; j >= 0; j -= 2) reverse_pair(j, multiples[j / 2], meter);
  }

 private:
  std::size_t start(std::size_t j) const { return j * size_ - j * (j + 1) / 2; }

  void spend_on_block(int j, double multiple, Meter& meter) const {
    meter.spend(multiple * (kIsLong<T> ? operation_cost_of<T>() : costs::kSkewProduct) *
                (size_ - j) * (size_ - j));
  }

  // With u and v its rows j and j + 1, the rest gains (v u' - u v') / pivot.
  void eliminate_pair(int j, Meter& meter) {
    spend_on_block(j, 1, meter);
    const T* const u = (*this)[j];
    const T* const v = (*this)[j + 1];
    const T inverse = T(1) / u[j + 1];
    for (int i = j + 2; i < size_; ++i) {
      add_two_rows((*this)[i] + i + 1, v[i] * inverse, u + i + 1, -u[i] * inverse, v + i + 1,
                   size_ - i - 1, meter.settings().simd);
    }
  }

  // The rest holds the derivatives in its entries, as a skew matrix M. Those in u and v are
  // -M v / pivot and M u / pivot.
  void reverse_pair(int j, const T& multiple, Meter& meter) {
    spend_on_block(j, 2, meter);
    T* const u = (*this)[j];
    T* const v = (*this)[j + 1];
    std::vector<T> times_u(size_, T(0));
    std::vector<T> times_v(size_, T(0));
    for (int i = j + 2; i < size_; ++i) {
      add_skew_row((*this)[i] + i, u + i, &times_u[i], size_ - i, meter.settings().simd);
      add_skew_row((*this)[i] + i, v + i, &times_v[i], size_ - i, meter.settings().simd);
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

  int size_;
  std::vector<T> entries_;
};

}  // namespace matpfq

#endif
