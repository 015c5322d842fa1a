// One call of pfq or of its gradient: a batch of parameters and of arguments, and what it asks for.
#ifndef MATPFQ_PFQ_ENGINE_CALL_H
#define MATPFQ_PFQ_ENGINE_CALL_H

#include <optional>
#include <vector>

#include "pfq/series/result.h"
#include "run/numbers.h"

namespace matpfq {

struct Request {
  std::optional<int> degree;  // the truncation; none for the function's value
  double tolerance = 1e-14;
  const char* method = nullptr;  // that of the engines to use; null for all
  bool keep_terms = false;
  double known_slope = 0;  // the size of the gradient's other entries, beside which errors count
  double log_unit = 0;     // of what the caller divides the value by. Errors count beside the rest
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

}  // namespace matpfq

#endif
