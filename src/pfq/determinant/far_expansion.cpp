#include "pfq/determinant/far_expansion.h"

#include <algorithm>

namespace matpfq {

namespace {

// For a coefficient that is small beside the exponential part's, and for the terms' rise.
constexpr int kSpareBits = 256;

bool is_whole(const ComplexDD& z) { return is_real(z) && fraction_of(z.re).hi == 0; }

// Upper parameters that differ by a whole number make poles that cancel. They are moved apart by
// the rounding of `bits`, and each pole, and a derivative, costs as many bits again.
int working_bits(const Parameters& parameters, int bits) {
  const std::vector<ComplexDD>& upper = parameters.upper;
  for (std::size_t j = 0; j < upper.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      if (is_whole(upper[i] - upper[j])) return static_cast<int>(upper.size() + 1) * bits;
    }
  }
  return bits;
}

WithSlope power_of(const LongComplex& log, const WithSlope& exponent) {
  const LongComplex value = long_exp(exponent.value * log);
  return {value, value * log * exponent.slope};
}

// Gamma(z) is n^z e^-n 1F1(1; z + 1; n) / z, but for its integral from n on.
WithSlope reciprocal_gamma(WithSlope z, Meter& meter) {
  const WithSlope one{LongComplex(1)};
  WithSlope skipped = one;
  for (; convert<ComplexDD>(z.value).re.hi < 1; z = z + one) {
    skipped = skipped * z;
    meter.spend(operation_cost_of<LongComplex>());
  }
  const double n = std::ceil(1.4 * Precision::bits() + 5 * modulus(z.value));
  const WithSlope sum = LongSeries{{one}, {z + one}}.sum(LongComplex(n), n, kInfinity, meter);
  return skipped * z * WithSlope{long_exp(LongComplex(n))} /
         (power_of(long_log(LongComplex(n)), z) * sum);
}

}  // namespace

// A lower parameter that is a whole number below a_j takes its power away, and one must be left.
bool FarExpansion::reaches(const Parameters& parameters, const ComplexDD& z, int bits) {
  const std::vector<ComplexDD>& upper = parameters.upper;
  const std::vector<ComplexDD>& lower = parameters.lower;
  if (upper.size() != lower.size() || z.re.hi >= -kSpareBits) return false;
  const auto is_absent = [&](const ComplexDD& a) {
    return std::any_of(lower.begin(), lower.end(),
                       [&](const ComplexDD& b) { return is_whole(a - b) && (a - b).re.hi >= 0; });
  };
  double size = 0;
  parameters.all([&](const ComplexDD& parameter) { return (size += modulus(parameter)) >= 0; });
  const int working = working_bits(parameters, bits);
  return working <= kMostBits && !std::all_of(upper.begin(), upper.end(), is_absent) &&
         -z.re.hi > kLog2.hi * (working + kSpareBits) + 2 * size * std::log(modulus(z));
}

FarExpansion::FarExpansion(const Parameters& parameters, const Direction& direction, Meter& meter)
    : bits_(working_bits(parameters, Precision::bits())) {
  const int wanted_bits = Precision::bits();
  const Precision precision(bits_);
  auto [upper, lower] = long_series(parameters, direction);
  for (std::size_t j = 0; j < upper.size() && bits_ > wanted_bits; ++j)
    upper[j].value += shifted(LongComplex(static_cast<double>(j + 1)), -wanted_bits);
  const WithSlope one{LongComplex(1)};
  WithSlope common = one;
  std::vector<WithSlope> reciprocals;
  for (std::size_t j = 0; j < upper.size(); ++j) {
    common = common / reciprocal_gamma(lower[j], meter);
    reciprocals.push_back(upper.size() > 1 ? reciprocal_gamma(upper[j], meter) : one);
  }
  for (std::size_t j = 0; j < upper.size(); ++j) {
    Power& power = powers_.emplace_back(Power{WithSlope{} - upper[j], common, {{upper[j]}, {}}});
    for (std::size_t i = 0; i < upper.size(); ++i) {
      power.coefficient = power.coefficient * reciprocal_gamma(lower[i] - upper[j], meter);
      power.series.upper.push_back(one + upper[j] - lower[i]);
      if (i == j) continue;
      power.coefficient =
          power.coefficient * reciprocals[i] / reciprocal_gamma(upper[i] - upper[j], meter);
      power.series.lower.push_back(one + upper[j] - upper[i]);
    }
  }
}

// A term can rise once more where a lower parameter passes zero. None is summed past |z|, where
// they rise for good.
WithSlope FarExpansion::at(const LongComplex& z, Meter& meter) const {
  WithSlope sum{};
  {
    const Precision precision(bits_);
    const LongComplex log = long_log(-z);
    const LongComplex inverse = quotient(LongComplex(-1), z);
    for (const Power& power : powers_) {
      double falling = 0;
      for (const WithSlope& b : power.series.lower)
        falling = std::max(falling, 1 - convert<ComplexDD>(b.value).re.hi);
      sum = sum + power.coefficient * power_of(log, power.exponent) *
                      power.series.sum(inverse, falling, modulus(z), meter);
    }
  }
  // The product cuts it to the caller's length.
  return sum * WithSlope{LongComplex(1)};
}

}  // namespace matpfq
