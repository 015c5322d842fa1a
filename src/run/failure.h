// The one exception that the core raises; R turns it into a classed error.
#ifndef MATPFQ_RUN_FAILURE_H
#define MATPFQ_RUN_FAILURE_H

#include <array>
#include <cstdio>
#include <stdexcept>
#include <string>

namespace matpfq {

enum class Fault { input, pole, divergent, too_large };

class Failure : public std::runtime_error {
 public:
  Failure(Fault fault, const std::string& message) : std::runtime_error(message), fault_(fault) {}
  Fault fault() const { return fault_; }

 private:
  Fault fault_;
};

// A number for a message.
inline std::string text(double x, int digits = 6) {
  std::array<char, 32> buffer{};
  std::snprintf(buffer.data(), buffer.size(), "%.*g", digits, x);
  return buffer.data();
}

// A count or a cost, which may be astronomical.
inline std::string rough_text(double x) {
  return x < 1e30 ? "about " + text(x, 2) : "more than 1e+30";
}

// For a job that no option would allow.
inline Failure too_large(const std::string& cause) {
  return {Fault::too_large, "The job is too large: " + cause + "."};
}

}  // namespace matpfq

#endif
