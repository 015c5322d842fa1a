// A matrix argument, as its distinct eigenvalues and their multiplicities.
#ifndef MATPFQ_MATRIX_SPECTRUM_H
#define MATPFQ_MATRIX_SPECTRUM_H

#include <utility>
#include <vector>

#include "numeric/scaled.h"

namespace matpfq {

struct Group {
  ComplexDD value;
  int count;

  bool operator==(const Group& other) const { return value == other.value && count == other.count; }
};

class Spectrum {
 public:
  // Equal eigenvalues become one group.
  explicit Spectrum(std::vector<Group> eigenvalues) : Spectrum(std::move(eigenvalues), 0) {}

  // Whether some eigenvalues agree to 11 digits without being equal.
  bool has_near_ties() const { return has_near_ties_; }
  // Replaces those by their mean, if they are at most `widest` apart. That changes a symmetric
  // function in the second order only.
  Spectrum merged(double widest = kInfinity) const { return {with_zeros(), widest}; }

  // The nonzero eigenvalues, in order of falling modulus.
  const std::vector<Group>& groups() const { return groups_; }
  // The same, and then the zeros, if any.
  std::vector<Group> with_zeros() const;
  int dim() const { return dim_; }
  int rank() const { return rank_; }
  double radius() const { return groups_.empty() ? 0 : modulus(groups_.front().value); }
  bool is_scalar() const { return rank_ == 0 || groups_.front().count == dim_; }
  bool is_real() const;
  // Whether the eigenvalues are real and all of one sign, so that no Jack function cancels.
  bool has_one_sign() const;
  bool is_nonnegative() const {
    return has_one_sign() && (rank_ == 0 || groups_[0].value.re.hi > 0);
  }
  ComplexDD trace() const;
  // Of the nonzero eigenvalues. The second is of their moduli, and needs real ones.
  double least_modulus() const { return modulus(groups_.back().value); }
  DoubleDouble log_determinant() const;

  // The first `most` nonzero eigenvalues, each as often as it occurs.
  template <class T>
  std::vector<T> listed(int most) const {
    std::vector<T> values;
    for (const Group& group : groups_) {
      const int room = most - static_cast<int>(values.size());
      if (room == 0) break;
      values.insert(values.end(), std::min(group.count, room), convert<T>(group.value));
    }
    return values;
  }

  // The spectrum of f(X); zeros are mapped too.
  template <class Function>
  Spectrum mapped(const Function& f) const {
    std::vector<Group> images = with_zeros();
    for (Group& group : images) group.value = f(group.value);
    return Spectrum(std::move(images));
  }

  bool operator==(const Spectrum& other) const {
    return dim_ == other.dim_ && groups_ == other.groups_;
  }

 private:
  Spectrum(std::vector<Group> eigenvalues, double widest);

  std::vector<Group> groups_;
  int dim_ = 0;
  int rank_ = 0;
  bool has_near_ties_ = false;
};

// Values that agree to 11 digits count as equal.
Spectrum merged_spectrum(const std::vector<double>& values);

// Of `sign` times the products of the real parts, one from each; 0 if none is positive.
DoubleDouble largest_product(const Spectrum& x, const Spectrum& y, double sign);

inline Spectrum identity_spectrum(int dim) { return Spectrum({{ComplexDD(1), dim}}); }

}  // namespace matpfq

#endif
