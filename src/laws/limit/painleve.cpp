#include "laws/limit/painleve.h"

#include <array>
#include <vector>

#include "numeric/scaled.h"

namespace matpfq {

namespace {

// Airy's expansion has 32 digits at the right end. Steps to the left magnify an error by
// exp(0.94 |s|^1.5), and the left expansion has the inverse of that, so both have 15 digits there.
constexpr double kRightEnd = 20;
constexpr double kLeftEnd = -11;
// The nearest poles are over 2 from the real line, so these give a step 32 digits and a value 16.
constexpr double kTaylorStep = 0.25;
constexpr int kPainleveTerms = 40;
constexpr int kKeptTerms = 18;
constexpr int kLeftTerms = 16;
// From here on the algebraic factors are below the rounding of the exponential's logarithm.
constexpr double kLastFactor = 1e14;

using PowerTerms = std::array<DoubleDouble, kPainleveTerms>;

DoubleDouble product_term(const PowerTerms& first, const PowerTerms& second, int k) {
  ProductSum sum;
  for (int i = 0; i <= k; ++i) sum.add(first[i], second[k - i]);
  return sum.value();
}

DoubleDouble sum_at(const PowerTerms& terms, DoubleDouble x) {
  DoubleDouble sum = 0;
  for (int k = kPainleveTerms - 1; k >= 0; --k) sum = sum * x + terms[k];
  return sum;
}

// For a multiple of 1/4, by one of Newton's steps to the fourth root.
DoubleDouble power_of(DoubleDouble x, double power) {
  const DoubleDouble rough = std::sqrt(std::sqrt(x.hi));
  const DoubleDouble root = (rough * 3.0 + x / (rough * rough * rough)) * 0.25;
  DoubleDouble product = 1;
  for (int i = 0; i < 4 * std::fabs(power); ++i) product *= root;
  return power < 0 ? 1 / product : product;
}

// e^(-rate z) s^power times a series in 1 / z, where z = 2 s^1.5 / 3. DLMF, section 9.7(ii).
struct Decay {
  double rate;
  double power;
  PowerTerms terms;

  Decay integral() const {
    Decay result{rate, power - 0.5, terms};
    for (int k = 0; k < kPainleveTerms; ++k) {
      if (k > 0) result.terms[k] += result.terms[k - 1] * (2 * power + 2 - 3 * k) / 3;
      result.terms[k] = result.terms[k] / rate;
    }
    return result;
  }
  // Without the exponential.
  DoubleDouble at(double s) const {
    return sum_at(terms, power_of(s, -1.5) * 1.5) * power_of(s, power);
  }
};

class Painleve {
 public:
  Painleve() {
    Decay airy{1, -0.25, {power_of(kPi, -0.5) * 0.5}};
    Decay fall{1, 0.25, airy.terms};  // minus its derivative
    Decay square{2, -0.5, {}};
    for (int k = 1; k < kPainleveTerms; ++k) {
      airy.terms[k] = airy.terms[k - 1] * ((5.0 - 6 * k) * (6 * k - 1)) / (72.0 * k);
      fall.terms[k] = airy.terms[k] * (1.0 + 6 * k) / (1.0 - 6 * k);
    }
    for (int k = 0; k < kPainleveTerms; ++k)
      square.terms[k] = product_term(airy.terms, airy.terms, k);
    right_ = {airy, airy.integral(), square.integral(), square.integral().integral()};
    const DoubleDouble unit = plain_exp(power_of(kRightEnd, 1.5) / -1.5);
    const Transcendent end = on_right(kRightEnd);
    Transcendent state{end.q * unit, end.q_integral * unit, end.square_integral * unit * unit,
                       end.square_moment * unit * unit};
    DoubleDouble slope = -fall.at(kRightEnd) * unit;
    for (int node = 0; node <= (kRightEnd - kLeftEnd) / kTaylorStep; ++node)
      step(kRightEnd - node * kTaylorStep, state, slope);
    expand_on_left();
  }

  Transcendent at(double s) const {
    if (s > kRightEnd) return on_right(s);
    if (s < kLeftEnd) return on_left(-s);
    const auto node = static_cast<std::size_t>(std::lround((kRightEnd - s) / kTaylorStep));
    const double offset = s - (kRightEnd - static_cast<double>(node) * kTaylorStep);
    std::array<double, 2> values{};
    std::array<double, 2> slopes{};
    for (int k = kKeptTerms - 1; k >= 0; --k) {
      for (int i = 0; i < 2; ++i) {
        slopes[i] = slopes[i] * offset + values[i];
        values[i] = values[i] * offset + table_[node][k][i];
      }
    }
    return {-slopes[0], values[0], -slopes[1], values[1]};
  }

 private:
  Transcendent on_right(double s) const {
    const double near = std::min(s, kLastFactor);
    return {right_[0].at(near), right_[1].at(near), right_[2].at(near), right_[3].at(near),
            -s / 1.5 * std::sqrt(s)};
  }

  // Keeps Taylor's series of the two outermost integrals at s, and goes one step to the left.
  void step(double s, Transcendent& state, DoubleDouble& slope) {
    PowerTerms q{state.q, slope};
    PowerTerms square{};
    PowerTerms slopes{};
    std::array<PowerTerms, 3> integrals{
        {{state.q_integral}, {state.square_integral}, {state.square_moment}}};
    for (int k = 0; k + 1 < kPainleveTerms; ++k) {
      square[k] = product_term(q, q, k);
      if (k + 2 < kPainleveTerms) {
        q[k + 2] = (q[k] * s + (k > 0 ? q[k - 1] : 0) + product_term(q, square, k) * 2.0) /
                   ((k + 1.0) * (k + 2));
      }
      slopes[k] = q[k + 1] * (k + 1.0);
      integrals[0][k + 1] = -q[k] / (k + 1.0);
      integrals[1][k + 1] = -square[k] / (k + 1.0);
      integrals[2][k + 1] = -integrals[1][k] / (k + 1.0);
    }
    auto& kept = table_.emplace_back();
    for (int k = 0; k < kKeptTerms; ++k) kept[k] = {integrals[0][k].hi, integrals[2][k].hi};
    const auto next = [](const PowerTerms& terms) { return sum_at(terms, -kTaylorStep); };
    state = {next(q), next(integrals[0]), next(integrals[1]), next(integrals[2])};
    slope = next(slopes);
  }

  // q = sqrt(t / 2) times a series in t^-3, where t = -s. The table gives the integrals' constants.
  void expand_on_left() {
    left_[0] = left_square_[0] = 1;
    for (int k = 1; k < kLeftTerms; ++k) {
      left_square_[k] = product_term(left_, left_, k);
      const DoubleDouble bend = left_[k - 1] * (9.0 * (k - 1) * (k - 1) - 0.25);
      left_[k] = (bend - product_term(left_, left_square_, k)) * 0.5;
      left_square_[k] += left_[k] * 2.0;
    }
    const Transcendent known = at(kLeftEnd);
    const Transcendent bare = on_left(-kLeftEnd);
    left_constants_ = {(known.q_integral - bare.q_integral).hi,
                       (known.square_moment - bare.square_moment).hi};
  }

  Transcendent on_left(double t) const {
    std::array<double, 4> sums{};
    double power = 1;
    for (int k = 0; k < kLeftTerms; ++k) {
      const double square = left_square_[k].hi * power / (2 - 3 * k);
      sums[0] += left_[k].hi * power;
      sums[1] += left_[k].hi * power / (1.5 - 3 * k);
      sums[2] += square;
      sums[3] += k == 1 ? square * std::log(t) : square / (3 - 3 * k);
      power /= t * t * t;
    }
    const double root = std::sqrt(t / 2);
    return {root * sums[0], root * t * sums[1] + left_constants_[0], sums[2] / 2 * t * t,
            sums[3] / 2 * t * t * t + left_constants_[1]};
  }

  std::array<Decay, 4> right_{};
  std::vector<std::array<std::array<double, 2>, kKeptTerms>> table_;
  PowerTerms left_{};
  PowerTerms left_square_{};
  std::array<double, 2> left_constants_{};
};

}  // namespace

Transcendent hastings_mcleod(double s) {
  static const Painleve kPainleve;
  return kPainleve.at(s);
}

}  // namespace matpfq
