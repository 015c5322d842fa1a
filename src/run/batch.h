// Shares the elements of a batch among threads.
#ifndef MATPFQ_RUN_BATCH_H
#define MATPFQ_RUN_BATCH_H

#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "run/failure.h"
#include "run/large_vector.h"
#include "run/meter.h"
#include "run/threads.h"

namespace matpfq {

// Calls job(i, workspace, meter) for each i of the `elements`, on any thread and perhaps twice. An
// error names its element. Each thread has a workspace, which is told whether it serves several.
template <class Workspace>
class Batch {
 public:
  using BatchJob = std::function<void(std::size_t, Workspace&, Meter&)>;

  Batch(const std::vector<std::size_t>& elements, std::size_t total, const BatchJob& job,
        const Settings& settings)
      : elements_(elements), total_(total), job_(job), settings_(settings), done_(elements.size()) {
    benches_.push_back(std::make_unique<Bench>(settings, elements.size() > 1));
  }

  // The first element fills the shared tables, and the next few show what an element costs.
  // Threads take over if elements are short and many; long ones use threads within themselves.
  void run() && {
    const std::size_t count = done_.size();
    std::size_t next = 0;
    if (count > 0) run_on_main(next++);
    const double setup_seconds = main_meter().seconds();
    while (next < std::min<std::size_t>(count, 2 + count / 64) &&
           main_meter().seconds() < kSecondsPerRound) {
      run_on_main(next++);
    }
    const double each =
        (main_meter().seconds() - setup_seconds) / std::max(1.0, static_cast<double>(next) - 1);
    const double rest = each * static_cast<double>(count - next);
    if (settings_.threads > 1 && setup_seconds < kSecondsPerRound && each < kSecondsPerRound &&
        rest > std::max(kSecondsWorthThreads, 2 * setup_seconds)) {
      run_on_workers(next, 1 + static_cast<std::size_t>(2e-5 / (each + 1e-7)));
    }
    for (; next < count; ++next) {
      if (done_[next] == 0) run_on_main(next);
    }
  }

 private:
  static constexpr double kSecondsPerRound = 0.1;  // between checks for an interrupt
  static constexpr double kSecondsWorthThreads = 1e-3;

  // What one thread works with.
  struct Bench {
    Bench(const Settings& settings, bool batch) : meter(settings), workspace(batch) {}

    Meter meter;
    Workspace workspace;
    CacheLineGap gap{};
  };

  Meter& main_meter() { return benches_[0]->meter; }

  void run_one(std::size_t i, Bench& bench) {
    job_(elements_[i], bench.workspace, bench.meter);
    done_[i] = 1;
    bench.meter.spend(2000);
  }

  void run_on_main(std::size_t i) {
    main_meter().set_batch_position(static_cast<double>(i), static_cast<double>(done_.size()));
    try {
      run_one(i, *benches_[0]);
    } catch (const Failure& failure) {
      if (total_ == 1) throw;
      throw Failure(failure.fault(),
                    "Element " + std::to_string(elements_[i] + 1) + ": " + failure.what());
    }
  }

  // Workers stop at the first element that is long or fails. The main thread meets it again, where
  // it can be interrupted and can raise its error.
  void run_on_workers(std::size_t first, std::size_t share) {
    const std::size_t count = done_.size();
    std::atomic<std::size_t> next{first};
    std::atomic<bool> stopped{false};
    while (static_cast<int>(benches_.size()) < settings_.threads) {
      benches_.push_back(std::make_unique<Bench>(settings_, true));
    }
    while (next < count && !stopped) {
      on_threads(settings_.threads, [&](int thread) {
        Bench& bench = *benches_[thread];
        bench.meter.become_worker();
        try {
          while (!stopped && bench.meter.seconds_as_worker() < kSecondsPerRound) {
            const std::size_t begin = next.fetch_add(share);
            if (begin >= count) break;
            for (std::size_t i = begin; i < std::min(begin + share, count); ++i) run_one(i, bench);
          }
        } catch (...) {
          stopped = true;
        }
        bench.meter.become_main();
      });
      main_meter().set_batch_position(static_cast<double>(std::min(next.load(), count)),
                                      static_cast<double>(count));
      main_meter().poll();
    }
    // An exception may have left shared tables half built.
    if (stopped) benches_[0] = std::make_unique<Bench>(settings_, true);
    benches_.resize(1);
  }

  const std::vector<std::size_t>& elements_;
  std::size_t total_;
  const BatchJob& job_;
  Settings settings_;
  std::vector<char> done_;
  std::vector<std::unique_ptr<Bench>> benches_;  // the first is the main thread's
};

}  // namespace matpfq

#endif
