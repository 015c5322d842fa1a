// With g_k the density of Gamma(shape + k + 1) at w, every part is a sum of positive terms:
//   density = sum weight_k g_{k-1},   lower = sum below_k g_k,
//   upper = P(Gamma(shape) > w) + sum above_k g_k.
#include "dist/gamma_mixture.h"

#include <algorithm>

#include "run/host.h"

namespace matpfq {

Estimate GammaMixture::at(double w, Part part) {
  const LargeVector<Size>& list = part == Part::density ? weights_ : part == Part::lower ? below_ : above_;
  const double shape = part == Part::density ? shape_ : shape_ + 1;
  const double mode = std::max(0.0, std::floor(w - shape + 1));
  const double stride = 16 + 2 * std::sqrt(w);
  if (mode >= static_cast<double>(list.size())) extend(mode + stride, part);
  const auto start = static_cast<std::size_t>(mode);

  // Outwards from the largest g_k, which is the unit, until the terms have fallen away.
  constexpr double kNegligible = 1e-18;
  Size sum = list[start];
  Size g = Size::one();
  std::size_t low = start;
  for (Size previous = sum; low > 0;) {
    g = g * ((shape + static_cast<double>(--low)) / w);
    const Size term = list[low] * g;
    sum += term;
    if (term < sum * kNegligible && term < previous) break;
    previous = term;
    // No entry of a list is above 1.
    if (g < sum * kNegligible) break;
  }
  g = Size::one();
  std::size_t high = start;
  for (Size previous = list[start];;) {
    g = g * (w / (shape + static_cast<double>(high++)));
    if (high >= list.size()) extend(static_cast<double>(high) + stride, part);
    const Size term = list[high] * g;
    sum += term;
    if ((term < sum * kNegligible && term < previous) || (term.is_zero() && g.value() < kNegligible)) break;
    previous = term;
  }
  meter_.spend(8 * static_cast<double>(high - low));

  sum = sum * scaled_exp<double>(host::gamma_log_density(w, shape + mode));
  if (part == Part::upper) sum += scaled_exp<double>(host::gamma_log_tail(w, shape_, true));
  return {sum.log_size(), relative_error(sum, start, part)};
}

}  // namespace matpfq
