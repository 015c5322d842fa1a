// The core's view of R.
#include "glue.h"

#include <unistd.h>

#include <array>
#include <string>

#include "run/host.h"
#include "run/threads.h"

namespace matpfq {

namespace {

// The process in which OpenMP may be used. A forked child inherits a thread pool that no longer
// exists, and would wait for it for ever.
pid_t home_process = -1;

constexpr std::array<const char*, 3> kSimdNames{"portable", "avx2", "avx512"};

SEXP option(const char* name) { return Rf_GetOption1(Rf_install(name)); }

double positive_option(const char* name, double default_value) {
  SEXP value = option(name);
  if (Rf_isNull(value)) return default_value;
  if (Rf_isNumeric(value) && Rf_xlength(value) == 1 && Rf_asReal(value) >= 1) {
    return Rf_asReal(value);
  }
  throw Failure(Fault::input, std::string("Option `") + name + "` must be one number, 1 or more.");
}

Simd simd_option() {
  SEXP value = option("matpfq.simd");
  if (Rf_isNull(value)) return Simd::avx512;
  for (std::size_t i = 0; i < kSimdNames.size() && Rf_isString(value) && Rf_xlength(value) == 1;
       ++i) {
    if (std::string(CHAR(STRING_ELT(value, 0))) == kSimdNames[i]) return static_cast<Simd>(i);
  }
  throw Failure(Fault::input, R"(Option `matpfq.simd` must be "portable", "avx2" or "avx512".)");
}

}  // namespace

Settings current_settings() {
  const double threads = std::min(positive_option("matpfq.threads", default_threads()), 1024.0);
  return {positive_option("matpfq.max_work", 6e10), positive_option("matpfq.max_memory", 2e9),
          getpid() == home_process ? available_threads(static_cast<int>(threads)) : 1,
          supported_simd(simd_option())};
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

bool wants_progress() {
  SEXP value = option("matpfq.progress");
  return Rf_asLogical(Rf_isNull(value) ? Rcpp::Function("interactive", R_BaseEnv)() : value) ==
         TRUE;
}

void show_progress(const std::string& text) {
  REprintf("\r%-70s%s", text.c_str(), text.empty() ? "\r" : "");
}

double gamma_log_tail(double x, double shape, bool upper) {
  return R::pgamma(x, shape, 1, upper ? 0 : 1, 1);
}

double draw_normal() { return R::norm_rand(); }
double draw_chi_squared(double df) { return R::rchisq(df); }
double draw_beta(double first, double second) { return R::rbeta(first, second); }
double draw_poisson(double mean) { return R::rpois(mean); }

}  // namespace host

}  // namespace matpfq

// [[Rcpp::export(rng = false)]]
void cpp_allow_threads() { matpfq::home_process = getpid(); }

// What the options come to on this machine.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_settings() {
  const matpfq::Settings settings = matpfq::guarded(matpfq::current_settings);
  return Rcpp::List::create(
      Rcpp::_["max_memory"] = settings.max_memory, Rcpp::_["threads"] = settings.threads,
      Rcpp::_["simd"] = matpfq::kSimdNames[static_cast<std::size_t>(settings.simd)]);
}
