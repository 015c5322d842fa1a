// A recurrence that subtracts is run twice, the second time at a multiple of X. That rounds
// differently, and the difference measures the error, which no sum of moduli bounds usefully.
#ifndef MATPFQ_ENGINES_CHECKED_H
#define MATPFQ_ENGINES_CHECKED_H

#include <algorithm>
#include <optional>

#include "engines/engine.h"

namespace matpfq {

// With eigenvalues spaced evenly on a circle, all but every n-th sum vanish.
inline int window_with_signs(const Series& series) {
  const auto period = [](const Spectrum& x) {
    return x.is_real() ? 2 : std::max(2, static_cast<int>(x.groups().size()));
  };
  if (!series.y || (series.x.is_real() && series.y->is_real())) return period(series.x);
  return period(series.x) * period(*series.y);
}

template <class T, class Recurrence>
class CheckedEngine : public Engine {
 public:
  DegreeSum next(int /*degree*/, const Magnitude& /*negligible*/) final {
    const Scaled<T> value = first_->next();
    DegreeSum sum{value.template as<ComplexDD>(), value.size()};
    if (!second_) return sum;
    power_ = power_ * Scaled<DoubleDouble>(kMultiple);
    const Scaled<T> expected = value * power_.as<RealOf<T>>();
    sum.noise = (second_->next() - expected).size() / power_.size() * 4;
    return sum;
  }

  int window() const final { return window_; }
  double bytes() const override { return first_->bytes() * (second_ ? 2 : 1); }

 protected:
  // make(multiple, jitter) builds one run.
  template <class Make>
  void start(const Series& series, bool subtracts, const Make& make) {
    first_.emplace(make(1.0, false));
    if (!subtracts) return;
    second_.emplace(make(kMultiple, true));
    window_ = window_with_signs(series);
  }

 private:
  static constexpr double kMultiple = 0.7853981633974483;

  std::optional<Recurrence> first_;
  std::optional<Recurrence> second_;
  Scaled<DoubleDouble> power_ = Scaled<DoubleDouble>::one();
  int window_ = 1;
};

}  // namespace matpfq

#endif
