// The determinant of a symmetric matrix or the Pfaffian of a skew one, and the same of a pencil, as
// a polynomial. Wilkinson (1965), The Algebraic Eigenvalue Problem, sections 6.8 and 7.11; for the
// skew case, Methods for the laws, "The counts of eigenvalues".
#ifndef MATPFQ_LAWS_COUNTS_PENCIL_H
#define MATPFQ_LAWS_COUNTS_PENCIL_H

#include <vector>

#include "laws/counts/chance.h"
#include "laws/counts/real_types.h"
#include "numeric/real_matrix.h"
#include "run/costs.h"
#include "run/meter.h"

namespace matpfq {

template <class Real>
double row_product_cost() {
  return std::is_same_v<Real, double> ? costs::kRowProduct : operation_cost_of<Real>();
}

// Its leading minors are masses of smaller ensembles, so it needs no pivoting.
template <class Real>
class Pencil {
 public:
  using Matrix = RealMatrix<Real>;
  using Vector = std::vector<Real>;

  Pencil(Matrix base, bool is_skew, Meter& meter)
      : base_(std::move(base)), size_(base_.rows()), block_(is_skew ? 2 : 1), meter_(meter) {
    for (int j = 0; j < size_; j += block_) {
      const int last = j + block_ - 1;
      mass_ = mass_ * magnitude_of(base_[j][last]).size();
      if (!kIsLong<Real> && !(rough_size(base_[j][last]) > kLeastEntry)) mass_ = Magnitude(kNaN);
      const Real inverse = 1.0 / base_[j][last];
      // The multipliers take the places below the pivot.
      for (int i = last + 1; i < size_; ++i) {
        base_[i][last] = -base_[j][i] * inverse;
        if (is_skew) base_[i][j] = base_[last][i] * inverse;
        for (int k = j; k <= last; ++k) add(base_[i] + i, base_[i][k], base_[k] + i, size_ - i);
      }
    }
  }

  // The modulus of the base's determinant or Pfaffian.
  const Magnitude& mass() const { return mass_; }

  // The coefficients in y of that of base + (y - 1) part. Their errors are those of underflow.
  // Each stage is jittered, since its rounding can do what no change of `part` would.
  std::vector<Chance> polynomial(Matrix part, Jitter& jitter) const {
    for (int pass = 0; pass < 2; ++pass) reduce_rows(part, pass, jitter);
    for (int j = 0; j + block_ < size_; j += block_) clear_row(part, j);
    const Magnitude unit = mass_ * (1 / kLift);
    const Magnitude least = Magnitude(kIsLong<Real> ? 0 : kLeastEntry);
    std::vector<Chance> terms;
    Magnitude before = Magnitude::zero();
    for (const Real& coefficient : hessenberg_polynomial(part, jitter)) {
      terms.push_back({magnitude_of(coefficient) * unit, (before + unit) * least});
      before = terms.back().bound();
    }
    return terms;
  }

 private:
  // Below this, a double-double has lost digits to underflow.
  static constexpr double kLeastEntry = 1e-285;
  // The coefficients are multiplied by this, so that they can show that they are below any double.
  static constexpr double kLift = 0x1p600;

  void add(Real* target, const Real& factor, const Real* row, int length) const {
    add_row(target, factor, row, length, meter_.settings().simd);
    meter_.spend(row_product_cost<Real>() * length);
  }

  // Does to the rows what takes the base to the identity, or to its skew form, and transposes.
  void reduce_rows(Matrix& part, int pass, Jitter& jitter) const {
    Matrix result(size_, size_);
    for (int i = 0; i < size_; ++i) {
      const int own = i - i % block_;
      for (int k = 0; k < own; ++k) {
        if (size_exponent(base_[i][k]) > size_exponent(Real(0)))
          add(part[i], base_[i][k], part[k], size_);
      }
      const Real& pivot = base_[own][own + block_ - 1];
      const bool takes_sign = block_ == 2 ? i == own : pass == 0;
      const Real scale =
          inverse_root(pivot) * (takes_sign && magnitude_of(pivot).mantissa < 0 ? -1 : 1);
      for (int k = 0; k < size_; ++k) result[k][i] = jitter(part[i][k] * scale);
    }
    part = std::move(result);
  }

  // Exchanges two functions, and gives the first the sign.
  void exchange(Matrix& part, int first, int second, double sign = 1) const {
    if (first == second) return;
    std::swap_ranges(part[first], part[first] + size_, part[second]);
    for (int i = 0; i < size_; ++i) std::swap(part[i][first], part[i][second]);
    for (int i = 0; i < size_ && sign < 0; ++i) {
      part[first][i] = -part[first][i];
      part[i][first] = -part[i][first];
    }
  }

  // Leaves row j one entry beyond its own block, by a change of functions that keeps the base.
  void clear_row(Matrix& part, int j) const {
    const int next = j + block_;
    const int pivot = next + block_ - 1;
    const int rest = size_ - next;
    int best = next;
    for (int i = next; i < size_; ++i) {
      if (size_exponent(part[j][i]) > size_exponent(part[j][best])) best = i;
    }
    if (size_exponent(part[j][best]) == size_exponent(Real(0))) return;
    for (int k = 0; k < block_; ++k) exchange(part, next + k, best - best % block_ + k);
    if (block_ == 2 && best % 2 == 0) exchange(part, next, pivot, -1);
    const Real inverse = -1.0 / part[j][pivot];
    Vector factors(size_, 0);
    for (int i = next; i < size_; ++i) factors[i] = i == pivot ? Real(0) : part[j][i] * inverse;
    for (int i = pivot + 1; i < size_; ++i) {
      const Real factor = block_ == 1 ? -factors[i] : i % 2 == 1 ? factors[i - 1] : -factors[i + 1];
      add(part[next], factor, part[i], size_);
    }
    if (block_ == 2) {
      part[next][next] = 0;
      for (int i = pivot; i < size_; ++i) part[i][next] = -part[next][i];
      for (int i = next; i < size_; ++i) {
        if (i != pivot) add(part[i], factors[i], part[pivot], size_);
      }
    }
    for (int i = next; i < size_; ++i)
      add(part[i] + next, Real(part[i][pivot]), &factors[next], rest);
  }

  // Each leading determinant of I + (y - 1) H, from those before it.
  Vector hessenberg_polynomial(const Matrix& part, Jitter& jitter) const {
    const auto entry = [&](int i, int j) {
      return jitter(part[block_ * i][block_ * j + block_ - 1]);
    };
    const auto times_y_less_one = [&](const Vector& terms, const Real& factor) {
      const auto count = static_cast<int>(terms.size());
      Vector product(count + 1, 0);
      add(&product[1], factor, terms.data(), count);
      add(&product[0], -factor, terms.data(), count);
      return product;
    };
    std::vector<Vector> minors{{kLift}};
    for (int k = 0; k < size_ / block_; ++k) {
      Vector sum{entry(k, 0) * kLift};
      for (int i = 1; i <= k; ++i) {
        sum = times_y_less_one(sum, -entry(i - 1, i));
        add(sum.data(), entry(k, i), minors[i].data(), i + 1);
      }
      sum = times_y_less_one(sum, 1);
      add(sum.data(), 1, minors[k].data(), k + 1);
      minors.push_back(std::move(sum));
    }
    return minors.back();
  }

  Matrix base_;
  int size_;
  int block_;
  Meter& meter_;
  Magnitude mass_ = Magnitude::one();
};

}  // namespace matpfq

#endif
