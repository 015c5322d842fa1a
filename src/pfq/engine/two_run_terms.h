// A recurrence that subtracts is run twice, the second time at a multiple of X. That rounds
// differently, and the difference measures the error, which no sum of moduli bounds usefully.
#ifndef MATPFQ_PFQ_ENGINE_TWO_RUN_TERMS_H
#define MATPFQ_PFQ_ENGINE_TWO_RUN_TERMS_H

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "pfq/engine/engine.h"

namespace matpfq {

// With eigenvalues spaced evenly on a circle, all but every n-th sum vanish.
inline int window_with_signs(const Series& series) {
  const auto period = [](const Spectrum& x) {
    return x.is_real() ? 2 : std::max(2, static_cast<int>(x.groups().size()));
  };
  if (!series.y || (series.x.is_real() && series.y->is_real())) return period(series.x);
  return period(series.x) * period(*series.y);
}

// For derivatives, a Recurrence also has slopes(): those of its last term, as Scaled<T>.
template <class T, class Recurrence>
class TwoRunTerms : public TermSource {
 public:
  DegreeSum next(int degree, const Magnitude& /*negligible*/) final {
    const Scaled<T> value = first_->next();
    DegreeSum sum{value.template as<ComplexDD>(), value.size()};
    if (second_) {
      power_ = power_ * Scaled<DoubleDouble>(kMultiple);
      sum.noise = noise_of(value, second_->next(), power_);
    }
    if (wanted_->any()) add_slopes(degree, sum);
    return sum;
  }

  std::vector<SlopeSum> slopes() const final {
    std::vector<SlopeSum> sums;
    for (const auto& [value, error] : slopes_)
      sums.push_back({value.template as<ComplexDD>(), error});
    return sums;
  }

  int window() const final { return window_; }
  double bytes() const override { return first_->bytes() * (second_ ? 2 : 1); }

 protected:
  // make(multiple, jitter) builds one run.
  template <class Make>
  void start(const Series& series, bool subtracts, const Make& make) {
    wanted_ = &series.wanted;
    x_groups_ = series.x.groups().size();
    first_.emplace(make(1.0, false));
    if (!subtracts) return;
    second_.emplace(make(kMultiple, true));
    window_ = window_with_signs(series);
  }

 private:
  static constexpr double kMultiple = 0.7853981633974483;

  static Magnitude noise_of(const Scaled<T>& first, const Scaled<T>& second,
                            const Scaled<DoubleDouble>& power) {
    return (second - first * power.as<RealOf<T>>()).size() / power.size() * 4;
  }

  // The second run's slopes are taken in its own, smaller X.
  void add_slopes(int degree, DegreeSum& sum) {
    const std::vector<Scaled<T>>& terms = first_->slopes();
    const Magnitude rounding = term_error(degree, bits_of<T>());
    const Scaled<DoubleDouble> lower_power = power_ / Scaled<DoubleDouble>(kMultiple);
    slopes_.resize(terms.size(), {Scaled<T>::zero(), Magnitude::zero()});
    for (std::size_t i = 0; i < terms.size(); ++i) {
      auto& [value, error] = slopes_[i];
      value += terms[i];
      error += terms[i].size() * rounding;
      if (!second_) continue;
      const bool is_in_x = wanted_->in_eigenvalues() && i < x_groups_;
      error += noise_of(terms[i], second_->slopes()[i], is_in_x ? lower_power : power_);
    }
    if (wanted_->direction.moves()) sum.size += terms[0].size();
  }

  const Wanted* wanted_ = nullptr;
  std::size_t x_groups_ = 0;
  std::vector<std::pair<Scaled<T>, Magnitude>> slopes_;
  std::optional<Recurrence> first_;
  std::optional<Recurrence> second_;
  Scaled<DoubleDouble> power_ = Scaled<DoubleDouble>::one();
  int window_ = 1;
};

}  // namespace matpfq

#endif
