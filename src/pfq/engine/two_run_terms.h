// A recurrence that subtracts is run twice, the second time at a multiple of X. That rounds
// differently, and the difference measures the error, which no sum of moduli bounds usefully.
// Where the recurrence is unstable, one early rounding makes all of the error, and two runs agree
// by chance about once in a thousand. So a third joins them where that could pass for a right
// value.
// Methods for pFq, "The value without `m`".
#ifndef MATPFQ_PFQ_ENGINE_TWO_RUN_TERMS_H
#define MATPFQ_PFQ_ENGINE_TWO_RUN_TERMS_H

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "pfq/engine/engine.h"
#include "pfq/series/tail_bound.h"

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
    const Scaled<T> value = runs_[0].next();
    DegreeSum sum{value.template as<ComplexDD>(), value.size()};
    if (degree > checked_.degree) {
      // The true terms lie between 0 and that bound.
      sum.noise = std::exchange(checked_.rest, Magnitude::zero()) + sum.size;
      return sum;
    }
    if (runs_.size() > 1) sum.noise = noise_of(value, runs_[1].next(), runs_[1].power);
    if (runs_.size() > 2) {
      sum.noise = std::max(sum.noise, noise_of(value, runs_[2].next(), runs_[2].power));
    } else if (kIsDoubleDouble<T> && runs_.size() == 2) {
      total_ += value;
      total_noise_ += sum.noise;
      if (total_.size() * kTellingNoise < total_noise_) sum.noise += third_run_to(degree);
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
  double bytes() const override {
    return runs_[0].recurrence.bytes() * static_cast<double>(runs_.size());
  }

 protected:
  // make(multiple, jitter) builds one run, now or later.
  template <class Make>
  void start(const Series& series, bool subtracts, const Make& make) {
    wanted_ = &series.wanted;
    x_groups_ = series.x.groups().size();
    add_run_ = [this, make](double multiple) {
      runs_.push_back({make(multiple, multiple != 1), multiple});
    };
    runs_.reserve(3);
    add_run_(1);
    if (!subtracts) return;
    add_run_(kSecondMultiple);
    window_ = window_with_signs(series);
  }

  TailBound checked_{kInfinity};  // the later runs stop at its degree

 private:
  static constexpr double kSecondMultiple = 0.7853981633974483;
  static constexpr double kThirdMultiple = 0.6931471805599453;
  // As a share of the sum. In doubles, so much calls for double-double anyway.
  static constexpr double kTellingNoise = 1e-13;

  struct Run {
    Recurrence recurrence;
    double multiple;
    Scaled<DoubleDouble> power = Scaled<DoubleDouble>::one();  // of that, at the last degree

    Scaled<T> next() {
      if (multiple != 1) power = power * Scaled<DoubleDouble>(multiple);
      return recurrence.next();
    }
  };

  static Magnitude noise_of(const Scaled<T>& first, const Scaled<T>& second,
                            const Scaled<DoubleDouble>& power) {
    return (second - first * power.as<RealOf<T>>()).size() / power.size() * 4;
  }

  // Gives the noise that it shows in the sum so far.
  Magnitude third_run_to(int degree) {
    add_run_(kThirdMultiple);
    Run& run = runs_[2];
    Scaled<T> total = Scaled<T>::one();
    for (int k = 1; k <= degree; ++k) {
      const Scaled<T> term = run.next();
      total += term / run.power.template as<T>();
    }
    return noise_of(total_, total, Scaled<DoubleDouble>::one());
  }

  // The later runs' slopes are taken in their own, smaller X.
  void add_slopes(int degree, DegreeSum& sum) {
    const std::vector<Scaled<T>>& terms = runs_[0].recurrence.slopes();
    const Magnitude rounding = term_error(degree, bits_of<T>());
    slopes_.resize(terms.size(), {Scaled<T>::zero(), Magnitude::zero()});
    for (std::size_t i = 0; i < terms.size(); ++i) {
      auto& [value, error] = slopes_[i];
      value += terms[i];
      error += terms[i].size() * rounding;
    }
    for (auto run = runs_.begin() + 1; run != runs_.end(); ++run) {
      const Scaled<DoubleDouble> lower_power = run->power / Scaled<DoubleDouble>(run->multiple);
      for (std::size_t i = 0; i < terms.size(); ++i) {
        const bool is_in_x = wanted_->in_eigenvalues() && i < x_groups_;
        slopes_[i].second +=
            noise_of(terms[i], run->recurrence.slopes()[i], is_in_x ? lower_power : run->power);
      }
    }
    if (wanted_->direction.moves()) sum.size += terms[0].size();
  }

  const Wanted* wanted_ = nullptr;
  std::size_t x_groups_ = 0;
  std::vector<std::pair<Scaled<T>, Magnitude>> slopes_;
  std::function<void(double)> add_run_;
  std::vector<Run> runs_;
  Scaled<T> total_ = Scaled<T>::one();
  Magnitude total_noise_ = Magnitude::zero();
  int window_ = 1;
};

}  // namespace matpfq

#endif
