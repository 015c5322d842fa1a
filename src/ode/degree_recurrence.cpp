#include "ode/degree_recurrence.h"

#include <algorithm>
#include <utility>

#include "run/costs.h"

namespace matpfq {

namespace {

// A block is rescaled when its size passes 2 to this power, which is checked every few degrees.
constexpr std::int64_t kDrift = 200;
constexpr int kDegreesPerCheck = 16;
// Degree 0 does not depend on the argument, so a second run needs this to round it differently.
constexpr double kOtherStart = 0.7390851332151607;
constexpr int kRunLanes = 4;

// Calls work(length) with the length as a compile-time constant, or with 0 if it is not from Length
// to kLongestUnrolled. Short rows of doubles gain much from that.
constexpr int kLongestUnrolled = 7;
template <class T, int Length = 2, class Work>
MATPFQ_INLINE void with_length(int length, const Work& work) {
  if constexpr (Length > kLongestUnrolled || !std::is_same_v<T, double>) {
    work(std::integral_constant<int, 0>());
  } else if (length == Length) {
    work(std::integral_constant<int, Length>());
  } else {
    with_length<T, Length + 1>(length, work);
  }
}

}  // namespace

template <class T>
DegreeRecurrence<T>::DegreeRecurrence(const LinearSystem<T>& system, const T& multiple,
                                      int last_degree, bool jitter, Meter& meter)
    : system_(system),
      blocks_(*system.blocks),
      meter_(meter),
      last_degree_(last_degree),
      start_(jitter ? kOtherStart : 1),
      active_blocks_(blocks_.list.size()),
      product_exponent_(size_exponent(multiple) + size_exponent(system.products[0])),
      products_(1, T(1)),
      weights_(system.weights),
      exponents_(system.exponents),
      values_(blocks_.states(), T(0)),
      carried_(system.saturates ? system.segments.size() : 0, T(0)),
      term_(blocks_.partners.empty() ? 0 : values_.size()),
      next_term_(term_.size()) {
  for (const Wider<T>& product : system.products) {
    products_.push_back(
        convert<T>(shifted(product * convert<Wider<T>>(multiple), -product_exponent_)));
  }
  for (std::size_t i = 0; i + 1 < system.segments.size(); ++i) {
    const int rate = system.segments[i].rate;
    for (int e = system.segments[i].first_entry; e < system.segments[i + 1].first_entry && rate > 0;
         ++e) {
      if constexpr (!kIsLong<T>) weights_[e] = jitter ? jittered(weights_[e]) : weights_[e];
      if (!system.saturates) weights_[e] = weights_[e] * products_[rate];
    }
  }
  first_entry_.reserve(values_.size() + 1);
  for (int s = 0; s <= blocks_.states(); ++s) first_entry_.push_back(system.first_entry(s));
  row_lengths_.reserve(blocks_.list.size());
  for (const Block& block : blocks_.list) {
    int length = first_entry_[block.begin + 1] - first_entry_[block.begin];
    for (int s = block.begin; s < block.end; ++s)
      length = first_entry_[s + 1] - first_entry_[s] == length ? length : 0;
    row_lengths_.push_back(length);
  }
  std::fill_n(values_.begin(), blocks_.list[0].end, T(start_));
  sweep(blocks_.has_tangents() ? 2 : 1);
}

template <class T>
void DegreeRecurrence<T>::advance() {
  const std::int64_t size = block_size(blocks_.list[0], values_.data());
  if (degree_ % kDegreesPerCheck == 1 || std::abs(size) > kDrift) keep_in_range();
  ++degree_;
  while (active_blocks_ > 1 && blocks_.list[active_blocks_ - 1].depth > last_degree_ - degree_)
    --active_blocks_;
  if (keeps_flows_ && !system_.saturates) find_flows();
  sweep(0);
  if (keeps_flows_ && system_.saturates) find_flows();
}

template <class T>
void DegreeRecurrence<T>::find_flows() {
  system_.mean_by_product(
      [&](int i) {
        return system_.saturates ? carried_[i] : system_.dot(i, weights_.data(), values_.data());
      },
      flows_);
  for (T& flow : flows_) flow = flow * unstart_;
}

// In place: `lower` reads earlier blocks, which are new, and W reads the state itself and later
// blocks. If the system saturates, W reads its own block too, and so is applied beforehand.
template <class T>
void DegreeRecurrence<T>::sweep(std::size_t first_block) {
  const int end = blocks_.list[active_blocks_ - 1].end;
  double work = first_entry_[end] + 2.0 * end;
  with_fma<T>(meter_, [&] {
    if (system_.saturates && degree_ > 0) carry(end);
    for (std::size_t b = first_block; b < active_blocks_; ++b) {
      const Block& block = blocks_.list[b];
      const Wider<T> divisor = system_.decay[b] + Wider<T>(degree_);
      if (block.width == 0) {
        gather(block, T(1) / convert<T>(divisor));
      } else {
        solve(block, divisor);
      }
      work += costs::kLabelBlock;
    }
  });
  meter_.spend(work * operation_cost_of<T>());
}

template <class T>
MATPFQ_INLINE void DegreeRecurrence<T>::carry(int end) {
  for (int i = 0; i < system_.first_segment[end]; ++i) {
    const int rate = system_.segments[i].rate;
    if (rate > 0)
      carried_[i] =
          products_[rate] * (carried_[i] + system_.dot(i, weights_.data(), values_.data()));
  }
}

// The right side, times `inverse`.
template <class T>
MATPFQ_INLINE void DegreeRecurrence<T>::gather(const Block& block, const T& inverse) {
  T* values = values_.data();
  const T* weights = weights_.data();
  if (!system_.saturates) {
    const int* columns = system_.columns.data();
    const int* first = first_entry_.data();
    const T factor = inverse;
    with_length<T>(row_lengths_[blocks_.block_of[block.begin]], [&](auto length) {
      for (int s = block.begin; s < block.end; ++s) {
        constexpr int kLength = decltype(length)::value;
        if constexpr (kLength > 0) {
          const int e = first[s];
          T sum = weights[e] * values[columns[e]];
#pragma GCC unroll 8
          for (int i = 1; i < kLength; ++i) sum += weights[e + i] * values[columns[e + i]];
          values[s] = sum * factor;
        } else {
          values[s] = sparse_dot(weights, columns, first[s], first[s + 1], values) * factor;
        }
      }
    });
    return;
  }
  for (int s = block.begin; s < block.end; ++s) {
    T sum = system_.dot(system_.first_segment[s], weights, values);
    for (int i = system_.first_segment[s] + 1; i < system_.first_segment[s + 1]; ++i)
      sum += carried_[i];
    values[s] = sum * inverse;
  }
}

// Newton's form of 1 / (d + theta L) on the eigenvalues e_j of L: the terms are r / (d + theta
// e_0), and then each is the last times theta (e_{j-1} - L) / (d + theta e_j).
template <class T>
MATPFQ_INLINE void DegreeRecurrence<T>::solve(const Block& block, const Wider<T>& divisor) {
  const auto inverse = [&](std::size_t j) {
    return T(1) / convert<T>(divisor + system_.theta * block.spectrum[j].value);
  };
  gather(block, inverse(0));
  std::copy(values_.begin() + block.begin, values_.begin() + block.end,
            term_.begin() + block.begin);
  // A large d makes the terms negligible before the eigenvalues run out.
  const double negligible = kIsLong<T> ? 0 : kEpsilon<T> / 16;
  const T theta = convert<T>(system_.theta);
  double bound = 1;
  const double work = (block.end - block.begin) * (1 + 0.5 * block.width) * operation_cost_of<T>();
  for (std::size_t j = 1; j < block.spectrum.size() && bound >= negligible; ++j) {
    const T factor = theta * inverse(j);
    const double eigenvalue = block.spectrum[j - 1].value;
    if (std::is_same_v<T, double> && block.run >= kRunLanes && blocks_.counts.empty()) {
      exchange_runs(block, eigenvalue, factor);
    } else {
      with_length<T>(blocks_.counts.empty() ? block.width : 0,
                     [&](auto width) { exchange<width>(block, eigenvalue, factor); });
    }
    std::swap(term_, next_term_);
    meter_.spend(work);
    if (convert<DoubleDouble>(divisor).hi > 0)
      bound *= modulus(factor) * block.spectrum[j - 1].growth;
  }
}

// One more term of Newton's form. `Width` is 0 if it is not known.
template <class T>
template <int Width>
MATPFQ_INLINE void DegreeRecurrence<T>::exchange(const Block& block, double eigenvalue,
                                                 const T& factor) {
  const T* __restrict term = term_.data();
  T* __restrict next = next_term_.data();
  T* __restrict values = values_.data();
  const int width = Width > 0 ? Width : block.width;
  const int* partner = blocks_.partners.data() + block.first_partner;
  const bool counted = Width == 0 && !blocks_.counts.empty();
  const double* count = counted ? blocks_.counts.data() + block.first_partner : nullptr;
  for (int s = block.begin; s < block.end; ++s, partner += width) {
    T sum = term[s] * (counted ? eigenvalue : eigenvalue - width);
    if (counted) {
      for (int e = 0; e < width; ++e) sum += (term[partner[e]] - term[s]) * *count++;
    } else if constexpr (Width > 0) {
#pragma GCC unroll 8
      for (int e = 0; e < Width; ++e) sum += term[partner[e]];
    } else {
      // Two sums, since one would wait for each addition.
      T other = width % 2 == 1 ? term[partner[width - 1]] : T(0);
      for (int e = 1; e < width; e += 2) {
        sum += term[partner[e - 1]];
        other += term[partner[e]];
      }
      sum += other;
    }
    values[s] += next[s] = sum * factor;
  }
}

// The same for doubles in runs. The last vector of a run overlaps the one before.
template <class T>
MATPFQ_INLINE void DegreeRecurrence<T>::exchange_runs(const Block& block, double eigenvalue,
                                                      const T& factor) {
  if constexpr (std::is_same_v<T, double>) {
    using Vector = Pack<double, kRunLanes>;
    const double* term = term_.data();
    double* next = next_term_.data();
    const int width = block.width;
    const int run = block.run;
    const double own = eigenvalue - width;
    const double scale = factor;
    const int* partner = blocks_.partners.data() + block.first_partner;
    for (int s = block.begin; s < block.end; s += run, partner += std::ptrdiff_t{run} * width) {
      for (int done = 0; done < run; done += kRunLanes) {
        const int i = std::min(done, run - kRunLanes);
        Vector sum;
        std::memcpy(&sum, term + s + i, sizeof sum);
        sum *= own;
        for (int e = 0; e < width; ++e) {
          Vector other;
          std::memcpy(&other, term + partner[e] + i, sizeof other);
          sum += other;
        }
        sum *= scale;
        std::memcpy(next + s + i, &sum, sizeof sum);
      }
    }
    double* values = values_.data();
    int s = block.begin;
    for (const int end = block.end; s + kRunLanes <= end; s += kRunLanes) {
      Vector sum;
      Vector added;
      std::memcpy(&sum, values + s, sizeof sum);
      std::memcpy(&added, next + s, sizeof added);
      sum += added;
      std::memcpy(values + s, &sum, sizeof sum);
    }
    for (; s < block.end; ++s) values[s] += next[s];
  }
}

// Blocks that are zero, or no longer kept up, follow the one before.
template <class T>
void DegreeRecurrence<T>::keep_in_range() {
  std::vector<std::int64_t> shifts(blocks_.list.size());
  bool drifted = false;
  std::int64_t last = 0;
  for (std::size_t b = 0; b < shifts.size(); ++b) {
    const std::int64_t size =
        b < active_blocks_ ? block_size(blocks_.list[b], values_.data()) : kZeroSize<T>;
    shifts[b] = last = size > kZeroSize<T> ? size : last;
    drifted = drifted || std::abs(last) > kDrift;
  }
  if (!drifted) return;
  // A shift that all blocks share leaves the weights alone.
  const auto [least, most] = std::minmax_element(shifts.begin(), shifts.end());
  if (*most - *least < kDrift / 2) {
    shifts.assign(shifts.size(), std::int64_t{shifts[0]});
  } else {
    system_.shift_units(shifts, weights_);
  }
  for (std::size_t b = 0; b < active_blocks_; ++b) {
    const Block& block = blocks_.list[b];
    exponents_[b] += shifts[b];
    for (int s = block.begin; s < block.end; ++s) values_[s] = shifted(values_[s], -shifts[b]);
    if (!system_.saturates) continue;
    for (int i = system_.first_segment[block.begin]; i < system_.first_segment[block.end]; ++i)
      carried_[i] = shifted(carried_[i], -shifts[b]);
  }
}

template <class T>
std::vector<T> states_near_zero(const LinearSystem<T>& system, const T& t, Meter& meter) {
  constexpr int kQuietDegrees = 3;
  const std::vector<Block>& blocks = system.blocks->list;
  // A term can rise again wherever a divisor is small.
  double last_small_divisor = 0;
  for (const Wider<T>& decay : system.decay)
    last_small_divisor = std::max(last_small_divisor, -convert<DoubleDouble>(decay).hi);
  DegreeRecurrence<T> recurrence(system, t, DegreeRecurrence<T>::kEndless, false, meter);
  std::vector<T> sums = recurrence.values();
  for (int k = 1, quiet = 0; quiet < kQuietDegrees; ++k) {
    recurrence.advance();
    quiet = k > 3 * last_small_divisor ? quiet + 1 : 0;
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      const std::int64_t gap = recurrence.exponent(b) - system.exponents[b];
      for (int s = blocks[b].begin; s < blocks[b].end; ++s)
        sums[s] += shifted(recurrence.values()[s], gap);
      const std::int64_t term = block_size(blocks[b], recurrence.values().data());
      const bool is_number = kIsLong<T> || term < 1024;
      if (is_number && term > kZeroSize<T> &&
          term + gap > block_size(blocks[b], sums.data()) - bits_of<T>() - 2)
        quiet = 0;
    }
    meter.require({}, "the series at the start of the steps is long");
  }
  return sums;
}

template class DegreeRecurrence<double>;
template std::vector<double> states_near_zero(const LinearSystem<double>&, const double&, Meter&);
template class DegreeRecurrence<DoubleDouble>;
template std::vector<DoubleDouble> states_near_zero(const LinearSystem<DoubleDouble>&,
                                                    const DoubleDouble&, Meter&);
template class DegreeRecurrence<Complex<double>>;
template std::vector<Complex<double>> states_near_zero(const LinearSystem<Complex<double>>&,
                                                       const Complex<double>&, Meter&);
template class DegreeRecurrence<ComplexDD>;
template std::vector<ComplexDD> states_near_zero(const LinearSystem<ComplexDD>&, const ComplexDD&,
                                                 Meter&);
template class DegreeRecurrence<LongComplex>;
template std::vector<LongComplex> states_near_zero(const LinearSystem<LongComplex>&,
                                                   const LongComplex&, Meter&);

}  // namespace matpfq
