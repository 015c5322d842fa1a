#include "pfq/series/transform.h"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "numeric/log_gamma.h"

namespace matpfq {

namespace {

const ComplexDD kOne(1);

// log |1 - z|. A large multiple of it needs more than a double.
DoubleDouble log_distance_to_one(const ComplexDD& z, double multiple) {
  constexpr double kPlainMultiple = 30;
  const ComplexDD base = kOne - z;
  const double plain = modulus(z) < 0.5
                           ? std::log1p(z.re.hi * (z.re.hi - 2) + z.im.hi * z.im.hi) / 2
                           : std::log(modulus(base));
  return is_real(z) && std::fabs(multiple * plain) > kPlainMultiple &&
                 std::fabs(plain) > kEpsilon<double>
             ? precise_log(base.re)
             : plain;
}

// A parameter, with its rate in the direction.
struct Moving {
  ComplexDD value;
  double rate;

  Moving operator-() const { return {-value, -rate}; }
  Moving operator-(const Moving& other) const { return {value - other.value, rate - other.rate}; }
};

Moving upper_of(const Series& series, std::size_t i) {
  return {series.parameters.upper[i], series.wanted.direction.of_upper(i)};
}

// det(I - X)^power from one logarithm of a product, for many real eigenvalues below 1 that are not
// all tiny.
std::optional<Factor> long_determinant_power(const Spectrum& x, const Moving& power) {
  constexpr std::size_t kLeastGroups = 20;
  constexpr double kLeastRadius = 1e-8;
  if (x.groups().size() < kLeastGroups || x.rank() > 2 * static_cast<int>(x.groups().size()) ||
      x.radius() < kLeastRadius)
    return std::nullopt;
  auto product = Scaled<DoubleDouble>::one();
  for (const Group& group : x.groups()) {
    const DoubleDouble base = -group.value.re + 1.0;
    if (!is_real(group.value) || !(base.hi > 0)) return std::nullopt;
    for (int i = 0; i < group.count; ++i) product = product * Scaled<DoubleDouble>(base);
  }
  const ComplexDD log(precise_log(product.mantissa) +
                      kLog2 * static_cast<double>(product.exponent));
  const double rounding = 4 * kEpsilon<DoubleDouble> * (x.rank() + modulus(log));
  return Factor{power.value * log, rounding * modulus(power.value), log * power.rate};
}

// det(I - X)^power.
Factor determinant_power(const Spectrum& x, const Moving& power) {
  if (const std::optional<Factor> factor = long_determinant_power(x, power)) return *factor;
  Factor factor;
  for (const Group& group : x.groups()) {
    const ComplexDD base = kOne - group.value;
    const ComplexDD multiple = power.value * static_cast<double>(group.count);
    const ComplexDD log(
        log_distance_to_one(group.value, power.rate == 0 ? modulus(multiple) : kInfinity),
        std::atan2(base.im.hi, base.re.hi));
    const ComplexDD term = multiple * log;
    const double rounding =
        log.re.lo == 0 ? kEpsilon<double> : kEpsilon<DoubleDouble> * (1 + 1 / modulus(log));
    factor = factor * Factor{term, rounding * modulus(term), log * (power.rate * group.count)};
  }
  return factor;
}

constexpr Move kExponential{1, {0}, {1}};
Move power_move(const Moving& power) { return {1, {0}, {0}, kOne, power.value}; }

Form closed_form(const Series& series, const Factor& value, const Move& move = {}) {
  return {Series({{}, {}, series.parameters.theta}, Spectrum({})),
          "closed form",
          value,
          move,
          {},
          true};
}

// 0F0(X) = e^(tr X) and 1F0(a; X) = det(I - X)^-a.
Form elementary_form(const Series& series) {
  if (series.is(0, 0)) return closed_form(series, {series.x.trace()}, kExponential);
  const Moving power = -upper_of(series, 0);
  return closed_form(series, determinant_power(series.x, power), power_move(power));
}

// A positive power of det(I - X) = 0, as the series 1 - 1.
Form zero_form(const Series& series) {
  return {Series({{-kOne}, {}, series.parameters.theta}, identity_spectrum(1)),
          "closed form",
          {},
          {},
          {},
          true};
}

// Gauss: 2F1(a, b; c; I) = Gamma_n(c) Gamma_n(c - a - b) / (Gamma_n(c - a) Gamma_n(c - b)).
std::array<DoubleDouble, 4> gauss_arguments(const Series& series) {
  const auto& [upper, lower, theta] = series.parameters;
  const DoubleDouble c = lower[0].re;
  return {c, c - upper[0].re - upper[1].re, c - upper[0].re, c - upper[1].re};
}

bool has_gauss_sum(const Series& series) {
  const int n = series.x.rank();
  if (!series.is(2, 1) || !series.is_real() || n > 1e4 || series.wanted.any()) return false;
  if (!(series.x.groups()[0] == Group{kOne, n})) return false;
  const std::array<DoubleDouble, 4> arguments = gauss_arguments(series);
  return std::all_of(arguments.begin(), arguments.end(), [&](DoubleDouble z) {
    return (z - series.parameters.theta * (n - 1)).hi > 0 && z.hi < 1e15;
  });
}

Form gauss_sum(const Series& series) {
  const std::array<DoubleDouble, 4> z = gauss_arguments(series);
  const auto log_gamma = [&](int i) {
    return log_multigamma(z[i], series.x.rank(), series.parameters.theta);
  };
  return closed_form(series, {log_gamma(0) + log_gamma(1) - log_gamma(2) - log_gamma(3)});
}

// c - a, which counts as a terminating value if it is within the rounding of c and a of one.
Moving complement(const Series& series, std::size_t index) {
  const Moving a = upper_of(series, index);
  const ComplexDD c = series.parameters.lower[0];
  return {snapped(c - a.value, series.parameters.theta, series.x.rank(),
                  std::max(modulus(a.value), modulus(c))),
          series.wanted.direction.of_lower(0) - a.rate};
}

Series with_upper(const Series& series, std::initializer_list<Moving> upper, Spectrum x) {
  Parameters parameters{{}, series.parameters.lower, series.parameters.theta};
  Wanted wanted = series.wanted;
  wanted.direction.upper.clear();
  for (const Moving& a : upper) {
    parameters.upper.push_back(a.value);
    if (series.wanted.direction.moves()) wanted.direction.upper.push_back(a.rate);
  }
  return {std::move(parameters), std::move(x), std::nullopt, std::nullopt, std::move(wanted)};
}

Series with_arguments(const Series& series, Spectrum x, Spectrum y) {
  return {series.parameters, std::move(x), std::move(y), std::nullopt, series.wanted};
}

Spectrum negated(const Spectrum& x) {
  return x.mapped([](const ComplexDD& z) { return -z; });
}

// The shift s that leaves X - sI least able to cancel: its least eigenvalue, or a complex mean.
ComplexDD base_point(const Spectrum& x) {
  if (!x.is_real()) return quotient(x.trace(), ComplexDD(x.dim()));
  ComplexDD least = x.rank() < x.dim() ? ComplexDD(0) : x.groups()[0].value;
  for (const Group& group : x.groups()) {
    if ((group.value.re - least.re).hi < 0) least = group.value;
  }
  return least;
}

Spectrum less(const Spectrum& x, const ComplexDD& shift) {
  return x.mapped([&](const ComplexDD& z) { return z - shift; });
}

// 0F0(X + sI, Y) = e^(s tr Y) 0F0(X, Y), applied to each argument.
Form shifted_pair(const Series& series, const Spectrum& x, const Spectrum& y, double sign) {
  const ComplexDD x_shift = base_point(x);
  const ComplexDD y_shift = base_point(y);
  Spectrum new_x = less(x, x_shift);
  const ComplexDD log_factor = x_shift * y.trace() + y_shift * new_x.trace();
  return {with_arguments(series, std::move(new_x), less(y, y_shift)),
          "shift",
          {log_factor, kEpsilon<DoubleDouble> * x.dim() * x.radius() * y.radius()},
          {sign, x_shift, y_shift * sign},
          {sign, y_shift, x_shift * sign}};
}

// Of (X, Y) and (-X, -Y), the one with the smaller factor has the larger sum and more terms.
Form exponential_pair(const Series& series, const Spectrum& y) {
  Form form = shifted_pair(series, series.x, y, 1);
  Form mirrored = shifted_pair(series, negated(series.x), negated(y), -1);
  return mirrored.factor.log.re.hi > form.factor.log.re.hi ? mirrored : form;
}

// 1F0(a; X, Y) = det(I - sY)^-a 1F0(a; X - sI, Y (I - sY)^-1). Applied to each real argument, with
// its least eigenvalue for s, it brings all the products into [0, 1).
Form binomial_pair(const Series& series, Spectrum y) {
  const Moving a = upper_of(series, 0);
  Spectrum x = series.x;
  Factor factor;
  std::array<ComplexDD, 2> shifts{};
  for (int turn = 0; turn < 2; ++turn, std::swap(x, y)) {
    const ComplexDD shift = shifts[turn] = base_point(x);
    factor =
        factor * determinant_power(y.mapped([&](const ComplexDD& z) { return z * shift; }), -a);
    x = less(x, shift);
    y = y.mapped([&](const ComplexDD& z) { return quotient(z, kOne - z * shift); });
  }
  // The largest product is now near 1, and its distance from 1 has lost digits.
  const double distance = x.rank() == 0 || y.rank() == 0
                              ? 1
                              : modulus(kOne - x.groups()[0].value * y.groups()[0].value);
  factor.error += 4 * kEpsilon<DoubleDouble> * modulus(a.value) * x.dim() / distance;
  return {with_arguments(series, std::move(x), std::move(y)),
          "shift",
          factor,
          {1, shifts[0], {0}, shifts[1], -a.value, true},
          {1, {0}, {0}, shifts[0], -a.value, true, shifts[1]}};
}

bool has_binomial_shift(const Series& series) {
  constexpr double kLargestProduct = 1e250;
  return series.is(1, 0) && series.x.is_real() && series.y->is_real() &&
         series.radius() < kLargestProduct && series.avoids_cut();
}

// 2F1(a, b; c; X) = det(I - X)^(c - a - b) 2F1(c - a, c - b; c; X).
Form euler(const Series& series) {
  const Moving not_a = complement(series, 0);
  const Moving power = not_a - upper_of(series, 1);
  return {with_upper(series, {not_a, complement(series, 1)}, series.x), "Euler",
          determinant_power(series.x, power), power_move(power)};
}

// Of the two sides of Kummer's relation, that with the larger trace cancels less.
// 1F1(j theta; n theta; X), which is Bingham's constant for j = 1, is 0F0 of X and a projection of
// rank j, and so can be shifted to positive eigenvalues on few states.
std::vector<Form> confluent_forms(Series series) {
  const ComplexDD a = series.parameters.upper[0];
  const DoubleDouble theta = series.parameters.theta;
  std::vector<Form> forms;
  if (series.x.is_nonnegative() && series.has_positive_coefficients()) {
    forms.push_back({std::move(series)});
    return forms;
  }
  const auto a_box = vanishing_box(a, theta, series.x.dim());
  const auto c_box = vanishing_box(series.parameters.lower[0], theta, series.x.dim() + 1);
  if (a_box && c_box && a_box->column == 0 && c_box->column == 0 && c_box->row == series.x.dim() &&
      !series.wanted.direction.moves()) {
    const ComplexDD shift = base_point(series.x);
    forms.push_back({with_upper(series, {{a, 0}}, less(series.x, shift)),
                     "shift",
                     {shift * static_cast<double>(a_box->row)},
                     {1, shift}});
  }
  Form reflected = kummer(series);
  const bool kummer_first = reflected.factor.log.re.hi < 0 && !series.terminates();
  forms.push_back({std::move(series)});
  forms.insert(forms.end() - static_cast<int>(kummer_first), std::move(reflected));
  return forms;
}

// Pfaff: 2F1(a, b; c; X) = det(I - X)^-b 2F1(c - a, b; c; -X (I - X)^-1).
std::vector<Form> gauss_forms(const Series& series) {
  const Moving a = upper_of(series, 0);
  const Moving b = upper_of(series, 1);
  const Spectrum& x = series.x;
  const Spectrum z = x.mapped([](const ComplexDD& value) { return quotient(value, value - kOne); });
  const auto pfaff = [&](std::initializer_list<Moving> upper, const Moving& power) {
    return Form{with_upper(series, upper, z),
                "Pfaff",
                determinant_power(x, power),
                {-1, {0}, {0}, -kOne, power.value, true}};
  };
  std::vector<Form> forms{{series},
                          euler(series),
                          pfaff({complement(series, 0), b}, -b),
                          pfaff({a, complement(series, 1)}, -a)};
  // Positive terms first, then polynomials, the smaller argument, and the milder parameters.
  const auto rank = [](const Form& form) {
    const Series& s = form.series;
    const double size =
        modulus(s.parameters.upper.empty() ? ComplexDD(0) : s.parameters.upper.front()) +
        modulus(s.parameters.upper.empty() ? ComplexDD(0) : s.parameters.upper.back());
    return std::make_tuple(!s.has_positive_terms(), !s.terminates(), s.radius(), size);
  };
  const auto precedes = [&](const Form& u, const Form& v) { return rank(u) < rank(v); };
  for (auto next = forms.begin(); next != forms.end(); ++next)
    std::rotate(std::upper_bound(forms.begin(), next, *next, precedes), next, next + 1);
  // A polynomial as given is exact in a few terms, where another form may need millions.
  const auto given = std::find_if(forms.begin(), forms.end(), [](const Form& form) {
    return form.series.terminates() && is_zero(form.factor.log);
  });
  if (given != forms.end()) std::rotate(forms.begin(), given, given + 1);
  return forms;
}

std::vector<Form> all_forms(Series series, bool closed_forms) {
  if (!series.restricted && series.shape.rows() > 0) {
    if (series.y) {
      if (series.is(0, 0)) return {exponential_pair(series, *series.y)};
      if (has_binomial_shift(series) && !series.terminates())
        return {binomial_pair(series, *series.y)};
    } else if (series.is(0, 0) || (series.is(1, 0) && series.avoids_cut())) {
      if (closed_forms) return {elementary_form(series)};
    } else if (closed_forms && series.is(1, 0) && series.reaches_one() && !series.wanted.any() &&
               series.parameters.upper[0].re.hi < 0) {
      return {zero_form(series)};
    } else if (series.parameters.lower.size() == 1 && !series.hides_pole()) {
      if (series.is(1, 1)) return confluent_forms(std::move(series));
      if (series.is(2, 1) && series.avoids_cut()) return gauss_forms(series);
      if (closed_forms && has_gauss_sum(series)) return {gauss_sum(series)};
    }
  }
  std::vector<Form> forms;
  forms.push_back({std::move(series)});
  return forms;
}

}  // namespace

Form kummer(const Series& series) {
  return {with_upper(series, {complement(series, 0)}, negated(series.x)),
          "Kummer",
          {series.x.trace()},
          {-1, {0}, kOne}};
}

std::vector<Form> related_forms(const Series& series) {
  if (series.hides_pole()) return {{series}};
  if (series.is(1, 1)) return {{series}, kummer(series)};
  if (series.is(2, 1) && series.avoids_cut()) return gauss_forms(series);
  return {{series}};
}

std::vector<Form> convergent_forms(Series series, bool closed_forms) {
  std::vector<Form> forms = all_forms(std::move(series), closed_forms);
  const auto diverges = [](const Form& form) { return !divergence(form.series).empty(); };
  forms.erase(std::remove_if(forms.begin(), forms.end(), diverges), forms.end());
  return forms;
}

// An upper parameter j theta leaves the series j rows. The labels lose their deep states if it is
// c - j theta, which is the other side of Kummer's or Euler's relation. As identities of the
// system, those hold at a pole that the short series hides, too. And the couplings of 1F1 have the
// sign of (a - c) x, so for positive x and a < c it is the other side that does not subtract.
// Far out at negative x alone, though, the gradient is a small difference, which is a state of the
// other side.
Form form_to_continue(const Series& series) {
  if (series.y && series.is(0, 0)) return exponential_pair(series, *series.y);
  if (series.y && has_binomial_shift(series)) return binomial_pair(series, *series.y);
  const auto& [upper, lower, theta] = series.parameters;
  const int rows = series.shape.rows();
  if (series.y || lower.size() != 1 || (lower[0].re - theta * (rows - 1)).hi <= 0) return {series};
  const bool is_euler = series.is(1, 1) && upper[0].re.hi > 0 && upper[0].re.hi < lower[0].re.hi;
  const bool is_flat = series.wanted.in_x && series.x.has_one_sign() &&
                       series.x.groups().back().value.re.hi < -lower[0].re.hi;
  const bool subtracts = is_euler && (series.x.trace().re.hi > 0 || is_flat);
  if (rows == series.rank() && !subtracts) return {series};
  if (!series.is(1, 1) && !(series.is(2, 1) && series.avoids_cut())) return {series};
  Form form = series.is(1, 1) ? kummer(series) : euler(series);
  form.series.is_reflected = true;
  return form;
}

}  // namespace matpfq
