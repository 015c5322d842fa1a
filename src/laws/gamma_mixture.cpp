// With g_k the density of Gamma(shape + k + 1) at w, every part is a sum of positive terms:
//   density = sum weight_k g_{k-1},   lower = sum below_k g_k,
//   upper = P(Gamma(shape) > w) + sum above_k g_k.
#include "laws/gamma_mixture.h"

#include <algorithm>

#include "numeric/log_gamma.h"
#include "run/host.h"

namespace matpfq {

namespace {

constexpr double kNegligible = 1e-18;
constexpr std::ptrdiff_t kBlock = 16;

// The sum of list[k] g_k over `count` entries from `list`, going up or down. `g` is the value
// before the first, and becomes the last. Within a block, plain doubles suffice.
template <class Ratio>
Magnitude sum_block(const Magnitude* list, std::ptrdiff_t direction, std::ptrdiff_t count,
                    Magnitude& g, const Ratio& ratio) {
  std::int64_t exponent = Magnitude::kZeroExponent;
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    exponent = std::max(exponent, list[direction * i].exponent);
  }
  double factor = 1;
  double sum = 0;
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    const Magnitude& entry = list[direction * i];
    factor *= ratio(static_cast<double>(i));
    sum += entry.mantissa * power_of_two(entry.exponent - exponent) * factor;
  }
  const Magnitude total = Magnitude(sum, exponent) * g;
  g = g * factor;
  return total;
}

}  // namespace

Estimate GammaMixture::at(double w, Part part) {
  const LargeVector<Magnitude>& list = part == Part::density ? weights_
                                       : part == Part::lower ? below_
                                                             : above_;
  const double shape = part == Part::density ? shape_ : shape_ + 1;
  const double mode = std::max(0.0, std::floor(w - shape + 1));
  const double stride = kBlock + 2 * std::sqrt(w);
  if (mode >= static_cast<double>(list.size())) extend(mode + stride, part);
  const auto start = static_cast<std::ptrdiff_t>(mode);

  // Outwards from the largest g_k, which is the unit, until the terms have fallen away.
  Magnitude sum = list[start];
  Magnitude g = Magnitude::one();
  Magnitude previous = Magnitude::zero();
  std::ptrdiff_t low = start;
  while (low > 0) {
    const std::ptrdiff_t count = std::min(low, kBlock);
    const double first = shape + static_cast<double>(low - 1);
    const Magnitude block =
        sum_block(&list[low - 1], -1, count, g, [=](double i) { return (first - i) / w; });
    low -= count;
    sum += block;
    // No entry of a list is above 1.
    if ((block < previous && block < sum * kNegligible) || g < sum * kNegligible) break;
    previous = block;
  }
  g = Magnitude::one();
  std::ptrdiff_t high = start;
  for (bool more = true; more;) {
    if (high + kBlock >= static_cast<std::ptrdiff_t>(list.size())) {
      extend(static_cast<double>(high) + stride, part);
    }
    const double first = shape + static_cast<double>(high);
    const Magnitude block =
        sum_block(&list[high + 1], 1, kBlock, g, [=](double i) { return w / (first + i); });
    high += kBlock;
    sum += block;
    more = block.is_zero() ? g.value() > kNegligible : sum * kNegligible < block;
  }
  meter_.spend(3 * static_cast<double>(high - low));

  sum = sum * scaled_exp<double>(gamma_log_density(w, shape + mode));
  if (part == Part::upper) sum += scaled_exp<double>(host::gamma_log_tail(w, shape_, true));
  return {sum.log_size(), relative_error(sum, start, part)};
}

}  // namespace matpfq
