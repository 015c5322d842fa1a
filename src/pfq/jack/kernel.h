// What a Jack table asks of the code that computes its values.
//
// With |x_1| >= ... >= |x_n| > 0, a kernel computes R_kappa = P_kappa(x) / x^kappa for partitions
// of fewer than n rows. For positive x it lies between 1 and P_kappa(I), however wide x is spread.
// "Level t" means the first t eigenvalues.
// Methods for pFq, "Any eigenvalues".
#ifndef MATPFQ_PFQ_JACK_KERNEL_H
#define MATPFQ_PFQ_JACK_KERNEL_H

#include <vector>

#include "numeric/scaled.h"
#include "pfq/jack/tail_index.h"
#include "pfq/jack/tail_store.h"
#include "run/costs.h"

namespace matpfq {

// The partitions with one tail and first rows from `first` to `last`.
struct TableJob {
  int tail;
  int first;
  int last;
  int expected;  // entries that the tail will reach, or 0 if that is not known
};

// What a partition costs beyond its strips: its weight has a factor for each pair of rows, and each
// level that is taken alone passes over the rows.
inline double tall_work(double rows, double levels) {
  return rows * (rows / 2 + costs::kRowAtLevel * levels);
}

template <class V>
class Kernel {
 public:
  virtual ~Kernel() = default;

  // How many first rows a job should cover. They read the same memory, but run ahead of the sum.
  virtual int span(bool end_is_known) const = 0;
  // Allocates all that `fill` needs for these jobs, which start at one degree.
  virtual void prepare(const std::vector<TableJob>& jobs, int degree, int threads) = 0;
  // Writes R_kappa, or NaN if an intermediate value left the kernel's range. All the other
  // partitions inside a job's have been filled. Runs on any thread.
  virtual void fill(const TableJob* begin, const TableJob* end, int thread,
                    TailStore<Scaled<V>>& out) = 0;
  virtual double work(const TableJob& job) const = 0;
  virtual double bytes() const = 0;
};

// A kernel computes in K, which is V or, where V's range does not suffice, Scaled<V>.
template <class K>
struct Range {
  using Value = K;
  static K from(const Scaled<K>& x) { return x.value(); }
  static Scaled<K> scaled(const K& x) { return Scaled<K>(x); }
  static bool within(const K& x, double low, double high) {
    return rough_size(x) >= low && rough_size(x) <= high;
  }
  static K spoiled() { return K(kNaN); }
};

template <class V>
struct Range<Scaled<V>> {
  using Value = V;
  static Scaled<V> from(const Scaled<V>& x) { return x; }
  static Scaled<V> scaled(const Scaled<V>& x) { return x; }
  static bool within(const Scaled<V>& /*x*/, double /*low*/, double /*high*/) { return true; }
  static Scaled<V> spoiled() { return Scaled<V>(V(kNaN)); }
};

template <class K>
K constant(double x) {
  using Value = typename Range<K>::Value;
  return Range<K>::from(Scaled<Value>(Value(x)));
}

// x / y for two eigenvalues, which may lie anywhere in a double's range.
template <class K, class V>
K ratio(const V& x, const V& y) {
  return Range<K>::from(Scaled<V>(x) / Scaled<V>(y));
}

constexpr double kLargestStored = 1e290;

}  // namespace matpfq

#endif
