// Numbers as a caller gives them, and the rules for those that any function may take. Each rule
// raises the error that names the argument.
#ifndef MATPFQ_RUN_NUMBERS_H
#define MATPFQ_RUN_NUMBERS_H

#include <cstddef>
#include <string>
#include <vector>

#include "numeric/scalar.h"

namespace matpfq {

// Real or complex numbers that the caller keeps.
struct Numbers {
  const double* data = nullptr;
  std::size_t size = 0;
  bool is_complex = false;

  ComplexDD operator[](std::size_t i) const {
    return is_complex ? ComplexDD(data[2 * i], data[2 * i + 1]) : ComplexDD(data[i]);
  }
  // NaN if either part is.
  double real(std::size_t i) const {
    return is_complex ? data[2 * i + (std::isnan(data[2 * i + 1]) ? 1 : 0)] : data[i];
  }
  std::vector<ComplexDD> all() const;
  bool has_nan() const;
  bool has_infinity() const;
};

// Rounding can split a double eigenvalue by the root of epsilon, into the complex plane too.
constexpr double kImaginaryNoise = 1e-7;

// Whether no imaginary part is above `share` of the largest modulus.
bool is_real_by_rounding(const Numbers& numbers, double share = kImaginaryNoise);
void require_real(const Numbers& numbers, const std::string& name);
void require_finite(const Numbers& numbers, const std::string& name);
// NaN stands for anything that is not one number.
int checked_count(double value, const std::string& name, int lowest);
// One of the limits on work, memory and threads.
double checked_limit(double value, const char* option);
double checked_within(double value, const char* name, double lowest, double highest);

}  // namespace matpfq

#endif
