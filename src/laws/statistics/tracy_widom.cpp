// Tracy and Widom's laws. With I the integral of q and J the moment of its square,
//   F_1 = exp(-(I + J) / 2),   F_2 = exp(-J),   F_4(s / sqrt 2) = exp(-J / 2) cosh(I / 2).
// Tracy and Widom (1994, 1996); Methods for the laws, "Tracy and Widom's laws".
#include "laws/core/family.h"
#include "laws/limit/painleve.h"
#include "matrix/random_matrix.h"

namespace matpfq {

namespace {

// The upper tail at beta = 4 is a difference that loses three digits of the table's doubles.
constexpr double kLimitError = 5e-12;
// Beyond these, the logarithm of a tail is below every double.
constexpr double kLimitLowest = -1e103;
constexpr double kLimitHighest = 1e205;

class TracyWidomLaw final : public Law {
 public:
  // The three means are from -1.2 to -2.3, and the deviations near 1.
  explicit TracyWidomLaw(double beta) : Law({-1.8, 1, 1, 1}), beta_(beta) {}

  const Route& route() const override { return routes::kPainleve; }

  Estimate at(const Magnitude& w, Part part, double /*floor*/) override {
    const double stretch = beta_ == 4 ? std::sqrt(2.0) : 1;
    const double s = w.value() * stretch;
    if (s < kLimitLowest || s > kLimitHighest)
      return part == (s < 0 ? Part::upper : Part::lower) ? Estimate{0} : kNothing;
    const Transcendent at = hastings_mcleod(s);
    const auto [depth, rate] = at.log_unit == 0 ? in_body(at) : far_right(at);
    const double log_unit = at.log_unit * (beta_ == 1 ? 1 : 2);
    const double log_lower = -depth * std::exp(log_unit);
    const double log = part == Part::lower     ? log_lower
                       : part == Part::density ? log_lower + std::log(rate * stretch) + log_unit
                       : log_unit < 0          ? std::log(depth) + log_unit
                                               : log_complement(log_lower);
    return {log, kLimitError + 8 * kEpsilon<double> * std::fabs(log)};
  }

 private:
  // Both give -log F and the derivative of log F.
  std::pair<double, double> in_body(const Transcendent& at) const {
    const double half = at.q_integral.hi / 2;
    if (beta_ == 1) return {at.square_moment.hi / 2 + half, (at.square_integral + at.q).hi / 2};
    if (beta_ == 2) return {at.square_moment.hi, at.square_integral.hi};
    const double log_cosh = half < 1 ? std::log1p(2 * std::pow(std::sinh(half / 2), 2))
                                     : half + std::log1p(std::exp(-2 * half)) - kLog2.hi;
    return {at.square_moment.hi / 2 - log_cosh,
            (at.square_integral.hi - at.q.hi * std::tanh(half)) / 2};
  }
  std::pair<double, double> far_right(const Transcendent& at) const {
    if (beta_ == 1) return {at.q_integral.hi / 2, at.q.hi / 2};
    if (beta_ == 2) return {at.square_moment.hi, at.square_integral.hi};
    return {(at.square_moment * 4.0 - at.q_integral * at.q_integral).hi / 8,
            (at.square_integral * 2.0 - at.q * at.q_integral).hi / 4};
  }

  double beta_;
};

class TracyWidomFamily final : public Family {
 public:
  TracyWidomFamily() { parameters = {"beta"}; }

  void validate(const Setting& setting, Rules& rules) const override {
    rules.require_beta(setting["beta"]);
  }
  Distribution make(const Setting& setting, Meter& /*meter*/) const override {
    if (!has_field(setting["beta"]))
      throw bad_input("Tracy and Widom's laws need `beta` to be 1, 2 or 4");
    return {std::make_unique<TracyWidomLaw>(setting["beta"]),
            Variable::two_sided(Magnitude::one())};
  }
  Sampler sampler(const Setting& /*setting*/, Meter& /*meter*/) const override { return {}; }
};

}  // namespace

std::unique_ptr<Family> read_tracy_widom(const Arguments& /*arguments*/, Meter& /*meter*/) {
  return std::make_unique<TracyWidomFamily>();
}

}  // namespace matpfq
