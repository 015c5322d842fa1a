#include "run/failure.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

namespace matpfq {

double log_allowance(double log) { return std::max(1.0, std::fabs(log) / 100); }

double sure_allowance(double log) {
  constexpr double kLargestLog = 750;
  return std::fabs(log) > kLargestLog ? log_allowance(log) : 1;
}

std::string text(double x, int digits) {
  std::array<char, 32> buffer{};
  std::snprintf(buffer.data(), buffer.size(), "%.*g", digits, x);
  return buffer.data();
}

std::string rough_text(double x) { return x < 1e30 ? "about " + text(x, 2) : "more than 1e+30"; }

Failure bad_input(const std::string& fault) { return {Fault::input, fault + "."}; }

Failure too_large(const std::string& cause) {
  return {Fault::too_large, "The job is too large: " + cause + "."};
}

Failure cannot_do_job(const std::string& choice, const std::string& reason) {
  return bad_input("`" + choice + "` cannot do this job: " + reason);
}

}  // namespace matpfq
