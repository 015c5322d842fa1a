// The core's view of R.
#include "glue.h"

#include <unistd.h>

#include <array>
#include <cstring>
#include <optional>
#include <string>

#include "run/host.h"
#include "run/threads.h"

namespace matpfq {

namespace {

// The process in which OpenMP may be used. A forked child inherits a thread pool that no longer
// exists, and would wait for it for ever.
pid_t home_process = -1;

// The work so far, while the values of one R function share the limit.
std::optional<double> shared_work;

constexpr std::array<const char*, 3> kSimdNames{"portable", "avx2", "avx512"};

constexpr std::array<const char*, 5> kFaultNames{"input", "pole", "divergent", "too_large",
                                                 "accuracy"};

// Finding a symbol by its name would cost a tenth of a small call.
struct OptionSymbols {
  SEXP threads = Rf_install("matpfq.threads");
  SEXP max_work = Rf_install("matpfq.max_work");
  SEXP max_memory = Rf_install("matpfq.max_memory");
  SEXP simd = Rf_install("matpfq.simd");
  SEXP route = Rf_install("matpfq.route");
};

double positive_option(SEXP symbol, double default_value) {
  SEXP value = Rf_GetOption1(symbol);
  if (Rf_isNull(value)) return default_value;
  const bool is_number = Rf_isNumeric(value) != FALSE && Rf_xlength(value) == 1;
  return checked_limit(is_number ? Rf_asReal(value) : kNaN, CHAR(PRINTNAME(symbol)));
}

Simd simd_option(SEXP symbol) {
  SEXP value = Rf_GetOption1(symbol);
  if (Rf_isNull(value)) return Simd::avx512;
  for (std::size_t i = 0; i < kSimdNames.size(); ++i) {
    if (std::strcmp(string_of(value), kSimdNames[i]) == 0) return static_cast<Simd>(i);
  }
  throw Failure(Fault::input, R"(Option `matpfq.simd` must be "portable", "avx2" or "avx512".)");
}

}  // namespace

int usable_threads(double wanted) {
  constexpr double kMostThreads = 1024;
  if (getpid() != home_process) return 1;
  return available_threads(static_cast<int>(std::min(wanted, kMostThreads)));
}

Settings current_settings() {
  static const OptionSymbols options;
  Settings settings{positive_option(options.max_work, 6e10),
                    positive_option(options.max_memory, 2e9),
                    usable_threads(positive_option(options.threads, default_threads())),
                    supported_simd(simd_option(options.simd))};
  if (shared_work) settings.shared_work = &*shared_work;
  SEXP route = Rf_GetOption1(options.route);
  if (Rf_isNull(route) != FALSE) return settings;
  if (*string_of(route) == 0) throw bad_input("Option `matpfq.route` must be one string");
  settings.reports_routes = true;
  if (std::strcmp(string_of(route), "auto") != 0) settings.route = string_of(route);
  return settings;
}

Rcpp::Function package_function(const char* name) {
  return Rcpp::Environment::namespace_env("matpfq")[name];
}

void raise_in_r(const Failure& failure) {
  package_function("abort")(kFaultNames[static_cast<std::size_t>(failure.fault())], failure.what());
  Rcpp::stop(failure.what());
}

void raise_in_r(const Notice& notice) {
  package_function("warn")(kFaultNames[static_cast<std::size_t>(notice.fault)],
                           notice.message.c_str());
}

Numbers numbers_of(SEXP values) {
  if (Rf_isNull(values) != FALSE) return {};
  const bool is_complex = TYPEOF(values) == CPLXSXP;
  return {is_complex ? reinterpret_cast<const double*>(COMPLEX(values)) : REAL(values),
          static_cast<std::size_t>(Rf_xlength(values)), is_complex};
}

double number_of(SEXP value) {
  if (Rf_xlength(value) != 1) return kNaN;
  if (TYPEOF(value) == CPLXSXP) {
    const Numbers number{reinterpret_cast<const double*>(COMPLEX(value)), 1, true};
    return is_real_by_rounding(number) ? number.real(0) : kNaN;
  }
  return TYPEOF(value) == REALSXP || Rf_isInteger(value) != FALSE ? Rf_asReal(value) : kNaN;
}

const char* string_of(SEXP value) {
  return TYPEOF(value) == STRSXP && Rf_xlength(value) == 1 ? CHAR(STRING_ELT(value, 0)) : "";
}

bool flag_of(SEXP value, const char* name) {
  const bool is_logical = TYPEOF(value) == LGLSXP && Rf_xlength(value) == 1;
  const double number = is_logical ? Rf_asReal(value) : number_of(value);
  if (std::isnan(number)) throw bad_input(std::string("`") + name + "` must be TRUE or FALSE");
  return number != 0;
}

Rcpp::RObject new_vector(SEXPTYPE type, std::size_t size) {
  // Catching R's error takes longer than a small call does.
  constexpr std::size_t kLongVector = 100000;
  if (size < kLongVector) return Rf_allocVector(type, static_cast<R_xlen_t>(size));
  using Wanted = std::pair<SEXPTYPE, R_xlen_t>;
  Wanted wanted{type, size};
  SEXP vector = R_tryCatchError(
      [](void* data) {
        return Rf_allocVector(static_cast<Wanted*>(data)->first,
                              static_cast<Wanted*>(data)->second);
      },
      &wanted, [](SEXP /*condition*/, void* /*data*/) { return R_NilValue; }, nullptr);
  if (Rf_isNull(vector) != FALSE) throw std::bad_alloc();
  return vector;
}

Rcpp::RObject named_list(std::initializer_list<std::pair<const char*, Rcpp::RObject>> elements) {
  Rcpp::RObject list = new_vector(VECSXP, elements.size());
  const Rcpp::RObject names = new_vector(STRSXP, elements.size());
  R_xlen_t i = 0;
  for (const auto& [name, value] : elements) {
    SET_STRING_ELT(names, i, Rf_mkChar(name));
    SET_VECTOR_ELT(list, i++, value);
  }
  Rf_setAttrib(list, R_NamesSymbol, names);
  return list;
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
  SEXP value = Rf_GetOption1(Rf_install("matpfq.progress"));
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

// Says whether the values from now on share one limit on work, and returns whether they did.
// [[Rcpp::export(rng = false)]]
bool cpp_share_work(bool shares) {
  const bool did = matpfq::shared_work.has_value();
  if (shares != did) matpfq::shared_work = shares ? std::optional(0.0) : std::nullopt;
  return did;
}

// What the options come to on this machine.
// [[Rcpp::export(rng = false)]]
SEXP cpp_settings() {
  const matpfq::Settings settings = matpfq::guarded(matpfq::current_settings);
  return matpfq::named_list(
      {{"max_memory", Rf_ScalarReal(settings.max_memory)},
       {"threads", Rf_ScalarInteger(settings.threads)},
       {"simd", Rf_mkString(matpfq::kSimdNames[static_cast<std::size_t>(settings.simd)])}});
}

// The core's rules, for the arguments that R itself computes with.
// [[Rcpp::export(rng = false)]]
double trusted_error() { return matpfq::kTrustedError; }

// [[Rcpp::export(rng = false)]]
std::vector<double> log_allowance(std::vector<double> logs) {
  for (double& log : logs) log = matpfq::log_allowance(log);
  return logs;
}

// [[Rcpp::export(rng = false)]]
bool as_flag(SEXP value, const std::string& name) {
  return matpfq::guarded([&] { return matpfq::flag_of(value, name.c_str()); });
}

// [[Rcpp::export(rng = false)]]
int as_count(SEXP value, const std::string& name, int lowest = 0) {
  return matpfq::guarded(
      [&] { return matpfq::checked_count(matpfq::number_of(value), name, lowest); });
}

// Each takes a real or complex vector.
// [[Rcpp::export(rng = false)]]
void require_finite(SEXP values, const std::string& name) {
  matpfq::guarded([&] { require_finite(matpfq::numbers_of(values), name); });
}

// [[Rcpp::export(rng = false)]]
bool is_real_by_rounding(SEXP values) { return is_real_by_rounding(matpfq::numbers_of(values)); }
