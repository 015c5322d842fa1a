// The largest eigenvalue. In units of 1 / tr B it is a mixture of Gamma(na + k), since
//   P(W < x) = Gamma_n(r) / Gamma_n(a + r) det(xB)^a e^(-x tr B) 1F1(r; a + r; xB).
#include <optional>
#include <utility>
#include <vector>

#include "dist/ensemble.h"
#include "dist/far_series.h"
#include "dist/gamma_mixture.h"
#include "run/host.h"
#include "series/minor_recurrence.h"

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
                    size_.bytes(0) + 6 * sizeof(Size) * index};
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
    Size beyond = Size::zero();
    std::size_t end = last + 1;
    for (; !(weights_[end] + beyond * 1e-18 * (weights_[end] / weights_[end - 1]).value() <
             beyond * 1e-18);
         ++end) {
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

  double relative_error(const Size& /*value*/, std::size_t index, Part /*part*/) const override {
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

  double relative_error(const Size& value, std::size_t index, Part part) const override {
    const double error = coefficients_.error(index);
    if (part == Part::lower) return error;
    if (value.is_zero()) return kInfinity;
    if (part == Part::upper) return error * (Size::one() / value).value();
    // A weight is off by one step's rounding, and more where the sums have been cut off at 1.
    const double cut = above_[index].value() < 1e3 * error ? error : 0;
    return error + (below_[index] * (4 * kEpsilon<T> + cut) / value).value();
  }

  Coefficients<T> coefficients_;
  Precise total_ = Precise::zero();
};

class LargestLaw final : public Law {
 public:
  LargestLaw(Ensemble ensemble, Meter& meter)
      : Law(outline_of(ensemble)),
        ensemble_(std::move(ensemble)),
        meter_(meter),
        shape_(ensemble_.a + ensemble_.theta * (ensemble_.dim() - 1)),
        log_constant_((precise_log_gamma(ensemble_.theta) + precise_log_gamma(shape_) -
                       precise_log_gamma(ensemble_.a) -
                       precise_log_gamma(ensemble_.theta * ensemble_.dim()))
                          .hi),
        far_(-(ensemble_.theta * 2), ensemble_.a - ensemble_.theta, ensemble_.theta,
             Spectrum({{Exact(-1), ensemble_.dim() - 1}})) {}

  // With B = I and u = w / n, the density of u is
  //   K dgamma(u; a + (n - 1) theta) E[prod (1 - l_j / u)^beta; all l_j < u]
  // over n - 1 eigenvalues l_j. The mean is below 1, and a larger B only lowers the upper tail.
  Estimate at(double w, Part part, double floor) override {
    const double u = w / trace_;
    if (part != Part::lower && u > shape_.hi) {
      const double log_density = log_constant_ + host::gamma_log_density(u, shape_.hi);
      const double bound = log_constant_ + host::gamma_log_tail(u, shape_.hi, true);
      if (bound + 1 < floor) return kNothing;
      if (!ensemble_.is_isotropic() && bound < kBeyondDoubleDouble) {
        return {part == Part::upper ? bound : log_density - std::log(trace_), kInfinity};
      }
      if (ensemble_.is_isotropic() && u > far_.start()) return far_out(u, part, log_density);
    }
    if (!mixture_) mixture_ = make_mixture();
    return mixture_->at(w, part);
  }

  bool is_difference(Part tail) const override {
    return tail == Part::upper && !ensemble_.is_isotropic();
  }

  bool refine() override {
    if (refined_ || ensemble_.is_isotropic()) return false;
    mixture_.reset();
    return refined_ = true;
  }

 private:
  static constexpr double kBeyondDoubleDouble = -76;

  static Outline outline_of(const Ensemble& ensemble) {
    double effective_dim = 0;
    for (const Group& group : ensemble.b.groups()) effective_dim += group.count / group.value.re.hi;
    const double root =
        std::sqrt(ensemble.a.hi) + std::sqrt((effective_dim - 1) * ensemble.theta.hi);
    return {root * root * ensemble.trace().hi, std::min(1.0, 1 / root),
            ensemble.a.hi * ensemble.dim()};
  }

  std::unique_ptr<GammaMixture> make_mixture() const {
    if (ensemble_.is_isotropic()) return std::make_unique<IsotropicMixture>(ensemble_, meter_);
    if (refined_) return std::make_unique<GeneralMixture<DoubleDouble>>(ensemble_, meter_);
    return std::make_unique<GeneralMixture<double>>(ensemble_, meter_);
  }

  // Far out, the mean above is 2F0(-beta, a - theta; I / u), and the tail follows term by term.
  Estimate far_out(double u, Part part, double log_density) {
    const std::vector<DoubleDouble>& terms = far_.terms(meter_);
    if (part == Part::density) return {log_density + std::log(far_.sum(terms, u) / trace_)};
    std::vector<DoubleDouble> tail = terms;
    for (std::size_t k = 1; k < tail.size(); ++k) {
      tail[k] += tail[k - 1] * (shape_ - static_cast<double>(k)) / far_.start();
    }
    return {log_density + std::log(far_.sum(tail, u))};
  }

  Ensemble ensemble_;
  Meter& meter_;
  double trace_ = ensemble_.trace().hi;
  DoubleDouble shape_;
  double log_constant_;  // of K
  FarSeries far_;
  std::unique_ptr<GammaMixture> mixture_;
  bool refined_ = false;
};

}  // namespace

std::unique_ptr<Law> make_largest_law(const Ensemble& ensemble, Meter& meter) {
  return std::make_unique<LargestLaw>(ensemble, meter);
}

}  // namespace matpfq
