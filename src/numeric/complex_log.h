// Complex logarithms that keep their digits near 1, and their branch over a long product.
#ifndef MATPFQ_NUMERIC_COMPLEX_LOG_H
#define MATPFQ_NUMERIC_COMPLEX_LOG_H

#include <cmath>
#include <complex>

#include "numeric/double_double.h"

namespace matpfq {

// log(1 + z), for z not near -1.
inline std::complex<double> log_one_plus(std::complex<double> z) {
  constexpr double kLargestSquare = 1e300;
  const double excess = z.real() * (2 + z.real()) + z.imag() * z.imag();
  return {excess < kLargestSquare ? std::log1p(excess) / 2 : std::log(std::abs(z)),
          std::atan2(z.imag(), 1 + z.real())};
}

// The sum of the logarithms of factors that lie above the real line, within 1e250 of 1. They are
// multiplied, and their turns around the origin counted.
class LogOfProduct {
 public:
  void multiply(double real, double imaginary) {
    constexpr double kLarge = 1e40;
    const double next = re_ * real - im_ * imaginary;
    im_ = re_ * imaginary + im_ * real;
    re_ = next;
    if (im_ < 0) {
      re_ = -re_;
      im_ = -im_;
      ++half_turns_;
    }
    if (const double size = std::fabs(re_) + im_; size > kLarge || size < 1 / kLarge) {
      log_scale_ += std::log(size);
      re_ /= size;
      im_ /= size;
    }
  }

  std::complex<double> value() const {
    return {log_scale_ + std::log(re_ * re_ + im_ * im_) / 2,
            std::atan2(im_, re_) + kPi.hi * half_turns_};
  }

 private:
  double re_ = 1;
  double im_ = 0;
  double log_scale_ = 0;
  int half_turns_ = 0;
};

}  // namespace matpfq

#endif
