// The trapezoid rule up the vertical, for a law that is nearly normal. Its integrand soon ends, so
// the rule needs few values, and its error is squared as the spacing is halved. A law that is close
// to one whose values are known needs fewer still, since the logarithm of their ratio is smooth.
// Methods for the laws, "Pillai's trace".
#ifndef MATPFQ_LAWS_CHAIN_EVEN_RULE_H
#define MATPFQ_LAWS_CHAIN_EVEN_RULE_H

#include <functional>
#include <optional>
#include <vector>

#include "laws/chain/vertical.h"

namespace matpfq {

class EvenRule {
 public:
  using Number = Complex<double>;
  // The integrand at so many widths above the real line, in the contour's unit. It need not be
  // right below `size`, and `is_finer` asks for another run.
  using Integrand = std::function<Number(double height, double size, bool is_finer)>;

  // It serves while the integrand falls at least as a gamma law's with this shape does.
  static constexpr double kLeastShape = 25;

  // None if it does not serve.
  static std::optional<EvenRule> of(const VerticalInversion::Contour& contour,
                                    const Integrand& integrand);
  // For another law on the same contour.
  std::optional<EvenRule> corrected(const Integrand& integrand) const;

  const VerticalInversion::Contour& contour() const { return contour_; }
  VerticalInversion::Integrals integrals() const;

 private:
  explicit EvenRule(const VerticalInversion::Contour& contour) : contour_(contour) {}
  double sum(std::size_t stride, bool is_tail) const;

  VerticalInversion::Contour contour_;
  std::vector<Number> values_;
  double noise_ = 0;      // of the integrand
  double unsettled_ = 0;  // of a correction
};

}  // namespace matpfq

#endif
