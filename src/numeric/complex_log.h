// Complex logarithms that keep their digits near 1, and their branch over a long product.
#ifndef MATPFQ_NUMERIC_COMPLEX_LOG_H
#define MATPFQ_NUMERIC_COMPLEX_LOG_H

#include <algorithm>
#include <cmath>
#include <complex>

#include "numeric/dispatch.h"
#include "numeric/double_double.h"

namespace matpfq {

// log(1 + z), for z not near -1.
inline std::complex<double> log_one_plus(std::complex<double> z) {
  constexpr double kLargestSquare = 1e300;
  const double excess = z.real() * (2 + z.real()) + z.imag() * z.imag();
  return {excess < kLargestSquare ? std::log1p(excess) / 2 : std::log(std::abs(z)),
          std::atan2(z.imag(), 1 + z.real())};
}

// e^z - 1.
inline std::complex<double> exp_minus_one(std::complex<double> z) {
  const double half_sine = std::sin(z.imag() / 2);
  return {std::expm1(z.real()) * std::cos(z.imag()) - 2 * half_sine * half_sine,
          std::exp(z.real()) * std::sin(z.imag())};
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

  // By 1 + slope z for each of the slopes, which are from 0 to `steepest`. z is within 30 degrees
  // of the upward vertical, so no factor is small.
  void multiply(const double* slopes, std::size_t count, double steepest, std::complex<double> z) {
    if (steepest * z.imag() < kLaneFactor) {
      while (count >= 2 * kLanes) {
        const std::size_t rounds = std::min(kLaneLength, count / kLanes);
        multiply_in_lanes(slopes, rounds, z);
        slopes += rounds * kLanes;
        count -= rounds * kLanes;
      }
    }
    for (std::size_t i = 0; i < count; ++i)
      multiply(1 + slopes[i] * z.real(), slopes[i] * z.imag());
  }

  std::complex<double> value() const {
    return {log_scale_ + std::log(re_ * re_ + im_ * im_) / 2,
            std::atan2(im_, re_) + kPi.hi * half_turns_};
  }

 private:
  // This many factors of this size cannot overflow.
  static constexpr std::size_t kLaneLength = 64;
  static constexpr double kLaneFactor = 1e3;
  static constexpr std::size_t kLanes = 4;

  // Each change of sign in a lane's imaginary part is a half turn.
  void multiply_in_lanes(const double* slopes, std::size_t rounds, std::complex<double> z) {
    using Pair = Pack<double, 2>;
    struct Lanes {
      Pair re{1, 1};
      Pair im{};
      decltype(Pair{} < 0) turns{};
    };
    const auto advance = [z](Lanes& lanes, const double* from) {
      Pair slope;
      load(slope, from);
      const Pair real = 1 + slope * z.real();
      const Pair imaginary = slope * z.imag();
      const Pair im = lanes.re * imaginary + lanes.im * real;
      lanes.turns -= (im < 0) ^ (lanes.im < 0);
      lanes.re = lanes.re * real - lanes.im * imaginary;
      lanes.im = im;
    };
    Lanes first;
    Lanes second;
    for (std::size_t round = 0; round < rounds; ++round) {
      advance(first, slopes + round * kLanes);
      advance(second, slopes + round * kLanes + 2);
    }
    for (const Lanes& lanes : {first, second}) {
      for (int i = 0; i < 2; ++i) {
        multiply(lanes.im[i] < 0 ? -lanes.re[i] : lanes.re[i], std::fabs(lanes.im[i]));
        half_turns_ += static_cast<int>(lanes.turns[i]);
      }
    }
  }

  double re_ = 1;
  double im_ = 0;
  double log_scale_ = 0;
  int half_turns_ = 0;
};

}  // namespace matpfq

#endif
