// A lower tail that is a constant times z^power f(w) times a series in z of positive terms. Either
// z = w and f = e^(-decay w), or z = w / (1 + w) and f = (1 + w)^-decay. All points share the
// terms. Methods for the laws, "One system for the extreme eigenvalues".
#ifndef MATPFQ_LAWS_SERIES_POSITIVE_SERIES_H
#define MATPFQ_LAWS_SERIES_POSITIVE_SERIES_H

#include <optional>
#include <vector>

#include "laws/core/method.h"

namespace matpfq {

class PositiveSeries : public Method {
 public:
  struct Form {
    DoubleDouble power;
    DoubleDouble decay;
    bool is_bounded;
    double shift = 0;  // a noncentrality adds about this many terms, times the root of decay w
  };

  PositiveSeries(const RoughShape& rough_shape, const Form& form, Meter& meter)
      : Method(rough_shape), meter_(meter), form_(form) {}

  Cost cost(const Magnitude& w, Part part) const final;
  double share_of_cost() const final { return 1 / points(); }
  void discard() final { log_constant_.reset(); }
  Estimate at(const Magnitude& w, Part part, double floor) final;

 protected:
  // The work of one term, and the memory of the recurrence.
  virtual Cost term_cost() const = 0;
  // Goes back to the first term, which is 1. Returns the logarithm of the constant.
  virtual DoubleDouble start() = 0;
  // Of the next coefficient to the last.
  virtual double next_ratio() = 0;

  Meter& meter_;

 private:
  Form form_;
  std::optional<DoubleDouble> log_constant_;
  std::vector<double> ratios_;
};

}  // namespace matpfq

#endif
