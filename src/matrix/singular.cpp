#include "matrix/singular.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

#include "numeric/bisection.h"
#include "numeric/dense.h"
#include "numeric/polynomial_root.h"

namespace matpfq {

namespace {

// So many trial values are counted at once.
constexpr int kTrials = 7;
// Lanczos's process ends when this many more entries have moved the value by no more than rounding,
// or when an entry is rounding itself.
constexpr std::size_t kEntriesPerCheck = 16;
constexpr double kSettled = 4 * kEpsilon<double>;
constexpr double kExhausted = 1e-13;

using Trials = std::array<double, kTrials>;

// Positive doubles are in the order of their bits.
double from_bits(std::uint64_t bits) {
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

// The symmetric tridiagonal matrix with a zero diagonal and these squares beside it has the
// singular values and their negatives for its eigenvalues.
Trials counts_above(const std::vector<double>& squares, const Trials& trials) {
  return eigenvalues_above(
      trials, static_cast<int>(squares.size()) + 1, [](int /*k*/) { return 0.0; },
      [&](int k) { return squares[k - 1]; });
}

// Laguerre's iteration falls to the largest eigenvalue of that matrix from above, in a few steps.
// The pivots multiply to its characteristic polynomial.
double largest_root(const std::vector<double>& squares, Meter& meter) {
  const auto order = static_cast<double>(squares.size() + 1);
  for (double x = 2;;) {
    double inverse = 1 / x;
    double slope = inverse;  // of the last pivot, relative to it
    double bend = 0;
    double first = slope;  // the sums of 1 / (x - root) and of its square
    double second = slope * slope;
    for (const double square : squares) {
      const double part = square * inverse;
      if (!(x > part)) return x;
      inverse = 1 / (x - part);
      bend = part * (bend - 2 * slope * slope) * inverse;
      slope = (1 + part * slope) * inverse;
      first += slope;
      second += slope * slope - bend;
    }
    meter.spend(10 * order);
    const double step = laguerre_step(order, first, second);
    if (!(step > kEpsilon<double> * x)) return x;
    x -= step;
  }
}

// By bisection, which keeps its relative accuracy however small it is.
double root_in_place(const std::vector<double>& squares, int place, Meter& meter) {
  constexpr std::uint64_t kBitsOfTwo = std::uint64_t{1024} << 52;
  std::uint64_t low = 0;
  for (std::uint64_t high = kBitsOfTwo; high - low > 1;) {
    const std::uint64_t stride = std::max<std::uint64_t>(1, (high - low) / (kTrials + 1));
    Trials trials;
    for (int k = 0; k < kTrials; ++k) trials[k] = from_bits(low + stride * (k + 1));
    int passed = 0;
    for (const double count : counts_above(squares, trials)) passed += count >= place ? 1 : 0;
    if (passed < kTrials) high = std::min(high, low + stride * (passed + 1));
    low = std::min(high - 1, low + stride * passed);
    meter.spend(2.0 * kTrials * static_cast<double>(squares.size()));
  }
  return from_bits(low);
}

// Twice is enough.
void orthogonalise_to(const std::vector<std::vector<double>>& basis, std::vector<double>& vector) {
  for (int pass = 0; pass < 2; ++pass) {
    for (const std::vector<double>& axis : basis) {
      const double part = std::inner_product(axis.begin(), axis.end(), vector.begin(), 0.0);
      for (std::size_t i = 0; i < vector.size(); ++i) vector[i] -= part * axis[i];
    }
  }
}

}  // namespace

double bidiagonal_singular_value(std::vector<double> entries, int k, Meter& meter) {
  const double scale = *std::max_element(entries.begin(), entries.end());
  if (entries.size() == 1 || scale == 0) return scale;
  for (double& entry : entries) entry = (entry / scale) * (entry / scale);
  return scale * (k == 1 ? largest_root(entries, meter) : root_in_place(entries, k, meter));
}

// Golub and Kahan's bidiagonalisation, with each side's vectors kept orthogonal.
double largest_singular_value(const Product& product, std::size_t columns, Meter& meter) {
  std::array<std::vector<std::vector<double>>, 2> bases;  // on the right, and on the left
  std::vector<double> vector(columns, 1 / std::sqrt(static_cast<double>(columns)));
  std::vector<double> entries;
  double largest_entry = 0;
  double value = 0;
  for (std::size_t side = 0;; side = 1 - side) {
    bases[side].push_back(vector);
    product(vector, side == 1);
    const std::vector<std::vector<double>>& basis = bases[1 - side];
    if (basis.size() == vector.size()) break;
    orthogonalise_to(basis, vector);
    meter.spend(4.0 * static_cast<double>(basis.size() * vector.size()));
    const double length = norm_of(vector);
    if (!std::isfinite(length)) return kInfinity;
    entries.push_back(length);
    largest_entry = std::max(largest_entry, length);
    if (length <= kExhausted * largest_entry) break;
    for (double& entry : vector) entry /= length;
    if (entries.size() % kEntriesPerCheck != 0) continue;
    const double before = std::exchange(value, bidiagonal_singular_value(entries, 1, meter));
    if (value - before <= kSettled * value) return value;
  }
  return bidiagonal_singular_value(entries, 1, meter);
}

}  // namespace matpfq
