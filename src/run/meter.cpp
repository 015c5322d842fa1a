#include "run/meter.h"

#include "run/failure.h"
#include "run/host.h"

namespace matpfq {

namespace {

constexpr double kSecondsBeforeProgress = 2;
constexpr double kSecondsBetweenUpdates = 0.25;
constexpr double kSecondsOnWorker = 0.5;

}  // namespace

Meter::~Meter() {
  if (shown_at_ > 0) host::show_progress("");
}

Meter::Budget::Budget(Meter& meter, double done)
    : meter_(std::exchange(meter.has_budget_, true) ? nullptr : &meter) {
  if (meter_ == nullptr) return;
  const double* const shared = meter.shared_work();
  meter.job_work_ = shared != nullptr ? *shared : done;
  meter.job_limit_ = meter.ceiling_ = meter.settings_.max_work;
}

Meter::Budget::~Budget() {
  if (meter_ == nullptr) return;
  if (double* const shared = meter_->shared_work()) *shared = meter_->job_work_;
  meter_->job_work_ = 0;
  meter_->job_limit_ = meter_->settings_.max_work;
  meter_->ceiling_ = kInfinity;
  meter_->has_budget_ = false;
}

void Meter::stop() const {
  throw too_large("it had not ended after the " + text(settings_.max_work, 2) +
                  " operations that option `matpfq.max_work` allows");
}

double Meter::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Meter::poll() {
  unpolled_work_ = 0;
  if (is_worker()) {
    if (seconds_as_worker() > kSecondsOnWorker) throw Postponed();
    return;
  }
  if (settings_.is_interrupted != nullptr) {
    if (settings_.is_interrupted()) throw Interrupted();
    return;
  }
  host::check_interrupt();
  const double now = seconds();
  if (now < std::max(kSecondsBeforeProgress, shown_at_ + kSecondsBetweenUpdates)) return;
  if (!host::wants_progress()) return;
  shown_at_ = now;
  std::string line = "matpfq: " + text(std::floor(now)) + " s";
  if (batch_total_ > 1) line += ", " + text(batch_done_, 12) + " of " + text(batch_total_, 12);
  if (done_ > 0) line += ", " + std::string(unit_) + " " + text(done_, 12);
  if (total_ > done_) line += " of about " + text(total_, 12);
  host::show_progress(line);
}

void Meter::refuse(const Cost& cost, const std::string& cause, const std::string& advice) const {
  const bool memory = cost.memory > settings_.max_memory;
  const double need = memory ? cost.memory : job_work_ + cost.work;
  throw Failure(Fault::too_large,
                "The job is too large: " + cause + ". It needs " + rough_text(need) +
                    (memory ? " bytes, and option `matpfq.max_memory` allows "
                            : " operations, and option `matpfq.max_work` allows ") +
                    text(memory ? settings_.max_memory : settings_.max_work, 2) + "." +
                    (advice.empty() ? "" : " " + advice));
}

}  // namespace matpfq
