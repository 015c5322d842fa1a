// Minus the logarithm of Wilks' lambda. With s = -t and b_i = b - i theta, its generating function
// is
//   M(t) = prod B(b_i + s, a) / B(b_i, a) e^(-tr Omega) 1F1(a + b; a + b + s; Omega),
// where Omega is theta times the noncentrality, and counts at its rank.
#include <algorithm>
#include <utility>

#include "laws/inversion/inverted_law.h"
#include "laws/statistics/manova.h"
#include "pfq/minors/minor_recurrence.h"
#include "run/costs.h"

namespace matpfq {

namespace {

using Number = std::complex<double>;

// A step up from the real line, relative to the nearest pole, whose square is below rounding.
constexpr double kSlopeStep = 1e-8;
// The same for the variance, relative to the inverse of the mean too.
constexpr double kVarianceStep = 0.03;
constexpr double kLeastSpread = 1e-7;
constexpr double kNegligible = 1e-18;
// From this s on the 1F1 is 1, and its recurrence would overflow.
constexpr double kFarParameter = 1e100;
// For the forecast: the terms fall like Poisson's, over this many standard deviations, and a point
// takes about this many values.
constexpr double kDeviations = 9;
constexpr double kUsualValues = 60;

class WilksMoments final : public Transform {
 public:
  WilksMoments(const Ensemble& hypothesis, DoubleDouble b, const Spectrum& omega, Meter& meter)
      : dim_(hypothesis.dim()),
        theta_(hypothesis.theta),
        a_(hypothesis.a),
        least_b_(b - theta_ * (dim_ - 1)),
        total_(a_ + b),
        meter_(meter) {
    if (omega.rank() == 0) return;
    for (const Group& group : omega.groups()) {
      omega_.emplace_back(theta_.hi * group.value.re.hi);
      trace_ += exact_product(omega_.back().re, group.count);
    }
    const GraphSize size = StateGraph::size_of(omega, omega.rank());
    const double terms = trace_.hi + kDeviations * (std::sqrt(trace_.hi) + 2);
    const double term =
        costs::kWilksTerm + sweep_work(size, false) * kOperationCost<Complex<double>>;
    if (const Cost cost{kUsualValues * terms * term, size.bytes(0)}; !meter.allows(cost)) {
      meter.refuse(cost,
                   "`Omega` has " + std::to_string(omega_.size()) +
                       " distinct nonzero eigenvalue(s) and the trace " +
                       text(omega.trace().re.hi, 3),
                   "Rounding its eigenvalues down and up to a few values bounds the result.");
    }
    graph_ = std::make_shared<StateGraph>(omega, omega.rank(), meter);
  }

  double edge(int side) const override { return side > 0 ? least_b_.hi : kInfinity; }

  Slope move_to(const Apex& apex) override {
    t_ = apex.t;
    gap_ = t_ > 0 ? apex.gap : least_b_.hi - t_;
    const double step = kSlopeStep * gap_ / (1 + trace_.hi);
    const Mixture mixture = mixture_at({0, -step});
    log_mixture_ = mixture.log_size;
    const double slope = (log_betas(gap_, {0, -step}).imag() + mixture.angle) / step;
    return {slope, slope};
  }

  // The betas are measured from the point that is nearer to their poles.
  double log_value() override {
    const Number log = t_ > 0 ? -log_betas(gap_, t_) : log_betas(least_b_.hi, -t_);
    return (log_mixture_ - trace_ + log.real()).hi;
  }

  Ratio ratio(Number offset) override {
    const Mixture mixture = mixture_at(-offset);
    return {log_betas(gap_, -offset) + Number((mixture.log_size - log_mixture_).hi, mixture.angle),
            mixture.error};
  }

 private:
  struct Mixture {
    DoubleDouble log_size;
    double angle;
    double error;
  };

  Number log_betas(double least, Number step) const {
    Number sum = 0;
    for (int i = 0; i < dim_; ++i) {
      sum += log_beta_ratio(least + theta_.hi * i, a_.hi, step);
      meter_.spend(costs::kBetaRatio);
    }
    return sum;
  }

  // The 1F1, a step in s from the apex.
  Mixture mixture_at(Number step) const {
    if (omega_.empty() || gap_ + std::abs(step) > kFarParameter) return {0, 0, 0};
    const ComplexDD lower(a_ + theta_ * (dim_ - 1) + gap_ + step.real(), step.imag());
    MinorRecurrence<Complex<double>> recurrence(graph_, {{total_}, {lower}, theta_}, omega_,
                                                meter_);
    auto sum = Scaled<Complex<double>>::one();
    Magnitude sizes = Magnitude::one();
    double degree = 0;
    // One term can be small by chance.
    for (int small = 0; small < 2; ++degree) {
      const Scaled<Complex<double>> term = recurrence.next();
      const Magnitude size = term.size();
      sum += term;
      sizes += size;
      small = sizes * kNegligible < size ? 0 : small + 1;
      meter_.require({costs::kWilksTerm, 0}, "the trace of `Omega` is too high");
      meter_.spend(costs::kWilksTerm);
    }
    const Magnitude size = sum.size();
    return {kLog2 * static_cast<double>(size.exponent) + precise_log(size.mantissa),
            std::atan2(sum.mantissa.im, sum.mantissa.re),
            kEpsilon<double> * (4 + degree / 4) * (sizes / size).value()};
  }

  int dim_;
  DoubleDouble theta_;
  DoubleDouble a_;
  DoubleDouble least_b_;
  DoubleDouble total_;  // a + b
  Meter& meter_;
  std::vector<Complex<double>> omega_;
  DoubleDouble trace_ = 0;
  std::shared_ptr<const StateGraph> graph_;
  // At the apex: t, the least b_i + s, and the logarithm of the 1F1.
  double t_ = 0;
  double gap_ = 0;
  DoubleDouble log_mixture_ = 0;
};

std::unique_ptr<Law> make_minus_log_law(const Ensemble& hypothesis, DoubleDouble b,
                                        const Spectrum& omega, Meter& meter) {
  auto moments = std::make_unique<WilksMoments>(hypothesis, b, omega, meter);
  const double edge = moments->edge(1);
  const double mean = moments->move_to({0, edge}).value;
  const double step = kVarianceStep * std::min(edge, 1 / mean);
  const double variance = -2 * moments->ratio({0, step}).log.real() / (step * step);
  const double spread = std::clamp(std::sqrt(std::max(0.0, variance)) / mean, kLeastSpread, 1.0);
  return std::make_unique<InvertedLaw>(RoughShape{mean, spread, hypothesis.a.hi * hypothesis.dim()},
                                       std::move(moments));
}

// Wilks' lambda is a product of independent beta variables, one for each row. This is that product,
// where the first `rows` have `first_df` for the hypothesis.
double draw_beta_product(const MatrixModel& model, int rows, double first_df, Meter& meter) {
  const double theta = model.beta / 2;
  double product = 1;
  for (int i = 0; i < model.dim(); ++i) {
    const double df = i < rows ? first_df : model.df;
    if (df > 0) product *= draw_beta(theta * (model.error_df - i), theta * df);
    meter.spend(costs::kVariate);
  }
  return product;
}

// With a noncentrality of rank m, m degrees of freedom in m rows hold all the means. They are
// tested last, against the error and the rest of the hypothesis.
double draw_wilks(const MatrixModel& model, const Spectrum& omega, Meter& meter) {
  if (omega.rank() <= 1)
    return draw_beta_product(model, 1, draw_shifted_df(model, omega.radius()), meter);
  const double rest = model.df - omega.rank();
  const double log = draw_log_determinant_ratio(omega, model.error_df + rest, model.beta, meter);
  return std::exp(-log) * draw_beta_product(model, omega.rank(), rest, meter);
}

class WilksFamily final : public Family {
 public:
  WilksFamily(const Arguments& arguments, Meter& meter) {
    parameters = {"dim", "df1", "df2", "beta"};
    if (const Argument* omega = arguments.find("Omega")) omega_ = read_noncentrality(*omega, meter);
    is_missing = omega_.is_missing;
    rank_ = omega_.least_rank();
    df1_range_ =
        "at least the rank of `Omega`, which is " + std::to_string(rank_) + ", or above `dim - 1`";
  }

  void validate(const Setting& setting, Rules& rules) const override {
    validate_manova(setting, setting["dim"], rules);
    rules.require("df1", setting["df1"] > rank_ - 1, df1_range_.c_str());
  }

  Distribution make(const Setting& setting, Meter& meter) const override {
    const Spectrum omega = omega_for(setting);
    const MatrixModel model = manova_model(setting);
    const Ensemble hypothesis = ensemble_of(model);
    const ErrorShape error(model);
    return {make_minus_log_law(hypothesis, error.b, omega, meter),
            Variable::minus_log(error.far_power)};
  }

  Sampler sampler(const Setting& setting, Meter& meter) const override {
    const Spectrum omega = omega_for(setting);
    const MatrixModel model = manova_model(setting);
    require_drawable(model, omega.radius());
    Cost cost;
    if (const double rank = omega.rank(); rank > 1) {
      cost = dense_cost(rank, model.beta, "an `Omega` of rank 2 or more");
      cost.work += std::pow(model.beta * rank, 3);
    }
    if (omega.rank() > 1 && model.df < omega.rank()) {
      throw bad_input(
          "This sampler needs `df1` to be at least the rank of `Omega`: no less has a matrix "
          "model");
    }
    cost.work += costs::kVariate * model.dim();
    return {[=, &meter](double /*ncp*/) { return draw_wilks(model, omega, meter); }, cost};
  }

 private:
  Spectrum omega_for(const Setting& setting) const {
    require_fitting_omega(omega_, setting["dim"]);
    return merged_spectrum(omega_.at_most(std::ceil(setting["df1"])));
  }

  SemiDefinite omega_;
  int rank_ = 0;
  std::string df1_range_;
};

}  // namespace

std::unique_ptr<Family> read_wilks(const Arguments& arguments, Meter& meter) {
  return std::make_unique<WilksFamily>(arguments, meter);
}

}  // namespace matpfq
