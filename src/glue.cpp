// The core's view of R.
#include "glue.h"

#include <array>
#include <string>

#include "run/host.h"
#include "run/threads.h"

namespace matpfq {

Settings settings_from(const Rcpp::NumericVector& values) {
  return {values[0], values[1], available_threads(static_cast<int>(std::min(values[2], 1024.0))),
          supported_simd(static_cast<Simd>(static_cast<int>(values[3]))), values[4] != 0};
}

void raise_in_r(const Failure& failure) {
  constexpr std::array<const char*, 4> kKinds{"input", "pole", "divergent", "too_large"};
  const Rcpp::Function abort = Rcpp::Environment::namespace_env("matpfq")["abort"];
  abort(kKinds[static_cast<std::size_t>(failure.fault())], failure.what());
  Rcpp::stop(failure.what());
}

namespace host {

// R's jump, for an interrupt or a time limit, crosses the core as an exception and then goes on.
void check_interrupt() {
  Rcpp::unwindProtect(
      [](void* /*data*/) {
        R_CheckUserInterrupt();
        return R_NilValue;
      },
      nullptr);
}

void show_progress(const std::string& text) {
  REprintf("\r%-70s%s", text.c_str(), text.empty() ? "\r" : "");
}

double gamma_log_density(double x, double shape) { return R::dgamma(x, shape, 1, 1); }

double gamma_log_tail(double x, double shape, bool upper) {
  return R::pgamma(x, shape, 1, upper ? 0 : 1, 1);
}

}  // namespace host

}  // namespace matpfq

// The threads and the instruction set (0 portable, 1 AVX2, 2 AVX-512) that settings come to.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_capabilities(const Rcpp::NumericVector& settings) {
  const matpfq::Settings granted = matpfq::settings_from(settings);
  return Rcpp::IntegerVector::create(Rcpp::_["threads"] = granted.threads,
                                     Rcpp::_["simd"] = static_cast<int>(granted.simd));
}
