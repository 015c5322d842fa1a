// F(Z) = 2F1(a, 1 / epsilon; c; epsilon Z), which is 1F1(a; c; Z) at epsilon = 0, through its
// derivatives J[s] = det(d/dZ)_s F, one for each set s of rows. With q = |s| - 1 and
// D(i, j) = (J[s with i and j exchanged] - J[s]) / (z_j - z_i),
//
//   i not in s:  dJ[s]/dz_i = J[s + i] - theta sum_{j in s} D(i, j)
//   i in s:      z_i dJ[s]/dz_i = V[i, s] - theta sum_{j not in s} z_j D(i, j)
//
//   (1 - epsilon z_i) V[i, s] = down(q) J[s - i] - (decay(q) - z_i gain(q)) J[s]
//                               + epsilon theta sum_{j not in s} z_j J[s - i + j].
#ifndef MATPFQ_ORACLE_MINORS_H
#define MATPFQ_ORACLE_MINORS_H

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <vector>

namespace {

constexpr int kToConvergence = std::numeric_limits<int>::max();

template <class Scalar, class Number = Scalar>
struct Gauss {
  Scalar a;
  Number c;
  Scalar theta;
  Scalar epsilon = 0;

  Scalar down(int q) const { return (a - theta * q) * (1 - epsilon * theta * q); }
  Number decay(int q) const { return c - theta * q; }
  Scalar gain(int q) const { return 1 + epsilon * (a + 1 - theta * q); }
};

// Equal eigenvalues form a group, and a set is known by how many rows it takes from each. Its index
// has those counts as digits, so that with one group it is the size of the set.
template <class Scalar>
class Sets {
 public:
  struct Group {
    Scalar z;
    int size;
    int stride;

    int taken(int set) const { return set / stride % (size + 1); }
  };

  explicit Sets(const std::vector<Scalar>& eigenvalues) {
    std::map<Scalar, int> sizes;
    for (const Scalar& z : eigenvalues) ++sizes[z];
    for (const auto& [z, size] : sizes) {
      groups_.push_back({z, size, count_});
      count_ *= size + 1;
    }
  }

  int count() const { return count_; }
  const std::vector<Group>& groups() const { return groups_; }
  int size(int set) const {
    int rows = 0;
    for (const Group& group : groups_) rows += group.taken(set);
    return rows;
  }

 private:
  std::vector<Group> groups_;
  int count_ = 1;
};

template <class Number>
struct Minors {
  std::vector<Number> values;
  int degree;
};

// Sums every J[s] by degree, up to `degree` or until a term of F is a `negligible` share of it. The
// D(i, j) cancel in the sum of z_i dJ[s]/dz_i, which multiplies a term by its degree.
template <class Scalar, class Number>
Minors<Number> sum_minors(const Gauss<Scalar, Number>& f, const std::vector<Scalar>& eigenvalues,
                          int degree, const Scalar& negligible) {
  using std::abs;
  using Numbers = std::vector<Number>;
  const Sets<Scalar> sets(eigenvalues);
  const auto& groups = sets.groups();
  const Scalar coupling = f.epsilon * f.theta;
  std::vector<Scalar> down;
  std::vector<Scalar> gain;
  Numbers decay;
  for (int q = 0; q < static_cast<int>(eigenvalues.size()); ++q) {
    down.push_back(f.down(q));
    gain.push_back(f.gain(q) - coupling);
    decay.push_back(f.decay(q));
  }
  Numbers sums(sets.count(), Number(0));
  Numbers terms = sums;
  Numbers up = sums;  // sum_{j not in s} z_j J[s + j], of the degree before
  std::vector<Numbers> v(sets.count(), Numbers(groups.size(), Number(0)));
  for (int k = 0;; ++k) {
    terms[0] = k == 0 ? Number(1) : Number(up[0] / Scalar(k));
    for (int s = 1; s < sets.count(); ++s) {
      const int q = sets.size(s) - 1;
      Number total = up[s];
      for (std::size_t i = 0; i < groups.size(); ++i) {
        if (groups[i].taken(s) == 0) continue;
        const int without = s - groups[i].stride;
        v[s][i] = groups[i].z * (gain[q] * terms[s] + f.epsilon * v[s][i]) +
                  coupling * up[without] + down[q] * terms[without];
        total += Scalar(groups[i].taken(s)) * v[s][i];
      }
      terms[s] = total / (decay[q] * Scalar(q + 1) + Scalar(k));
      const Number loss = decay[q] * terms[s];
      for (Number& value : v[s]) value -= loss;
    }
    for (int s = 0; s < sets.count(); ++s) {
      sums[s] += terms[s];
      up[s] = 0;
      for (const auto& group : groups) {
        const int left = group.size - group.taken(s);
        if (left > 0) up[s] += left * group.z * terms[s + group.stride];
      }
    }
    const bool has_converged = !(abs(terms[0]) > negligible * abs(sums[0]));
    if (degree == kToConvergence ? has_converged : k == degree) return {sums, k};
  }
}

}  // namespace

#endif
