#include "pfq/series/summation.h"

#include <algorithm>

#include "run/large_vector.h"

namespace matpfq {

namespace {

// Estimates the rest of a series by continuing the decay from one window of degrees to the next.
class TailEstimate {
 public:
  // `limit_ratio` is what the ratio of successive sizes tends to.
  TailEstimate(int window, double limit_ratio)
      : sizes_(2 * static_cast<std::size_t>(window), Magnitude::zero()),
        least_ratio_(limit_ratio < 1 ? std::pow(limit_ratio, window) : 0) {}

  void add(const DegreeSum& term) {
    sizes_[count_++ % sizes_.size()] = term.size;
    noisy_ = term.noise < term.size ? 0 : noisy_ + 1;
  }

  // Infinite, in effect, while the sizes are not falling.
  Magnitude rest() const {
    const std::size_t window = sizes_.size() / 2;
    Magnitude earlier = Magnitude::zero();
    Magnitude later = Magnitude::zero();
    for (std::size_t i = 0; i < window; ++i) {
      earlier += sizes_[(count_ + i) % sizes_.size()];
      later += sizes_[(count_ + window + i) % sizes_.size()];
    }
    if (count_ < sizes_.size()) return kUnknown;
    // Sizes that are only rounding noise need not fall, and the true terms lie below them.
    if (noisy_ >= sizes_.size()) return (earlier + later) * (1 / (1 - least_ratio_));
    if (!(later < earlier)) return kUnknown;
    const double ratio = std::max((later / earlier).value(), least_ratio_);
    return ratio < 1 ? later * (ratio / (1 - ratio)) : kUnknown;
  }

 private:
  inline static const Magnitude kUnknown{1, std::int64_t{1} << 58};

  std::vector<Magnitude> sizes_;
  double least_ratio_;
  std::size_t count_ = 0;
  std::size_t noisy_ = 0;
};

class Summation {
 public:
  Summation(const Series& series, TermSource& engine, int bits, const Goal& goal, Meter& meter)
      : series_(series),
        engine_(engine),

        goal_(goal),
        meter_(meter),
        sum_(degree_zero(series, goal.keep_terms)) {
    sum_.bits = bits;
    sum_.errs_in_proportion = engine.errs_in_proportion();
  }

  Sum to_last_degree() && {
    while (sum_.degree < goal_.last_degree) add_degree(Magnitude::zero(), goal_.last_degree);
    return finish();
  }

  // One small term proves nothing. The tail must be negligible twice in a row, and the forecast
  // must see no later rise.
  Sum to_tolerance(const Degrees& forecast) && {
    const Series& series = series_;
    const bool geometric = series.parameters.upper.size() > series.parameters.lower.size();
    TailEstimate tail(engine_.window(), geometric ? series.radius() : 0);
    const double last = series.shape.size();
    // A tail that falls like a power of k would otherwise run on to the limit on work.
    const double give_up = std::min(std::max(1e6, 8 * forecast.least), 2e9);
    // Where terms cancel, only what is below their rounding error may be skipped.
    const double skippable = series.has_positive_terms()
                                 ? goal_.tolerance
                                 : std::min(goal_.tolerance, term_error(0, sum_.bits).value());
    const bool has_slopes = series.wanted.any();
    const double first_bytes = engine_.bytes();
    const double rising = std::max(forecast.rising, engine_.knows_moduli() ? 0 : forecast.masked);
    for (int passes = 0; passes < 2 && sum_.finished;) {
      if (sum_.degree >= last) return finish();
      const double work_before = meter_.job_work();
      // Over all degrees, the shares 1 / (32 (k + 1)) stay below one half.
      const DegreeSum term = add_degree(
          (later_size_ + Magnitude::one()) * (skippable / 32 / (sum_.degree + 1)), forecast.likely);
      tail.add(term);
      const Magnitude target =
          has_slopes ? slope_target()
                     : std::max(sum_.value.size() * (goal_.tolerance / 2), sum_.rounding * 1e-3);
      const bool small = sum_.degree >= rising && term.size < target * 1e3 && tail.rest() < target;
      passes = small ? passes + 1 : 0;
      // What has grown so far may grow by a third with the next degree, and its work may double.
      const double bytes = engine_.bytes() + bytes_of(sum_.terms);
      const Cost next{2 * (meter_.job_work() - work_before), bytes + (bytes - first_bytes) / 3};
      sum_.finished = small || (sum_.degree < give_up && meter_.allows(next));
    }
    sum_.truncation += sum_.degree >= rising ? tail.rest() : sum_.value.size() * 1e300;
    return finish();
  }

 private:
  // The first term has no derivative, so it does not count. A gradient may cancel against that of a
  // factor, and is then found again in a higher precision, for which the sum must go further.
  Magnitude slope_target() const {
    constexpr double kShare = 0.05;
    const Magnitude size = std::min(sum_.value.size(), later_size_ + Magnitude(1, -kMostBits));
    return std::max(size * Magnitude(kShare * goal_.tolerance, kDoubleBits - sum_.bits),
                    later_size_ * Magnitude(1e-3, -sum_.bits));
  }

  // The derivative of a term of degree k is at most about k times the term, over the radius.
  Sum finish() {
    if (!series_.wanted.any()) return std::move(sum_);
    std::vector<SlopeSum> sums = engine_.slopes();
    for (std::size_t i = 0; i < sums.size(); ++i) {
      const Spectrum& own = i < series_.x.groups().size() ? series_.x : *series_.y;
      sums[i].error += series_.wanted.in_eigenvalues()
                           ? sum_.truncation * Magnitude(sum_.degree + 1) / Magnitude(own.radius())
                           : sum_.truncation;
    }
    sum_.slopes = log_slopes(sums, sum_.value, sum_.relative(sum_.rounding + sum_.truncation));
    return std::move(sum_);
  }

  DegreeSum add_degree(const Magnitude& negligible, double expected_degree) {
    meter_.set_position("degree", ++sum_.degree, expected_degree);
    meter_.spend(degree_work(series_));
    const DegreeSum term = engine_.next(sum_.degree, negligible);
    sum_.value += term.value;
    if (sum_.bits > kDoubleDoubleBits) sum_.value = engine_.total().value_or(sum_.value);
    later_size_ += term.size;
    sum_.rounding += term.size * term_error(sum_.degree, sum_.bits) + term.noise;
    if (!term.noise.is_zero()) sum_.noise += term.noise;
    if (!term.skipped.is_zero()) sum_.truncation += term.skipped;
    if (goal_.keep_terms) sum_.terms.push_back(term.value.as<Complex<double>>());
    return term;
  }

  const Series& series_;
  TermSource& engine_;
  const Goal& goal_;
  Meter& meter_;
  Sum sum_;
  Magnitude later_size_ = Magnitude::zero();  // of the terms after the first
};

}  // namespace

std::vector<Slope> log_slopes(const std::vector<SlopeSum>& sums, const Scaled<ComplexDD>& value,
                              double error) {
  std::vector<Slope> slopes;
  slopes.reserve(sums.size());
  for (const SlopeSum& sum : sums) {
    const ComplexDD slope = (sum.value / value).value();
    slopes.push_back({slope, (sum.error / value.size()).value() + error * modulus(slope)});
  }
  return slopes;
}

void add_distance(std::vector<Slope>& slopes, const std::vector<Slope>& others, double multiple) {
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    slopes[i].error += multiple * modulus(slopes[i].value - others[i].value);
  }
}

Sum degree_zero(const Series& series, bool keep_terms) {
  Sum sum;
  if (series.weight) sum.value = series.weight({});
  if (keep_terms) sum.terms.push_back(sum.value.as<Complex<double>>());
  return sum;
}

Sum sum_series(const Series& series, TermSource& engine, int bits, const Goal& goal, Meter& meter) {
  Summation summation(series, engine, bits, goal, meter);
  if (goal.forecast == nullptr) return std::move(summation).to_last_degree();
  return std::move(summation).to_tolerance(*goal.forecast);
}

}  // namespace matpfq
