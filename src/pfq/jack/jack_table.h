// The values R_kappa of one kernel, computed when they are first asked for.
#ifndef MATPFQ_PFQ_JACK_JACK_TABLE_H
#define MATPFQ_PFQ_JACK_JACK_TABLE_H

#include <atomic>
#include <memory>
#include <utility>
#include <vector>

#include "pfq/jack/kernel.h"
#include "run/meter.h"
#include "run/threads.h"

namespace matpfq {

// How far a sum is known to go, so that storage is laid out once.
struct Horizon {
  int degree;  // 0 if unknown
  int first_row;

  bool operator==(const Horizon& other) const {
    return degree == other.degree && first_row == other.first_row;
  }
};

template <class V>
class JackTable {
 public:
  // `unit` is the work of one of the kernel's operations.
  JackTable(const TailIndex& index, std::unique_ptr<Kernel<V>> kernel, Horizon horizon, double unit)
      : index_(index),
        kernel_(std::move(kernel)),
        horizon_(horizon),
        unit_(unit),
        span_(kernel_->span(horizon.degree > 0)) {
    values_.reserve(TailIndex::kEmpty, 1, 0);
    *values_.at(TailIndex::kEmpty, 0) = Scaled<V>::one();
  }

  // Returns false if some value was out of the kernel's range.
  bool fetch(const std::vector<Place>& places, std::vector<Scaled<V>>& out, Meter& meter) {
    while (static_cast<int>(longest_.size()) < index_.count()) {
      longest_.push_back(index_[static_cast<int>(longest_.size())].top - 1);
    }
    for (const Place place : places) require(place);
    compute(meter);
    out.resize(places.size());
    bool in_range = true;
    for (std::size_t i = 0; i < places.size(); ++i) {
      out[i] = *values_.at(places[i].tail, places[i].first - index_[places[i].tail].top);
      in_range &= !std::isnan(rough_size(out[i].mantissa));
    }
    return in_range;
  }

  double bytes() const { return values_.bytes() + kernel_->bytes(); }

 private:
  static constexpr double kWorkForThreads = 3e4;
  static constexpr double kWorkBetweenPolls = 1e8;

  void require(Place place) {
    if (place.first > longest_[place.tail]) schedule(place);
  }

  // Jobs end at multiples of the span. So all that a job needs is in jobs that start at a lower
  // degree, and those that start at one degree are independent.
  void schedule(Place place) {
    const TailIndex::Tail& tail = index_[place.tail];
    const bool known = horizon_.degree > 0;
    const int farthest =
        known ? std::min(horizon_.degree - tail.size, horizon_.first_row) : horizon_.first_row;
    const int expected = known ? farthest - tail.top + 1 : 0;
    int& longest = longest_[place.tail];
    lowest_ = std::min(lowest_, tail.size + longest + 1);
    while (longest < place.first) {
      const int first = longest + 1;
      longest = std::min(first / span_ * span_ + span_ - 1, farthest);
      highest_ = std::max(highest_, tail.size + first);
      if (highest_ >= static_cast<int>(pending_.size())) pending_.resize(highest_ + 1);
      pending_[tail.size + first].push_back({place.tail, first, longest, expected});
    }
    values_.reserve(place.tail, longest - tail.top + 1, expected);
  }

  // A partition needs those inside it, which pruning may have passed over at their own degree.
  void compute(Meter& meter) {
    for (int degree = highest_; degree >= lowest_; --degree) {
      for (const TableJob& job : pending_[degree]) {
        for (const TailIndex::Corner corner : index_[job.tail].corners) {
          require({corner.tail, job.last});
        }
      }
    }
    for (int degree = lowest_; degree <= highest_; ++degree) {
      const std::vector<TableJob> jobs = std::move(pending_[degree]);
      pending_[degree] = {};
      if (!jobs.empty()) run(jobs, degree, meter);
    }
    lowest_ = std::numeric_limits<int>::max();
    highest_ = 0;
  }

  // Each value is computed by one thread in a fixed order, so threads cannot change a bit.
  void run(const std::vector<TableJob>& jobs, int degree, Meter& meter) {
    const int threads = meter.threads();
    kernel_->prepare(jobs, degree, threads);
    const TableJob* const last = jobs.data() + jobs.size();
    for (const TableJob *begin = jobs.data(), *end = begin; begin != last; begin = end) {
      double work = 0;
      while (end != last && work < kWorkBetweenPolls) work += unit_ * kernel_->work(*end++);
      const std::ptrdiff_t count = end - begin;
      const std::ptrdiff_t share = 1 + count / (std::ptrdiff_t{16} * threads);
      std::atomic<std::ptrdiff_t> next{0};
      on_threads(work > kWorkForThreads ? threads : 1, [&](int thread) {
        for (std::ptrdiff_t at = 0; (at = next.fetch_add(share)) < count;) {
          kernel_->fill(begin + at, begin + std::min(at + share, count), thread, values_);
        }
      });
      meter.spend(work);
    }
  }

  const TailIndex& index_;
  std::unique_ptr<Kernel<V>> kernel_;
  Horizon horizon_;
  double unit_;
  int span_;
  TailStore<Scaled<V>> values_;
  std::vector<int> longest_{0};  // by tail: the longest first row that is filled or pending
  std::vector<std::vector<TableJob>> pending_;  // by degree
  int lowest_ = std::numeric_limits<int>::max();
  int highest_ = 0;
};

}  // namespace matpfq

#endif
