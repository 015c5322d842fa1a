// A mixture of the laws Gamma(shape + k, rate 1), k = 0, 1, ...
#ifndef MATPFQ_LAWS_GAMMA_MIXTURE_H
#define MATPFQ_LAWS_GAMMA_MIXTURE_H

#include <cstddef>

#include "laws/law.h"
#include "numeric/scaled.h"
#include "run/large_vector.h"
#include "run/meter.h"

namespace matpfq {

class GammaMixture {
 public:
  GammaMixture(double shape, Meter& meter) : shape_(shape), meter_(meter) {}
  virtual ~GammaMixture() = default;

  Estimate at(double w, Part part);

 protected:
  // Makes the list for `part` longer than `index`.
  virtual void extend(double index, Part part) = 0;
  // The error of `value`, a sum that centres on `index`.
  virtual double relative_error(const Magnitude& value, std::size_t index, Part part) const = 0;

  Meter& meter() const { return meter_; }

  LargeVector<Magnitude> weights_;
  LargeVector<Magnitude> below_;  // the weights up to k
  LargeVector<Magnitude> above_;  // the weights past k

 private:
  double shape_;
  Meter& meter_;
};

}  // namespace matpfq

#endif
