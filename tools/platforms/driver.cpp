// Holds the core, without R, to known values that need every digit of double-double. Built and run
// for other platforms by tools/check-platforms.sh.
#include <cmath>
#include <complex>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "api/law_call.h"
#include "api/law_table.h"
#include "api/pfq_call.h"
#include "matrix/eigenvalues.h"
#include "numeric/log_gamma.h"
#include "ode/lattice.h"
#include "ode/stepper.h"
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

// No sampler runs here.
double draw_normal() { std::abort(); }
double draw_chi_squared(double /*df*/) { std::abort(); }
double draw_beta(double /*first*/, double /*second*/) { std::abort(); }
double draw_poisson(double /*mean*/) { std::abort(); }

}  // namespace matpfq::host

// The one part of the core that needs LAPACK. Only eigenvalues are passed here.
matpfq::Findings matpfq::find_eigenvalues(const Numbers& /*entries*/, std::size_t /*dim*/,
                                          const std::string& /*name*/, double* /*out*/,
                                          Meter& /*meter*/) {
  std::abort();
}

namespace {

using Reals = std::vector<double>;

const matpfq::Settings kSettings{6e10, 2e9, 1, matpfq::Simd::portable};
int failures = 0;

void hold(const char* name, double value, double known, double tolerance) {
  const double error = std::fabs(value / known - 1);
  failures += static_cast<int>(!(error <= tolerance));
  std::printf("%s %s: error %.1e\n", error <= tolerance ? "ok  " : "FAIL", name, error);
}

matpfq::Numbers numbers_of(const Reals& values) { return {values.data(), values.size()}; }

// A complex `x` has its real and imaginary parts in turn.
double pfq(const Reals& a, const Reals& b, const Reals& x, const char* method = "auto",
           bool is_complex = false) {
  const std::size_t dim = x.size() / (is_complex ? 2 : 1);
  const matpfq::Call call{{numbers_of(a)},
                          {numbers_of(b)},
                          matpfq::checked_theta(2),
                          {{x.data(), dim, is_complex}, dim},
                          std::nullopt,
                          std::nullopt,
                          matpfq::checked_request(std::nullopt, 1e-14, method)};
  return values_of(call, kSettings)[0].value.value().re;
}

double tail(const char* law, double x, bool lower,
            const std::vector<std::pair<const char*, Reals>>& given, const char* route = nullptr) {
  std::vector<matpfq::Argument> arguments;
  for (const auto& [name, values] : given) arguments.push_back({name, numbers_of(values)});
  matpfq::Settings settings = kSettings;
  settings.route = route;
  matpfq::LawCall call(law, matpfq::with_defaults(law, arguments), settings);
  return call.answer({matpfq::Function::probability, lower, false}, {&x, 1})[0].value;
}

double upper_tail_of_largest(double x, double df, const Reals& sigma, double beta) {
  return tail("wishart_max", x, false, {{"df", {df}}, {"Sigma", sigma}, {"beta", {beta}}});
}

double upper_tail_of_trace(const char* law, double x, double dim, double df1, double df2) {
  return tail(law, x, false, {{"dim", {dim}}, {"df1", {df1}}, {"df2", {df2}}});
}

// The largest of `count` exponential variables is their sum with the weights 1 / j.
double lower_tail_of_largest_exponential(double x, int count) {
  Reals weights;
  for (int j = 1; j <= count; ++j) weights.push_back(0.5 / j);
  return tail("quadform", x, true, {{"lambda", weights}, {"df", {2}}});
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

// Independent sites of three classes, each with 2 y' = z (y[next class] - y), and the same weight
// for all states on the left. The last state, from a start that is 1 in the first, is a power of
// one site's (1 + 2 e^(-3z/4) cos(z sqrt(3) / 4 - 2 pi / 3)) / 3. Gives the ratio to that.
double sites_of_three_classes(bool has_lines) {
  using Number = matpfq::Complex<double>;
  const std::vector<matpfq::Lattice::Sites> groups{{3, 3}, {2, 3}};
  const matpfq::Lattice lattice(groups);
  const std::vector<int> extents = lattice.extents();
  matpfq::StepSystem<double> system(
      {std::vector<int>(lattice.size()), 2, has_lines ? extents[0] : 1, extents});
  for (int s = 0; s < lattice.size(); ++s) {
    system.add_left(0, s, 2);
    for (int g = 0; g < 2; ++g) {
      system.add_own(1, -groups[g].count);
      for (int c = 0; c < 3; ++c) {
        const int count = lattice.counts(s, g)[c];
        if (count > 0) system.add_coupling(1, lattice.moved(s, g, c, (c + 1) % 3), count, g);
      }
    }
    system.end_row();
  }
  matpfq::Meter meter(kSettings);
  matpfq::Stepper<Number> stepper(std::move(system), meter);
  std::vector<matpfq::Scaled<Number>> start(lattice.size(), matpfq::Scaled<Number>::zero());
  start[0] = matpfq::Scaled<Number>::one();
  stepper.start_from(start, std::vector(start.size(), matpfq::Magnitude::one()));
  const std::complex<double> z(2, 1);
  constexpr int kSteps = 8;
  for (int step = 0; step < kSteps; ++step) {
    stepper.rate(0) = matpfq::at_nodes<Number>([](int /*node*/) { return 1; });
    stepper.rate(1) = matpfq::at_nodes<Number>(
        [&](int /*node*/) { return Number(z.real(), z.imag()) * (1.0 / kSteps); });
    stepper.set_up(1);
    stepper.solve(1e-15);
    stepper.accept(std::vector<double>(start.size(), 1));
  }
  const std::complex<double> site =
      (1.0 +
       2.0 * std::exp(-0.75 * z) * std::cos(z * std::sqrt(3.0) / 4.0 - 2 * matpfq::kPi.hi / 3)) /
      3.0;
  const Number found = stepper.start().back();
  return 1 + std::abs(std::complex(found.re, found.im) / std::pow(site, 5) - 1.0);
}

}  // namespace

int main() {
  hold("exact products", share_of_exact_products(), 1, 0);
  constexpr double kCos44 = 0.99984330864769122;
  hold("0F1(1/2; -484)", pfq({}, {0.5}, {-484}), kCos44, 1e-10);
  hold("the same by partitions", pfq({}, {0.5}, {-484}, "jack"), kCos44, 1e-10);
  hold("0F1(1/2; -1e6)", pfq({}, {0.5}, {-1e6}), -0.36745954910083134, 1e-10);
  hold("0F0 with cancelling Jack functions", pfq({}, {}, {11, -9.5, 4, -6}, "jack"),
       0.60653065971263342, 1e-12);
  hold("0F0(1e15 i)", pfq({}, {}, {0, 1e15}, "auto", true), -0.51319373778697031, 1e-12);
  hold("a polynomial in long floats", pfq({-100, 101}, {1}, {1}, "recurrence"), 1, 1e-13);
  hold("1F1(1; 2; -1e9) by implicit steps", pfq({1}, {2}, {-1e9}), 1e-9, 1e-11);
  // Against the recurrence on ties.
  Reals ties(24, 5);
  std::fill_n(ties.begin(), 10, 40);
  hold("the loop equations", pfq({30}, {70}, ties, "loops"), pfq({30}, {70}, ties, "recurrence"),
       1e-10);
  hold("the corner recurrence", pfq({}, {900}, ties, "corners"), pfq({}, {900}, ties, "recurrence"),
       1e-13);
  // Khatri's determinant in 2,000 bits.
  hold("a far tail of the largest eigenvalue", upper_tail_of_largest(200, 10, {1, 2, 3}, 2),
       3.6091320677742113e-18, 1e-8);
  Reals distinct(30);
  std::iota(distinct.begin(), distinct.end(), 1.0);
  hold("a Fredholm determinant", upper_tail_of_largest(3000, 40, distinct, 2), 3.649227682192104e-4,
       1e-10);
  for (const char* route : {"Khatri", "dual integral"}) {
    hold(route,
         tail("wishart_max", 900, true, {{"df", {40}}, {"Sigma", distinct}, {"beta", {2}}}, route),
         1.584340964389964e-68, 1e-10);
  }
  // The steps' value.
  const Reals spread{1, 3, 9, 30, 90, 300, 900, 3e3, 9e3, 3e4};
  hold("a real Fredholm determinant", upper_tail_of_largest(7e5, 20, spread, 1), 0.3008135133466,
       1e-10);
  // Power series in GMP floats.
  hold("Pillai's chain", upper_tail_of_trace("pillai", 8.135094, 12, 22.02912, 21.64005),
       7.048472682921085e-12, 1e-10);
  hold("the Hotelling-Lawley trace in double-double",
       upper_tail_of_trace("hotelling", 6, 30, 40, 500), 2.371887594574961e-98, 1e-9);
  hold("a quadratic form", lower_tail_of_largest_exponential(2, 301),
       std::pow(-std::expm1(-2.0), 301), 1e-11);
  hold("complex steps on three classes, by lines", sites_of_three_classes(true), 1, 1e-11);
  hold("the same by states", sites_of_three_classes(false), 1, 1e-11);
  return failures;
}
