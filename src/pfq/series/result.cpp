#include "pfq/series/result.h"

#include <algorithm>

#include "run/failure.h"

namespace matpfq {

namespace {

DoubleDouble log_modulus(const Scaled<ComplexDD>& z) {
  if (z.is_zero()) return -kInfinity;
  const ComplexDD excess = z.value() - ComplexDD(1);
  if (modulus(excess) < 0.5)
    return std::log1p((excess.re * (excess.re + 2.0) + excess.im * excess.im).hi) / 2;
  const std::int64_t size = binary_exponent(1.5 * modulus(z.mantissa));
  return kLog2 * static_cast<double>(z.exponent + size) +
         std::log(shifted(modulus(z.mantissa), -size));
}

// `own` holds the slopes of the form's argument `moved`, if there are any.
void add_slopes(const Spectrum& x, const Move& move, const Spectrum* moved, const Slope* own,
                std::vector<Slope>& slopes) {
  const ComplexDD one(1);
  for (const Group& group : x.groups()) {
    const ComplexDD u = group.value * move.sign - move.before;
    const ComplexDD inverse = is_zero(move.pole) ? one : quotient(one, one - move.pole * u);
    const ComplexDD from_factor = move.linear - move.power * move.pole * inverse * move.sign;
    Slope slope{from_factor, kEpsilon<DoubleDouble> * modulus(from_factor)};
    if (own != nullptr) {
      const Slope& inner = own[nearest_group(*moved, (move.bends ? u * inverse : u) - move.after)];
      const ComplexDD stretch = (move.bends ? inverse * inverse : one) * move.sign;
      slope.value += inner.value * stretch;
      slope.error += inner.error * modulus(stretch);
    }
    slopes.push_back(slope);
  }
}

}  // namespace

double error_of_log(const FactoredSum& found) {
  const double error = (found.sum.truncation + found.sum.rounding).value() /
                       std::max(1.0, modulus(found.factor.log));
  return std::isnan(error) ? kInfinity : error;
}

Magnitude distance_between(const FactoredSum& first, const FactoredSum& second) {
  const auto ratio = scaled_exp<DoubleDouble>(second.factor.log.re - first.factor.log.re);
  return (second.sum.value * ratio - first.sum.value).size();
}

std::size_t nearest_group(const Spectrum& x, const ComplexDD& z) {
  const std::vector<Group>& groups = x.groups();
  // They are in order of falling modulus, so the search can stop where that alone is too far off.
  const auto middle = static_cast<std::size_t>(
      std::partition_point(groups.begin(), groups.end() - 1,
                           [&](const Group& group) { return modulus(group.value) > modulus(z); }) -
      groups.begin());
  std::size_t best = middle;
  double least = modulus(groups[best].value - z);
  const auto is_in_reach = [&](std::size_t i) {
    const double distance = modulus(groups[i].value - z);
    if (distance < least) {
      least = distance;
      best = i;
    }
    return std::fabs(modulus(groups[i].value) - modulus(z)) <= 2 * least;
  };
  for (std::size_t i = middle + 1; i < groups.size() && is_in_reach(i);) ++i;
  for (std::size_t i = middle; i > 0 && is_in_reach(i - 1);) --i;
  return best;
}

std::vector<Slope> slopes_of(const Sum& sum, const Form& form, const Series& given) {
  const Slope* own = sum.slopes.empty() ? nullptr : sum.slopes.data();
  if (!given.wanted.in_eigenvalues()) {
    const Slope inner = own != nullptr ? *own : Slope{};
    return {{inner.value + form.factor.slope,
             inner.error + kEpsilon<DoubleDouble> * modulus(form.factor.slope)}};
  }
  std::vector<Slope> slopes(given.wanted.in_x ? 0 : given.x.groups().size());
  if (given.wanted.in_x) add_slopes(given.x, form.x_move, &form.series.x, own, slopes);
  if (given.wanted.in_y && given.y) {
    add_slopes(*given.y, form.y_move, form.series.y ? &*form.series.y : nullptr,
               own != nullptr ? own + form.series.x.groups().size() : nullptr, slopes);
  }
  return slopes;
}

bool overflows(const std::vector<Slope>& slopes) {
  return std::any_of(slopes.begin(), slopes.end(),
                     [](const Slope& slope) { return !std::isfinite(modulus(slope.value)); });
}

double relative_error(const std::vector<Slope>& slopes, double least) {
  double error = 0;
  for (const Slope& slope : slopes) {
    if (std::isnan(slope.error + modulus(slope.value))) return kInfinity;
    least = std::max(least, modulus(slope.value));
    error = std::max(error, slope.error);
  }
  return error == 0 ? 0 : least < kInfinity ? error / least : kInfinity;
}

Result result_of(const Sum& sum, const Factor& factor) {
  const double error =
      sum.relative(sum.rounding + sum.truncation) + kEpsilon<double> + factor.error;
  Result result{sum.value.as<Complex<double>>(),
                log_modulus(sum.value),
                std::isnan(error) ? kInfinity : error,
                sum.degree,
                sum.finished,
                sum.bits};
  result.terms = sum.terms;
  result.is_approximation = sum.is_approximation;
  if (is_zero(factor.log)) return result;
  if (!std::isfinite(modulus(factor.log))) {
    throw Failure(Fault::too_large,
                  "The job is too large: even the logarithm overflows for this `x`.");
  }
  const Term value = Term(unit_at(factor.log.im)) * scaled_exp<double>(factor.log.re);
  result.value = result.value * value;
  if (std::isfinite(result.log_modulus.hi)) {
    result.log_modulus = factor.log.re + result.log_modulus;
  }
  result.error += kEpsilon<DoubleDouble> * modulus(factor.log.im);
  for (Term& term : result.terms) term = term * value;
  return result;
}

}  // namespace matpfq
