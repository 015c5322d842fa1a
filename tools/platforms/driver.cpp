// Holds the core, without R, to known values that need every digit of double-double. Built and run
// for other platforms by tools/check-platforms.sh.
#include <cmath>
#include <cstdio>
#include <random>
#include <string>
#include <vector>

#include "laws/statistics/family.h"
#include "laws/statistics/quadform.h"
#include "numeric/log_gamma.h"
#include "pfq/plan/evaluate.h"
#include "run/host.h"

namespace matpfq::host {

void check_interrupt() {}
bool wants_progress() { return false; }
void show_progress(const std::string& /*text*/) {}

// For a whole shape, a tail is a sum of the densities of other shapes.
double gamma_log_tail(double x, double shape, bool upper) {
  double sum = 0;
  for (double k = upper ? 1 : shape + 1; k <= (upper ? shape : shape + 2 * x + 100); ++k) {
    sum += std::exp(gamma_log_density(x, k));
  }
  return std::log(sum);
}

}  // namespace matpfq::host

namespace {

using matpfq::ComplexDD;
using Numbers = std::vector<ComplexDD>;

const matpfq::Settings kSettings{6e10, 2e9, 1, matpfq::Simd::portable};
int failures = 0;

void hold(const char* name, double value, double known, double tolerance) {
  const double error = std::fabs(value / known - 1);
  failures += static_cast<int>(!(error <= tolerance));
  std::printf("%s %s: error %.1e\n", error <= tolerance ? "ok  " : "FAIL", name, error);
}

matpfq::Spectrum spectrum_of(const Numbers& values) {
  std::vector<matpfq::Group> groups;
  for (const ComplexDD& value : values) groups.push_back({value, 1});
  return matpfq::Spectrum(groups);
}

double pfq(const Numbers& a, const Numbers& b, const Numbers& x, matpfq::Method method) {
  matpfq::Request request;
  request.method = method;
  matpfq::Workspace workspace(false);
  matpfq::Meter meter(kSettings);
  const matpfq::Series series({a, b, 0.5}, spectrum_of(x));
  return matpfq::evaluate(request, series, b, workspace, meter).value.value().re;
}

double upper_tail_of_largest(double x, double df, const Numbers& sigma, double beta) {
  matpfq::Meter meter(kSettings);
  const matpfq::MatrixModel model(matpfq::Statistic::largest, spectrum_of(sigma), df, 0, beta);
  const matpfq::Query query{matpfq::Function::probability, false, false};
  return matpfq::make_distribution(model, meter).answer(query, {x}, meter)[0].value;
}

// The largest of `count` exponential variables is their sum with the weights 1 / j.
double lower_tail_of_largest_exponential(double x, int count) {
  matpfq::Meter meter(kSettings);
  matpfq::QuadraticForm form;
  for (int j = 1; j <= count; ++j) form.push_back({0.5 / j, 2, 0});
  const matpfq::Query query{matpfq::Function::probability, true, false};
  return matpfq::make_distribution(form, 1, meter).answer(query, {x}, meter)[0].value;
}

// The share of random products of 53-bit whole numbers that agree with integer arithmetic.
double share_of_exact_products() {
  constexpr int kTrials = 100000;
  std::mt19937_64 random(1);
  int exact = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    const auto a = static_cast<std::int64_t>(random() >> 11);
    const auto b = static_cast<std::int64_t>(random() >> 11);
    const auto product = matpfq::exact_product(static_cast<double>(a), static_cast<double>(b));
    const __int128 sum = static_cast<__int128>(product.hi) + static_cast<__int128>(product.lo);
    exact += static_cast<int>(sum == static_cast<__int128>(a) * b);
  }
  return static_cast<double>(exact) / kTrials;
}

}  // namespace

int main() {
  using matpfq::Method;
  const auto real = [](double x) { return ComplexDD(x); };
  hold("exact products", share_of_exact_products(), 1, 0);
  constexpr double kCos44 = 0.99984330864769122;
  hold("0F1(1/2; -484)", pfq({}, {real(0.5)}, {real(-484)}, Method::automatic), kCos44, 1e-10);
  hold("the same by partitions", pfq({}, {real(0.5)}, {real(-484)}, Method::jack), kCos44, 1e-10);
  hold("0F1(1/2; -1e6)", pfq({}, {real(0.5)}, {real(-1e6)}, Method::automatic),
       -0.36745954910083134, 1e-10);
  hold("0F0 with cancelling Jack functions",
       pfq({}, {}, {real(11), real(-9.5), real(4), real(-6)}, Method::jack), 0.60653065971263342,
       1e-12);
  hold("0F0(1e15 i)", pfq({}, {}, {ComplexDD(0, 1e15)}, Method::automatic), -0.51319373778697031,
       1e-12);
  hold("a polynomial in long floats",
       pfq({real(-100), real(101)}, {real(1)}, {real(1)}, Method::recurrence), 1, 1e-13);
  hold("1F1(1; 2; -1e9) by implicit steps",
       pfq({real(1)}, {real(2)}, {real(-1e9)}, Method::automatic), 1e-9, 1e-11);
  // Khatri's determinant in 2,000 bits.
  hold("a far tail of the largest eigenvalue",
       upper_tail_of_largest(200, 10, {real(1), real(2), real(3)}, 2), 3.6091320677742113e-18,
       1e-8);
  // Against the steps, which serve a df that is not whole.
  const Numbers spread{real(1),   real(3),   real(9),   real(30),  real(90),
                       real(300), real(900), real(3e3), real(9e3), real(3e4)};
  hold("the dual integral", upper_tail_of_largest(7e5, 20, spread, 1),
       upper_tail_of_largest(7e5, 20 + 1e-13, spread, 1), 1e-9);
  hold("a quadratic form", lower_tail_of_largest_exponential(2, 301),
       std::pow(-std::expm1(-2.0), 301), 1e-11);
  return failures;
}
