// Jack functions together with their gradients, from the eigenfunctions of Nazarov and Sklyanin's
// Lax operator. A partition has one, psi_s, for each box s that can be added:
//   dJ/dx_i  = sum_t A_t psi_t^-(x_i),                       k J = sum_i x_i dJ/dx_i,
//   psi_s(x) = J + x sum_t A_t psi_t^-(x) / (c_s - c'_t),
// where psi_t^- belongs to the partition without t. All are held over J(I). The recurrence
// subtracts, and loses most where one eigenvalue holds much of the trace.
#ifndef MATPFQ_PFQ_CORNERS_CORNER_RECURRENCE_H
#define MATPFQ_PFQ_CORNERS_CORNER_RECURRENCE_H

#include <array>

#include "pfq/corners/corner_graph.h"
#include "pfq/corners/corner_lanes.h"

namespace matpfq {

// For one argument, one degree after another.
template <class T>
class CornerRecurrence {
 public:
  using Real = RealOf<T>;

  CornerRecurrence(CornerLanes<T> lanes, bool with_gradients)
      : lanes_(std::move(lanes)), with_gradients_(with_gradients), width_(lanes_.one.size()) {
    psi_.resize(width_);
    std::copy(lanes_.one.begin(), lanes_.one.end(), psi_.begin());
  }

  // `work` is that of one partition.
  void advance(const CornerLevel<Real>& level, const ContentGaps<Real>& gaps, double work,
               Meter& meter) {
    keep_in_range();
    lanes_.move_to(level.degree);
    old_width_ = std::exchange(width_, lanes_.one.size());
    std::swap(psi_, old_psi_);
    make_room(psi_, level.boxes.size() * width_);
    make_room(values_, level.size());
    make_room(gradients_, with_gradients_ ? level.size() * old_width_ : 0);
    const int slice = 1 + static_cast<int>(kSliceWork / work);
    for (int begin = 0; begin < level.size(); begin += slice) {
      const int end = std::min(level.size(), begin + slice);
      const auto run = [&](auto /*lanes*/) {
        for (int p = begin; p < end; ++p) by_corners(level, p, gaps);
      };
      if constexpr (std::is_same_v<Real, T> && !kIsLong<T>) {
        dispatch<T>(meter.settings().simd, run);
      } else {
        run(0);
      }
      meter.spend(work * (end - begin));
    }
  }

  // By partition: J(X) / J(I), and the lanes of its gradient. Both lack the factor 2^exponent.
  const T& value(int p) const { return values_[p]; }
  const T* gradient(int p) const { return &gradients_[p * old_width_]; }
  std::size_t gradient_width() const { return old_width_; }
  std::int64_t exponent() const { return exponent_; }
  const CornerLanes<T>& lanes() const { return lanes_; }
  double bytes() const { return bytes_of(psi_) + bytes_of(old_psi_) + bytes_of(gradients_); }

 private:
  static constexpr std::size_t kStep = CornerLanes<T>::kMultiple;
  using Vector = Pack<T, kStep>;
  static constexpr double kSliceWork = 1e6;  // between two looks at the meter
  // A partition with this many corners has a degree far beyond any that can be reached.
  static constexpr int kMostCorners = 32;

  static void make_room(LargeVector<T>& table, std::size_t size) {
    table.clear();
    table.resize(size);
  }

  static MATPFQ_INLINE void get(Vector& vector, const T* from) {
    if constexpr (kStep > 1) {
      load(vector, from);
    } else {
      vector = *from;
    }
  }
  static MATPFQ_INLINE void put(T* to, const Vector& vector) {
    if constexpr (kStep > 1) {
      store(to, vector);
    } else {
      *to = vector;
    }
  }

  // Where a few eigenvalues stand among many small ones, J(X) / J(I) falls by up to n a degree.
  void keep_in_range() {
    constexpr int kShift = 300;
    const auto is_tiny = [](const T& value) { return modulus(value) < power_of_two(-kShift); };
    if (values_.empty() || !is_tiny(values_[0]) || !std::all_of(psi_.begin(), psi_.end(), is_tiny))
      return;
    for (T& value : psi_) value = value * power_of_two(kShift);
    exponent_ -= kShift;
  }

  // With the count known, the loops over corners unroll.
  MATPFQ_INLINE void by_corners(const CornerLevel<Real>& level, int p,
                                const ContentGaps<Real>& gaps) {
    const int count = level.first[p + 1] - level.first[p] - 1;
    if constexpr (kStep > 1) {
      switch (count) {
        case 2:
          return find<2>(level, p, 2, gaps);
        case 3:
          return find<3>(level, p, 3, gaps);
        case 4:
          return find<4>(level, p, 4, gaps);
        case 5:
          return find<5>(level, p, 5, gaps);
        case 6:
          return find<6>(level, p, 6, gaps);
        default:
          break;
      }
    }
    find<kMostCorners>(level, p, count, gaps);
  }

  template <int Most>
  MATPFQ_INLINE void find(const CornerLevel<Real>& level, int p, int count,
                          const ContentGaps<Real>& gaps) {
    const std::size_t begin = level.first[p];
    const Box* const boxes = &level.boxes[begin];
    const Real* const weights = &level.weights[begin - p];
    const std::size_t width = width_;
    const std::size_t old_width = old_width_;
    std::array<const T*, Most> sources;
    std::array<const Real*, Most> inverses;
#pragma GCC unroll 6
    for (int t = 0; t < count; ++t) {
      sources[t] = &old_psi_[level.sources[begin - p + t] * old_width];
      inverses[t] = gaps.inverses() - gaps.key(outer_corner(boxes + t));
    }
    const T value = values_[p] = value_of(sources.data(), weights, count, p) / Real(level.degree);

    T* const psi = &psi_[begin * width];
    for (std::size_t l = 0; l < width; l += kStep) {
      Vector constant;
      Vector times_x;
      get(constant, &lanes_.one[l]);
      get(times_x, &lanes_.times_x[l]);
      constant = constant * value;
      if (l >= old_width) {
        for (int s = 0; s <= count; ++s) put(psi + s * width + l, constant);
        continue;
      }
      Vector parts[Most];
#pragma GCC unroll 6
      for (int t = 0; t < count; ++t) {
        get(parts[t], sources[t] + l);
        parts[t] = parts[t] * weights[t];
      }
#pragma GCC unroll 7
      for (int s = 0; s <= count; ++s) {
        const std::ptrdiff_t key = gaps.key(boxes[s]);
        Vector sum = parts[0] * inverses[0][key];
#pragma GCC unroll 6
        for (int t = 1; t < count; ++t) sum += parts[t] * inverses[t][key];
        put(psi + s * width + l, constant + times_x * sum);
      }
    }
  }

  // k J.
  MATPFQ_INLINE T value_of(const T* const* sources, const Real* weights, int count, int p) {
    Vector total{};
    for (std::size_t l = lanes_.first_share; l < old_width_; l += kStep) {
      Vector part;
      get(part, sources[0] + l);
      Vector sum = part * weights[0];
#pragma GCC unroll 6
      for (int t = 1; t < count; ++t) {
        get(part, sources[t] + l);
        sum += part * weights[t];
      }
      if (with_gradients_) put(&gradients_[p * old_width_ + l], sum);
      get(part, &lanes_.shares[l]);
      total += sum * part;
    }
    if constexpr (kStep > 1) {
      return total[0] + total[1] + (total[2] + total[3]);
    } else {
      return total;
    }
  }

  CornerLanes<T> lanes_;
  bool with_gradients_;
  std::size_t width_;
  std::size_t old_width_ = 0;
  LargeVector<T> psi_;  // by box and lane
  LargeVector<T> old_psi_;
  LargeVector<T> values_;
  LargeVector<T> gradients_;
  std::int64_t exponent_ = 0;
};

}  // namespace matpfq

#endif
