#include "series/batch.h"

#include <atomic>
#include <memory>
#include <string>

#include "run/failure.h"
#include "run/threads.h"

namespace matpfq {

namespace {

constexpr double kSecondsPerRound = 0.1;  // between checks for an interrupt
constexpr double kSecondsWorthThreads = 1e-3;

class Batch {
 public:
  Batch(const Request& request, std::size_t count,
        const std::function<Series(std::size_t)>& series_at, const Settings& settings)
      : request_(request), series_at_(series_at), meter_(settings), results_(count), done_(count) {
    for (int thread = 0; thread < (count > 2 ? settings.threads : 1); ++thread) {
      workspaces_.push_back(std::make_unique<Workspace>(count > 1));
    }
  }

  // The first element fills the shared tables, and the next few show what an element costs.
  // Threads take over if elements are short and many; long ones use threads within themselves.
  std::vector<Result> run() && {
    const std::size_t count = results_.size();
    std::size_t next = 0;
    if (count > 0) run_on_main(next++);
    const double setup_seconds = meter_.seconds();
    while (next < std::min<std::size_t>(count, 2 + count / 64) && meter_.seconds() < kSecondsPerRound) {
      run_on_main(next++);
    }
    const double each = (meter_.seconds() - setup_seconds) / std::max(1.0, static_cast<double>(next) - 1);
    const double rest = each * static_cast<double>(count - next);
    if (workspaces_.size() > 1 && setup_seconds < kSecondsPerRound && each < kSecondsPerRound &&
        rest > std::max(kSecondsWorthThreads, 2 * setup_seconds)) {
      run_on_workers(next, 1 + static_cast<std::size_t>(2e-5 / (each + 1e-7)));
    }
    for (; next < count; ++next) {
      if (done_[next] == 0) run_on_main(next);
    }
    return std::move(results_);
  }

 private:
  void run_one(std::size_t i, int thread, Meter& meter) {
    results_[i] = evaluate(request_, series_at_(i), *workspaces_[thread], meter);
    done_[i] = 1;
    meter.spend(2000);
  }

  void run_on_main(std::size_t i) {
    meter_.set_batch_position(static_cast<double>(i), static_cast<double>(results_.size()));
    try {
      run_one(i, 0, meter_);
    } catch (const Failure& failure) {
      if (results_.size() == 1) throw;
      throw Failure(failure.fault(), "Element " + std::to_string(i + 1) + ": " + failure.what());
    }
  }

  // Workers stop at the first element that is long or fails. The main thread meets it again, where
  // it can be interrupted and can raise its error.
  void run_on_workers(std::size_t first, std::size_t share) {
    const std::size_t count = results_.size();
    std::atomic<std::size_t> next{first};
    std::atomic<bool> stopped{false};
    while (next < count && !stopped) {
      on_threads(static_cast<int>(workspaces_.size()), [&](int thread) {
        Meter meter(meter_.settings(), Meter::Thread::worker);
        try {
          while (!stopped && meter.seconds() < kSecondsPerRound) {
            const std::size_t begin = next.fetch_add(share);
            if (begin >= count) break;
            for (std::size_t i = begin; i < std::min(begin + share, count); ++i) run_one(i, thread, meter);
          }
        } catch (...) {
          stopped = true;
        }
      });
      meter_.set_batch_position(static_cast<double>(std::min(next.load(), count)), static_cast<double>(count));
      meter_.poll();
    }
    // An exception may have left shared tables half built.
    if (stopped) workspaces_[0] = std::make_unique<Workspace>(true);
    workspaces_.resize(1);
  }

  const Request& request_;
  const std::function<Series(std::size_t)>& series_at_;
  Meter meter_;
  std::vector<Result> results_;
  std::vector<char> done_;
  std::vector<std::unique_ptr<Workspace>> workspaces_;  // one for each thread
};

}  // namespace

std::vector<Result> evaluate_batch(const Request& request, std::size_t count,
                                   const std::function<Series(std::size_t)>& series_at,
                                   const Settings& settings) {
  return Batch(request, count, series_at, settings).run();
}

}  // namespace matpfq
