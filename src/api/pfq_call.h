// pFq and its gradient for a whole call, and the checks of its arguments.
#ifndef MATPFQ_API_PFQ_CALL_H
#define MATPFQ_API_PFQ_CALL_H

#include <vector>

#include "pfq/engine/call.h"

namespace matpfq {

// NaN stands for anything that is not one number.
DoubleDouble checked_theta(double alpha);
Request checked_request(std::optional<double> degree, double tolerance, const char* method);
// Raises the error for an infinite number, or for arguments of different sizes.
void check_call(const Call& call);

std::vector<Result> values_of(const Call& call, const Settings& settings);
std::vector<Gradient> gradients_of(const Call& call, Variables variables, const Settings& settings);

// Above this error the user is warned. A truncated sum has no tolerance.
double allowed_error(bool is_truncated, double tolerance);
// The error by which a real logarithm is judged, from the relative one of its value.
double error_of_logarithm(double error, double log, bool is_approximation);
// Why a value, or a gradient, is inaccurate.
const char* cause_of_error(bool is_approximation, bool finished);
constexpr const char* kLogarithmOverflows = "Even the logarithm overflows.";
constexpr const char* kCauseInGradient = "the terms of its gradient cancel or have not converged";

}  // namespace matpfq

#endif
