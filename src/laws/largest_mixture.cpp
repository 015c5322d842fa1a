#include "laws/largest_mixture.h"

#include <optional>
#include <utility>
#include <vector>

#include "states/minor_recurrence.h"

namespace matpfq {

namespace {

using Precise = Scaled<DoubleDouble>;

// c_0 (first)_k T_k / (tr B)^k for k = 0, 1, ..., where the T_k are those of 1F1(upper; a + r; x)
// and c_0 = Gamma(na + 1) Gamma_n(r) / Gamma_n(a + r) det(B / tr B)^a.
template <class T>
class Coefficients {
 public:
  Coefficients(const Ensemble& ensemble, DoubleDouble upper, DoubleDouble first, const Spectrum& x,
               Meter& meter)
      : ensemble_(ensemble),
        meter_(meter),
        size_(StateGraph::size_of(x, x.rank())),
        rising_(first) {
    afford(100);
    std::vector<T> values;
    for (const Group& group : x.groups()) values.push_back(convert<T>(group.value));
    recurrence_.emplace(std::make_shared<StateGraph>(x, x.rank(), meter),
                        Parameters{{upper}, {ensemble.a + ensemble.r()}, ensemble.theta},
                        std::move(values), meter);
    const DoubleDouble shape = ensemble.a * ensemble.dim();
    const DoubleDouble log_factorial = precise_log_gamma(shape + 1.0);
    factor_ = scaled_exp<DoubleDouble>(
        log_factorial + ensemble.log_gamma_ratio(ensemble.r(), ensemble.a + ensemble.r()) +
        ensemble.a * ensemble.log_determinant() - shape * precise_log(trace_));
    first_error_ = kEpsilon<DoubleDouble> * (100.0 * ensemble.dim() + std::fabs(log_factorial.hi));
  }

  // Refuses the job if it cannot go on to this index.
  void afford(double index) const {
    const Cost cost{(index - count_) * (100 + sweep_work(size_, false) * kStepCost<T>),
                    size_.bytes(0) + 6 * sizeof(Magnitude) * index};
    if (meter_.allows(cost)) return;
    meter_.refuse(cost, ensemble_.description() + " give " + text(size_.states, 3) +
                            " states, and this point needs " + text(index, 2) + " terms or more");
  }

  Precise next() {
    meter_.set_position("term", ++count_, 0);
    meter_.spend(100);
    if (count_ == 1) return factor_;
    factor_ = factor_ * Precise(rising_ / trace_);
    rising_ = rising_ + 1.0;
    return factor_ * recurrence_->next().template as<DoubleDouble>();
  }

  double error(std::size_t index) const {
    return first_error_ + kEpsilon<T> * (4 + static_cast<double>(index) / 4);
  }

 private:
  const Ensemble& ensemble_;
  Meter& meter_;
  GraphSize size_;
  DoubleDouble rising_;
  DoubleDouble trace_ = ensemble_.trace();
  std::optional<MinorRecurrence<T>> recurrence_;
  Precise factor_ = Precise::one();
  double first_error_ = 0;
  double count_ = 0;
};

// For B = I the density gives the weights themselves, from 1F1(r + theta; a + r; I_{n-1}). So both
// tails keep their relative accuracy.
class IsotropicMixture final : public GammaMixture {
 public:
  IsotropicMixture(const Ensemble& ensemble, Meter& meter)
      : GammaMixture(ensemble.a.hi * ensemble.dim(), meter),
        coefficients_(ensemble, ensemble.r() + ensemble.theta, ensemble.a * ensemble.dim(),
                      identity_spectrum(ensemble.dim() - 1), meter) {}

 private:
  void extend(double index, Part part) override {
    coefficients_.afford(index);
    const auto last = static_cast<std::size_t>(index);
    while (weights_.size() < last + 3) add_weight();
    if (part != Part::upper) return;
    // Past their peak the weights fall geometrically or faster; they are added from the far end.
    Magnitude beyond = Magnitude::zero();
    std::size_t end = last + 1;
    const auto is_far_end = [&] {
      const double ratio = (weights_[end] / weights_[end - 1]).value();
      return ratio < 1 && weights_[end] < beyond * (1e-18 * (1 - ratio));
    };
    for (; !is_far_end(); ++end) {
      beyond += weights_[end];
      if (end + 2 > weights_.size()) {
        if (end % 4096 == 0) coefficients_.afford(static_cast<double>(end));
        add_weight();
      }
    }
    const std::size_t known = above_.size();
    above_.resize(last + 1);
    auto sum = Precise::zero();
    for (; end > known; --end) {
      sum += weights_[end].as<DoubleDouble>();
      if (end <= last + 1) above_[end - 1] = sum.as<double>();
    }
  }

  void add_weight() {
    const Precise weight = coefficients_.next();
    total_ += weight;
    weights_.push_back(weight.as<double>());
    below_.push_back(total_.as<double>());
  }

  double relative_error(const Magnitude& /*value*/, std::size_t index,
                        Part /*part*/) const override {
    return coefficients_.error(index);
  }

  Coefficients<double> coefficients_;
  Precise total_ = Precise::zero();
};

// For other B the coefficients are the partial sums of the weights, which rise to 1. The weights
// and the upper tail are differences.
template <class T>
class GeneralMixture final : public GammaMixture {
 public:
  GeneralMixture(const Ensemble& ensemble, Meter& meter)
      : GammaMixture(ensemble.a.hi * ensemble.dim(), meter),
        coefficients_(ensemble, ensemble.r(), ensemble.a * ensemble.dim() + 1.0, ensemble.b,
                      meter) {}

 private:
  void extend(double index, Part /*part*/) override {
    coefficients_.afford(index);
    const Precise one = Precise::one();
    while (static_cast<double>(weights_.size()) <= index) {
      // Rounding must not make the distribution function fall, or pass 1.
      Precise total = coefficients_.next();
      if ((total - total_).mantissa.hi < 0) total = total_;
      if ((one - total).mantissa.hi < 0) total = one;
      weights_.push_back((total - total_).as<double>());
      below_.push_back(total.as<double>());
      above_.push_back((one - total).as<double>());
      total_ = total;
    }
  }

  double relative_error(const Magnitude& value, std::size_t index, Part part) const override {
    const double error = coefficients_.error(index);
    if (part == Part::lower) return error;
    if (value.is_zero()) return kInfinity;
    if (part == Part::upper) return error * (Magnitude::one() / value).value();
    // A weight is off by one step's rounding, and more where the sums have been cut off at 1.
    const double cut = above_[index].value() < 1e3 * error ? error : 0;
    return error + (below_[index] * (4 * kEpsilon<T> + cut) / value).value();
  }

  Coefficients<T> coefficients_;
  Precise total_ = Precise::zero();
};

}  // namespace

std::unique_ptr<GammaMixture> make_largest_mixture(const Ensemble& ensemble, bool double_double,
                                                   Meter& meter) {
  if (ensemble.is_isotropic()) return std::make_unique<IsotropicMixture>(ensemble, meter);
  if (double_double) return std::make_unique<GeneralMixture<DoubleDouble>>(ensemble, meter);
  return std::make_unique<GeneralMixture<double>>(ensemble, meter);
}

}  // namespace matpfq
