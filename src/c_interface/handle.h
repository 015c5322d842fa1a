// What stands behind a matpfq_handle, and the boundary that no exception crosses.
#ifndef MATPFQ_C_INTERFACE_HANDLE_H
#define MATPFQ_C_INTERFACE_HANDLE_H

#include <matpfq.h>

#include <array>

#include "pfq/engine/call.h"
#include "run/meter.h"
#include "run/recent.h"

namespace matpfq::c_interface {

// What a handle needs from R.
struct Host {
  bool (*is_interrupted)();  // without a jump
  int (*usable_threads)(double wanted);
};

class Handle : public matpfq_handle {
 public:
  Handle(const matpfq_private_table* own_table, const Host& host, const Settings& settings);
  // With its settings alone.
  Handle(const Handle& other);
  Handle& operator=(const Handle&) = delete;

  // Raises the error for an unknown name, or a bad value.
  void set(const char* name, double value);
  Settings settings() const;
  const Request& request() const { return request_; }

  // Calls work(), which may `report`, and gives the status.
  template <class Work>
  int run(const Work& work) noexcept {
    clear();
    try {
      work();
    } catch (...) {
      report_exception();
    }
    return status_;
  }
  // The messages add up. An inaccurate value outranks a NaN, which shows itself.
  void report(int status, const char* message) noexcept;
  bool has_values() const { return status_ < MATPFQ_BAD_INPUT; }
  // Null unless it is the last call's, and has more to say than its code.
  const char* message(int status) const {
    return status == status_ && message_[0] != 0 ? message_.data() : nullptr;
  }

 private:
  static constexpr std::size_t kMessageBytes = 1024;  // fixed, since memory may have run out

  void clear() {
    status_ = MATPFQ_OK;
    message_[0] = 0;
  }
  void report_exception() noexcept;

  Host host_;
  Settings settings_;
  Request request_;
  Recent recent_;
  int status_ = MATPFQ_OK;
  std::array<char, kMessageBytes> message_{};
};

// These fill the header's table.
int copy_handle(const matpfq_handle* handle, matpfq_handle** copy) noexcept;
void close_handle(matpfq_handle* handle) noexcept;
int set(matpfq_handle* handle, const char* name, double value) noexcept;
const char* message(const matpfq_handle* handle, int status) noexcept;

}  // namespace matpfq::c_interface

#endif
