#include "laws/chain/even_rule.h"

#include <algorithm>

namespace matpfq {

namespace {

constexpr double kSpacing = 0.45;  // in widths
constexpr double kFallSlack = 3;
// One value is found twice, for the noise of all. That, and the rule's own error, have a margin.
constexpr std::size_t kCheckedNode = 3;
constexpr double kEvenMargin = 10;
// A correction takes these nodes in turn, until one more changes the integrals this little.
constexpr std::array<std::size_t, 8> kCorrectionNodes{3, 7, 1, 10, 5, 12, 2, 14};
constexpr double kSettledCorrection = 1e-10;

double height_of(std::size_t node) { return kSpacing * static_cast<double>(node); }

}  // namespace

std::optional<EvenRule> EvenRule::of(const VerticalInversion::Contour& contour,
                                     const Integrand& integrand) {
  EvenRule rule(contour);
  for (double size = 1; size > contour.left_over;) {
    const double height = height_of(rule.values_.size());
    size = modulus(rule.values_.emplace_back(integrand(height, size, false)));
    if (!(size < kFallSlack * std::pow(1 + height * height / kLeastShape, -kLeastShape / 2)))
      return std::nullopt;
  }
  if (rule.values_.size() <= kCorrectionNodes.back()) return std::nullopt;
  const Number again = integrand(height_of(kCheckedNode), 1, true);
  rule.noise_ = kEvenMargin * modulus(again - rule.values_[kCheckedNode]);
  return rule;
}

// The logarithm's real part, and its imaginary part over the height, are polynomials in the square
// of the height. They are built in Newton's form.
std::optional<EvenRule> EvenRule::corrected(const Integrand& integrand) const {
  EvenRule rule = *this;
  std::vector<double> basis(values_.size(), 1);
  for (const std::size_t node : kCorrectionNodes) {
    const Number ratio = integrand(height_of(node), 1, false) / rule.values_[node];
    const double rise = std::log(modulus(ratio)) / basis[node];
    const double turn = std::atan2(ratio.im, ratio.re) / (basis[node] * height_of(node));
    rule.unsettled_ = 0;
    for (std::size_t i = 0; i < values_.size(); ++i) {
      const Number before = rule.values_[i];
      rule.values_[i] =
          before * unit_at(turn * basis[i] * height_of(i)) * std::exp(rise * basis[i]);
      rule.unsettled_ += kSpacing * modulus(rule.values_[i] - before);
      basis[i] *= (height_of(i) - height_of(node)) * (height_of(i) + height_of(node));
    }
    if (node != kCorrectionNodes[0] && rule.unsettled_ < kSettledCorrection) return rule;
  }
  return std::nullopt;
}

// Near its pole, a tail's rule adds the whole mass again for each period.
double EvenRule::sum(std::size_t stride, bool is_tail) const {
  const double pole = contour_.apex / contour_.width;
  const double spacing = height_of(stride);
  double total = 0;
  for (std::size_t i = 0; i < values_.size(); i += stride) {
    const Number divisor(1, is_tail ? height_of(i) / pole : 0);
    total += (values_[i] / divisor).re * spacing * (i > 0 ? 1 : 0.5);
  }
  if (!is_tail || pole > kPi.hi / spacing) return total;
  const double mass = kPi.hi * pole * std::exp(-contour_.log_value.hi);
  return total - mass / std::expm1(2 * kPi.hi * pole / spacing);
}

VerticalInversion::Integrals EvenRule::integrals() const {
  VerticalInversion::Integrals found{};
  for (const int k : {0, 1}) {
    const double fine = sum(1, k == 0);
    const double change = fine - sum(2, k == 0);
    const double own_error = kEvenMargin * change * change / std::fabs(fine);
    found[k] = {0, fine, own_error + noise_ + unsettled_ + contour_.left_over};
  }
  return found;
}

}  // namespace matpfq
