// Counts a job's work against the user's limits, and keeps a long job interruptible.
#ifndef MATPFQ_RUN_METER_H
#define MATPFQ_RUN_METER_H

#include <chrono>
#include <cstring>
#include <string>
#include <utility>

#include "numeric/dispatch.h"
#include "numeric/long_float.h"
#include "run/recent.h"
#include "run/routes.h"

namespace matpfq {

struct Settings {
  double max_work;    // in operations; one is about one scalar multiply-add with its loads
  double max_memory;  // in bytes
  int threads;
  Simd simd;
  const char* route = nullptr;  // the only one to take, if any
  bool reports_routes = false;
  Recent* recent = &common_recent();
  // If set, a job asks this in place of the host, shows no progress, and ends with `Interrupted`.
  bool (*is_interrupted)() = nullptr;
  // If set, the work so far of a call whose values share one limit.
  double* shared_work = nullptr;

  bool admits(const Route& one) const {
    return route == nullptr || one.has(Route::kAlways) || std::strcmp(route, one.name) == 0;
  }
};

// That option, for a message.
inline std::string forced_route(const char* name) {
  return std::string("matpfq.route = \"") + name + "\"";
}

struct Cost {
  double work = 0;
  double memory = 0;
};

// The work of a multiply-add, in operations. A long float has a fixed cost, and one for each pair
// of limbs, though most products have a short factor.
constexpr double operation_cost(bool complex, int bits) {
  const double real = bits <= kDoubleBits         ? 1
                      : bits <= kDoubleDoubleBits ? 5
                                                  : 60 + bits * (0.1 + bits * 5e-5);
  return complex ? 2.5 * real : real;
}
constexpr double scalar_bytes(bool complex, int bits) {
  if (bits > kDoubleDoubleBits) return sizeof(LongComplex) + bits / 4.0;
  return (complex ? 16.0 : 8.0) * (bits > kDoubleBits ? 2 : 1);
}
template <class T>
constexpr double kOperationCost = operation_cost(kIsComplex<T>, kIsDoubleDouble<T>
                                                                    ? kDoubleDoubleBits
                                                                    : kDoubleBits);
template <class T>
double operation_cost_of() {
  return kIsLong<T> ? operation_cost(false, bits_of<T>()) : kOperationCost<T>;
}

// Thrown on a worker thread, which cannot be interrupted, when its job turns out to be long.
struct Postponed {};
struct Interrupted {};

class Meter {
 public:
  explicit Meter(const Settings& settings) : settings_(settings) {}
  ~Meter();
  Meter(const Meter&) = delete;
  Meter& operator=(const Meter&) = delete;

  const Settings& settings() const { return settings_; }
  double seconds() const;

  // While it is a worker's, the meter grants one thread and does not call the host.
  void become_worker() { worker_since_ = seconds(); }
  void become_main() { worker_since_ = -1; }
  bool is_worker() const { return worker_since_ >= 0; }
  double seconds_as_worker() const { return seconds() - worker_since_; }
  int threads() const { return is_worker() ? 1 : settings_.threads; }

  // One value's work, which ends with a Failure once it passes the limit, wherever it is then. Only
  // the outermost counts, so no attempt can start the count again. `done` is work that went before.
  class Budget {
   public:
    explicit Budget(Meter& meter, double done = 0);
    ~Budget();
    Budget(const Budget&) = delete;
    Budget& operator=(const Budget&) = delete;

   private:
    Meter* meter_;  // null inside another
  };
  // While one lives, a part of the job may take any route, and plan with `work`, within the budget.
  class Subjob {
   public:
    Subjob(Meter& meter, double work)
        : meter_(meter),
          route_(std::exchange(meter.settings_.route, nullptr)),
          job_limit_(std::exchange(meter.job_limit_,
                                   std::min(meter.settings_.max_work, meter.job_work_ + work))) {}
    ~Subjob() {
      meter_.settings_.route = route_;
      meter_.job_limit_ = job_limit_;
    }
    Subjob(const Subjob&) = delete;
    Subjob& operator=(const Subjob&) = delete;

   private:
    Meter& meter_;
    const char* route_;
    double job_limit_;
  };
  // Leaves it no more than this.
  void tighten(double work) { job_limit_ = std::min(job_limit_, job_work_ + work); }
  double work_left() const { return job_limit_ - job_work_; }
  double job_work() const { return job_work_; }
  bool is_exhausted() const { return job_work_ > ceiling_; }
  // It may throw, so a table that outlives the job must be whole at each call, or be marked.
  void spend(double work) {
    job_work_ += work;
    unpolled_work_ += work;
    if (is_exhausted()) stop();
    if (unpolled_work_ > kWorkPerPoll) poll();
  }
  // What the progress line shows; a total of zero is unknown.
  void set_position(const char* unit, double done, double total) {
    unit_ = unit;
    done_ = done;
    total_ = total;
  }
  void set_batch_position(double done, double total) {
    batch_done_ = done;
    batch_total_ = total;
  }
  void poll();

  // Whether the job can take on `cost` beyond the work that it has done.
  bool allows(const Cost& cost) const {
    return job_work_ + cost.work <= job_limit_ && cost.memory <= settings_.max_memory;
  }
  void require(const Cost& cost, const char* cause) const {
    if (!allows(cost)) refuse(cost, cause);
  }
  // Raises the error for a cost that is not allowed. `cause` says what made the job large, and
  // `advice`, in whole sentences, what would work.
  [[noreturn]] void refuse(const Cost& cost, const std::string& cause,
                           const std::string& advice = "") const;

 private:
  static constexpr double kWorkPerPoll = 5e6;

  [[noreturn]] void stop() const;
  double* shared_work() const { return is_worker() ? nullptr : settings_.shared_work; }

  Settings settings_;
  double worker_since_ = -1;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double job_work_ = 0;
  double job_limit_ = settings_.max_work;  // for what is foreseen
  double ceiling_ = kInfinity;             // for what is spent
  bool has_budget_ = false;
  double unpolled_work_ = 0;
  double shown_at_ = 0;
  const char* unit_ = "step";
  double done_ = 0;
  double total_ = 0;
  double batch_done_ = 0;
  double batch_total_ = 0;
};

// Sorts a list that may be long enough to keep the user waiting.
template <class Item, class Less>
void sort_patiently(std::vector<Item>& items, const Less& less, Meter& meter) {
  const auto counted = [&](const Item& first, const Item& second) {
    meter.spend(1);
    return less(first, second);
  };
  if (std::is_sorted(items.rbegin(), items.rend(), less)) std::reverse(items.begin(), items.end());
  if (!std::is_sorted(items.begin(), items.end(), less))
    std::stable_sort(items.begin(), items.end(), counted);
}

}  // namespace matpfq

#endif
