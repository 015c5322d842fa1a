// Jack functions together with their gradients, from the eigenfunctions of Nazarov and Sklyanin's
// Lax operator. A partition has one, psi_s, for each box s that can be added:
//   dJ/dx_i  = sum_t A_t psi_t^-(x_i),                       k J = sum_i x_i dJ/dx_i,
//   psi_s(x) = J + x sum_t A_t psi_t^-(x) / (c_s - c'_t),
// where psi_t^- belongs to the partition without t. All are held over J(I). The recurrence
// subtracts, and loses most where one eigenvalue holds much of the trace.
// Methods for pFq, "The corner recurrence".
#ifndef MATPFQ_PFQ_CORNERS_CORNER_RECURRENCE_H
#define MATPFQ_PFQ_CORNERS_CORNER_RECURRENCE_H

#include <array>

#include "pfq/corners/corner_graph.h"
#include "pfq/corners/corner_lanes.h"

namespace matpfq {

// One degree, for one partition after another. It holds copies of all pointers and sizes, which
// then stay in registers.
template <class T>
struct CornerKernel {
  using Real = RealOf<T>;
  static constexpr std::size_t kStep = CornerLanes<T>::kMultiple;
  using Vector = Pack<T, kStep>;
  // A partition with this many corners has a degree far beyond any that can be reached.
  static constexpr int kMostCorners = 32;

  // By value: no store can then reach the copy.
  // NOLINTNEXTLINE(performance-unnecessary-value-param)
  static MATPFQ_INLINE void sweep(const CornerKernel kernel, int begin, int end) {
    for (int p = begin; p < end; ++p) kernel(p);
  }

  // With the count known, the loops over corners unroll.
  MATPFQ_INLINE void operator()(int p) const {
    const int count = first[p + 1] - first[p] - 1;
    if constexpr (kStep > 1) {
      switch (count) {
        case 2:
          return find<2>(p, 2);
        case 3:
          return find<3>(p, 3);
        case 4:
          return find<4>(p, 4);
        case 5:
          return find<5>(p, 5);
        case 6:
          return find<6>(p, 6);
        default:
          break;
      }
    }
    find<kMostCorners>(p, count);
  }

  template <int Most>
  MATPFQ_INLINE void find(int p, int count) const {
    const std::size_t begin = first[p];
    const Real* const own_weights = weights + (begin - p);
    std::array<const T*, Most> from;
#pragma GCC unroll 6
    for (int t = 0; t < count; ++t) from[t] = old_psi + sources[begin - p + t] * old_width;
    const T value = values[p] =
        sum_of_gradient(from.data(), own_weights, count, p) * inverse_degree;
    if (width == 0) return;
    std::array<const Real*, Most> own_inverses;
#pragma GCC unroll 6
    for (int t = 0; t < count; ++t)
      own_inverses[t] = inverses - key(outer_corner(boxes + begin + t));
    for (std::size_t l = 0; l < width; l += kStep) {
      T* const to = psi + begin * width + l;
      Vector constant;
      Vector factor;
      get(constant, one + l);
      get(factor, times_x + l);
      constant = constant * value;
      if (l >= old_width) {
        for (int s = 0; s <= count; ++s) put(to + s * width, constant);
        continue;
      }
      Vector parts[Most];
#pragma GCC unroll 6
      for (int t = 0; t < count; ++t) {
        get(parts[t], from[t] + l);
        parts[t] = parts[t] * own_weights[t];
      }
#pragma GCC unroll 7
      for (int s = 0; s <= count; ++s) {
        const std::ptrdiff_t own = key(boxes[begin + s]);
        Vector sum = parts[0] * own_inverses[0][own];
#pragma GCC unroll 6
        for (int t = 1; t < count; ++t) sum += parts[t] * own_inverses[t][own];
        put(to + s * width, constant + factor * sum);
      }
    }
  }

  // k J.
  MATPFQ_INLINE T sum_of_gradient(const T* const* from, const Real* own_weights, int count,
                                  int p) const {
    Vector total{};
    for (std::size_t l = first_share; l < old_width; l += kStep) {
      Vector part;
      get(part, from[0] + l);
      Vector sum = part * own_weights[0];
#pragma GCC unroll 6
      for (int t = 1; t < count; ++t) {
        get(part, from[t] + l);
        sum += part * own_weights[t];
      }
      if (gradients != nullptr) put(gradients + p * old_width + l, sum);
      get(part, shares + l);
      total += sum * part;
    }
    if constexpr (kStep > 1) {
      return total[0] + total[1] + (total[2] + total[3]);
    } else {
      return total;
    }
  }

  MATPFQ_INLINE std::ptrdiff_t key(Box box) const { return box.row * stride + box.column; }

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

  // From the level and the gaps.
  const int* first;
  const Box* boxes;
  const int* sources;
  const Real* weights;
  const Real* inverses;
  std::ptrdiff_t stride;
  Real inverse_degree;
  // From the lanes.
  const T* shares;
  const T* one;
  const T* times_x;
  std::size_t first_share;
  std::size_t old_width;
  std::size_t width;
  // By box or partition, and then by lane.
  const T* old_psi;
  T* psi;
  T* values;
  T* gradients;  // null if they are not wanted
};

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
    const CornerKernel<T> kernel{level.first.data(),
                                 level.boxes.data(),
                                 level.sources.data(),
                                 level.weights.data(),
                                 gaps.inverses(),
                                 gaps.key({1, 0}),
                                 Real(1) / Real(level.degree),
                                 lanes_.shares.data(),
                                 lanes_.one.data(),
                                 lanes_.times_x.data(),
                                 lanes_.first_share,
                                 old_width_,
                                 width_,
                                 old_psi_.data(),
                                 psi_.data(),
                                 values_.data(),
                                 with_gradients_ ? gradients_.data() : nullptr};
    const int slice = 1 + static_cast<int>(kSliceWork / work);
    for (int begin = 0; begin < level.size(); begin += slice) {
      const int end = std::min(level.size(), begin + slice);
      const auto run = [&kernel, begin, end](auto /*lanes*/) {
        CornerKernel<T>::sweep(kernel, begin, end);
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
  const T* values() const { return values_.data(); }
  const T* gradient(int p) const { return &gradients_[p * old_width_]; }
  std::size_t gradient_width() const { return old_width_; }
  std::int64_t exponent() const { return exponent_; }
  const CornerLanes<T>& lanes() const { return lanes_; }
  double bytes() const { return bytes_of(psi_) + bytes_of(old_psi_) + bytes_of(gradients_); }

 private:
  static constexpr double kSliceWork = 1e6;  // between two looks at the meter

  // The old entries need not be copied.
  static void make_room(LargeVector<T>& table, std::size_t size) {
    table.clear();
    if (size > table.capacity()) table.reserve(size + size / 2);
    table.resize(size);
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

  CornerLanes<T> lanes_;
  bool with_gradients_;
  std::size_t width_;
  std::size_t old_width_ = 0;
  LargeVector<T> psi_;
  LargeVector<T> old_psi_;
  LargeVector<T> values_;
  LargeVector<T> gradients_;
  std::int64_t exponent_ = 0;
};

}  // namespace matpfq

#endif
