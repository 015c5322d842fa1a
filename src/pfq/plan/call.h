// One call of pfq or of its gradient: a batch of parameters and of arguments.
#ifndef MATPFQ_PFQ_PLAN_CALL_H
#define MATPFQ_PFQ_PLAN_CALL_H

#include <optional>
#include <vector>

#include "pfq/engine/request.h"
#include "pfq/series/result.h"

namespace matpfq {

// Real or complex numbers that the caller keeps.
struct Numbers {
  const double* data = nullptr;
  std::size_t size = 0;
  bool is_complex = false;

  ComplexDD operator[](std::size_t i) const {
    return is_complex ? ComplexDD(data[2 * i], data[2 * i + 1]) : ComplexDD(data[i]);
  }
  std::vector<ComplexDD> all() const;
};

// The eigenvalues of one argument after another's, each `repeats` times.
struct Spectra {
  Numbers values{};
  std::size_t rows = 1;
  int repeats = 1;

  std::size_t count() const { return values.size / rows; }
  Numbers column(std::size_t i) const {
    return {values.data + i % count() * rows * (values.is_complex ? 2 : 1), rows,
            values.is_complex};
  }
  Spectrum operator[](std::size_t i) const;
};

// Whatever has one element serves the whole batch. An element with a NaN has no result.
struct Call {
  std::vector<Numbers> upper;
  std::vector<Numbers> lower;
  DoubleDouble theta;
  Spectra x;
  std::optional<Spectra> y;
  std::optional<Shape> within;
  Request request;

  std::size_t count() const;
  Parameters parameters(std::size_t i) const;
  bool is_missing(std::size_t i) const;
};

struct Variables {
  bool x;
  bool y;
  bool a;
  bool b;
};

// The derivatives of the logarithm, for the variables that were asked for.
struct Gradient {
  Result value;
  std::vector<Complex<double>> x{};
  std::vector<Complex<double>> y{};
  std::vector<Complex<double>> a{};
  std::vector<Complex<double>> b{};
  double error = 0;  // relative to the largest entry
};

std::vector<Result> values_of(const Call& call, const Settings& settings);
std::vector<Gradient> gradients_of(const Call& call, Variables variables, const Settings& settings);

}  // namespace matpfq

#endif
