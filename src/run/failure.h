// What the core has to tell the user: a Failure, which R raises as a classed error, or a Notice,
// which it raises as a classed warning.
#ifndef MATPFQ_RUN_FAILURE_H
#define MATPFQ_RUN_FAILURE_H

#include <cstdint>
#include <stdexcept>
#include <string>

namespace matpfq {

enum class Fault : std::uint8_t { input, pole, divergent, too_large, accuracy };

class Failure : public std::runtime_error {
 public:
  Failure(Fault fault, const std::string& message) : std::runtime_error(message), fault_(fault) {}
  Fault fault() const { return fault_; }

 private:
  Fault fault_;
};

struct Notice {
  Fault fault;
  std::string message;
};

// Above this relative error the user is warned.
constexpr double kTrustedError = 1e-8;

// A logarithm far from 0 is right to more digits than its value, by this factor.
double log_allowance(double log);
// The same where the value is beyond a double, so that only its logarithm can be wanted; else 1.
double sure_allowance(double log);

// A number for a message.
std::string text(double x, int digits = 6);
// A count or a cost, which may be astronomical.
std::string rough_text(double x);

// Each adds the full stop. The second is for a job that no option would allow.
Failure bad_input(const std::string& fault);
Failure too_large(const std::string& cause);
constexpr const char* kNoMoreMemory = "The job is too large: the system has no more memory for it.";
// For a route that the user has asked for.
Failure cannot_do_job(const std::string& choice, const std::string& reason);

}  // namespace matpfq

#endif
