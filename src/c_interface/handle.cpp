#include "c_interface/handle.h"

#include <cstdio>
#include <new>
#include <string_view>

#include "api/pfq_call.h"

namespace matpfq::c_interface {

namespace {

bool is_never_interrupted() { return false; }

int status_of(Fault fault) {
  switch (fault) {
    case Fault::input:
      return MATPFQ_BAD_INPUT;
    case Fault::pole:
      return MATPFQ_POLE;
    case Fault::divergent:
      return MATPFQ_DIVERGENT;
    case Fault::too_large:
      return MATPFQ_TOO_LARGE;
    case Fault::accuracy:  // only ever a Notice
      break;
  }
  return MATPFQ_INTERNAL;
}

}  // namespace

Handle::Handle(const matpfq_private_table* own_table, const Host& host, const Settings& settings)
    : matpfq_handle{own_table}, host_(host), settings_(settings) {
  settings_.recent = &recent_;
  settings_.is_interrupted = is_never_interrupted;
}

Handle::Handle(const Handle& other) : Handle(other.table, other.host_, other.settings_) {
  request_ = other.request_;
}

void Handle::set(const char* name, double value) {
  const std::string_view which = name != nullptr ? name : "";
  if (which == "max_work") {
    settings_.max_work = checked_limit(value, "matpfq.max_work");
  } else if (which == "max_memory") {
    settings_.max_memory = checked_limit(value, "matpfq.max_memory");
  } else if (which == "threads") {
    settings_.threads = host_.usable_threads(checked_limit(value, "matpfq.threads"));
  } else if (which == "tol") {
    request_ = checked_request(request_.degree, value, "auto");
  } else if (which == "m") {
    request_ = checked_request(value == kInfinity ? std::nullopt : std::optional(value),
                               request_.tolerance, "auto");
  } else if (which == "interruptible") {
    if (value != 0 && value != 1) throw bad_input("`interruptible` must be 0 or 1");
    settings_.is_interrupted = value == 1 ? host_.is_interrupted : is_never_interrupted;
  } else {
    throw bad_input("A handle has no setting \"" + std::string(which) + "\"");
  }
}

// The process may have forked since the threads were set.
Settings Handle::settings() const {
  Settings now = settings_;
  if (now.threads > 1) now.threads = host_.usable_threads(now.threads);
  return now;
}

void Handle::report(int status, const char* message) noexcept {
  if (status_ != MATPFQ_INACCURATE) status_ = status;
  const std::size_t used = std::strlen(message_.data());
  std::snprintf(message_.data() + used, kMessageBytes - used, "%s%s", used > 0 ? " " : "", message);
}

void Handle::report_exception() noexcept {
  clear();
  try {
    throw;
  } catch (const Failure& failure) {
    report(status_of(failure.fault()), failure.what());
  } catch (const Interrupted&) {
    report(MATPFQ_INTERRUPTED, "");
  } catch (const std::bad_alloc&) {
    report(MATPFQ_TOO_LARGE, kNoMoreMemory);
  } catch (const std::exception& other) {
    report(MATPFQ_INTERNAL, other.what());
  } catch (...) {
    report(MATPFQ_INTERNAL, "");
  }
}

int copy_handle(const matpfq_handle* handle, matpfq_handle** copy) noexcept {
  *copy = new (std::nothrow) Handle(*static_cast<const Handle*>(handle));
  return *copy != nullptr ? MATPFQ_OK : MATPFQ_TOO_LARGE;
}

void close_handle(matpfq_handle* handle) noexcept { delete static_cast<Handle*>(handle); }

int set(matpfq_handle* handle, const char* name, double value) noexcept {
  Handle& own = *static_cast<Handle*>(handle);
  return own.run([&] { own.set(name, value); });
}

const char* message(const matpfq_handle* handle, int status) noexcept {
  return static_cast<const Handle*>(handle)->message(status);
}

}  // namespace matpfq::c_interface
