#include "run/numbers.h"

#include "run/failure.h"

namespace matpfq {

std::vector<ComplexDD> Numbers::all() const {
  std::vector<ComplexDD> values(size);
  for (std::size_t i = 0; i < size; ++i) values[i] = (*this)[i];
  return values;
}

bool Numbers::has_nan() const {
  return std::any_of(data, data + size * (is_complex ? 2 : 1),
                     [](double value) { return std::isnan(value); });
}

bool Numbers::has_infinity() const {
  return std::any_of(data, data + size * (is_complex ? 2 : 1),
                     [](double value) { return std::isinf(value); });
}

bool is_real_by_rounding(const Numbers& numbers, double share) {
  double largest = 0;
  double imaginary = 0;
  for (std::size_t i = 0; i < numbers.size && numbers.is_complex; ++i) {
    if (std::isfinite(modulus(numbers[i]))) largest = std::max(largest, modulus(numbers[i]));
    imaginary = std::max(imaginary, modulus(numbers[i].im));
  }
  return imaginary <= share * largest;
}

void require_real(const Numbers& numbers, const std::string& name) {
  if (!is_real_by_rounding(numbers))
    throw bad_input("`" + name + "` must be real, but has an imaginary part beyond rounding");
}

void require_finite(const Numbers& numbers, const std::string& name) {
  if (numbers.has_infinity()) throw bad_input("`" + name + "` has an infinite entry");
}

int checked_count(double value, const std::string& name, int lowest) {
  if (!(value >= lowest && value == std::floor(value) && value < kInfinity))
    throw bad_input("`" + name + "` must be one whole number, " + text(lowest) + " or more");
  if (value > 2e9) throw too_large("`" + name + "` is above 2e9");
  return static_cast<int>(value);
}

double checked_limit(double value, const char* option) {
  if (value >= 1) return value;
  throw bad_input(std::string("Option `") + option + "` must be one number, 1 or more");
}

double checked_within(double value, const char* name, double lowest, double highest) {
  if (value >= lowest && value <= highest) return value;
  throw bad_input(std::string("`") + name + "` must be one positive number, from " + text(lowest) +
                  " to " + text(highest));
}

}  // namespace matpfq
