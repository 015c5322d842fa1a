// The gamma and the beta weight as one family, with its tails and its orthogonal polynomials:
//   x^(A - 1) (1 - ex)^(B - 1), with e = 1 / (A + B), or x^(A - 1) e^-x, with e = 0.
// A law's point w is x itself for the gamma weight, and the odds of ex for the beta weight.
// Methods for the laws, "The counts of eigenvalues". The continued fraction is that of DiDonato and
// Morris (1992), Algorithm 708, equation 40.
#ifndef MATPFQ_LAWS_COUNTS_CLASSICAL_WEIGHT_H
#define MATPFQ_LAWS_COUNTS_CLASSICAL_WEIGHT_H

#include <optional>

#include "laws/counts/real_types.h"
#include "run/costs.h"
#include "run/meter.h"

namespace matpfq {

// The powers A and B at which the mass vanishes at the two ends.
struct Powers {
  DoubleDouble near;
  std::optional<DoubleDouble> far;

  Powers times(double factor) const {
    return {near * factor, far ? std::optional(*far * factor) : std::nullopt};
  }
  // Beyond this point the upper tail's fraction is the quicker, and the mean lies before it.
  WidePoint turn(double margin = 1) const {
    return WidePoint((near + margin) / (far ? *far + margin : 1));
  }
  // Of the weight's density in log w, but for a constant.
  double rough_log_flow(const Magnitude& w) const {
    const double log = w.log_size();
    if (!far) return near.hi * log - w.value();
    return log < 0 ? near.hi * log - (near + *far).hi * std::log1p(w.value())
                   : -far->hi * log - (near + *far).hi * std::log1p(1 / w.value());
  }
};

// The monic polynomials obey P_(j+1) = (x - centre(j)) P_j - product(j) P_(j-1).
template <class Wide>
struct ThreeTerms {
  explicit ThreeTerms(const Powers& powers)
      : a(convert<Wide>(powers.near)),
        e(powers.far ? Wide(1) / (a + convert<Wide>(*powers.far)) : Wide(0)),
        share(powers.far ? convert<Wide>(*powers.far) * e : Wide(1)) {}

  Wide stretch(int k) const { return e * k + 1.0; }
  Wide sum_of_centres(int j) const {
    return j == 0 ? Wide(0) : (a + (j - 1.0)) * j / stretch(2 * j - 2);
  }
  Wide centre(int j) const { return sum_of_centres(j + 1) - sum_of_centres(j); }
  Wide product(int j) const {
    const Wide middle = stretch(2 * j - 2);
    const Wide first =
        (a + (j - 1.0)) * (share + e * (j - 1.0)) * j / (middle * middle * stretch(2 * j - 1));
    return j == 1 ? first : first * stretch(j - 2) / stretch(2 * j - 3);
  }

  Wide a;
  Wide e;
  Wide share;  // eB
};

template <class Real>
class ClassicalWeight {
 public:
  using Wide = WideOf<Real>;
  struct Values {
    Wide x;
    Wide log_flow;  // of the density in log w
    Real lower;
    Real upper;
  };

  // Both fractions are quick at the turn, where the two tails add up to 1.
  ClassicalWeight(const Powers& powers, Meter& meter)
      : powers_(powers), turn_(powers.turn(kIsLong<Real> ? bits_of<Real>() / kBitsPerMargin : 1)) {
    const Place place = place_of(turn_, meter);
    const Real mass = tail_over_flow(place, false, meter) + tail_over_flow(place, true, meter);
    log_mass_ = place.log_kernel + log_of(Wide(mass));
  }

  // What divides x^A (1 - ex)^B in the flow, up to a power of A + B.
  const Wide& log_mass() const { return log_mass_; }

  Values at(const WidePoint& w, Jitter& jitter, Meter& meter) const {
    const Place place = place_of(w, meter);
    const bool is_upper = turn_.size() < w.size();
    // Each logarithm has been rounded, and then multiplied by a power.
    const Wide gross = rough_size(log_mass_) + rough_size(place.log_kernel) + powers_.near.hi +
                       powers_.far.value_or(0).hi;
    const Wide log_flow = place.log_kernel - log_mass_ + (jitter(gross) - gross);
    const auto [flow, exponent] = exp_of<Real>(log_flow);
    // A fraction has about the cube root of A terms, whose roundings add up at random.
    const double roundings = 2 + std::pow(powers_.near.hi, 1.0 / 6);
    const Real tail =
        jitter(shifted(flow * tail_over_flow(place, is_upper, meter), exponent), roundings);
    return {place.x, log_flow, is_upper ? 1.0 - tail : tail, is_upper ? tail : 1.0 - tail};
  }

 private:
  // With the turn so far past the mean, the upper fraction has about a term for each bit.
  static constexpr double kBitsPerMargin = 32;
  static constexpr int kGuardBits = 8;

  struct Place {
    Wide x;
    Wide root;  // ex
    Wide rest;  // 1 - ex
    Wide log_kernel;
  };

  Place place_of(const WidePoint& point, Meter& meter) const {
    meter.spend(costs::kWeightLogarithms * std::sqrt(bits_of<Real>()) * operation_cost_of<Real>());
    const auto wide = [](const WidePoint& x) { return shifted(Wide(x.mantissa), x.exponent); };
    const auto log = [&](const WidePoint& x) {
      if constexpr (kIsLong<Real>)
        return log_of(wide(x));
      else
        return log_of(x.mantissa) + kLog2 * static_cast<double>(x.exponent);
    };
    const Wide a(powers_.near);
    if (!powers_.far) return {wide(point), 0, 1, a * log(point) - wide(point)};
    // The odds may be beyond a double, so the lesser of them and their inverse is used.
    const Wide b(*powers_.far);
    const bool is_low = point.size() < Magnitude::one();
    const Wide odds =
        is_low ? wide(point) : shifted(Wide(1) / Wide(point.mantissa), -point.exponent);
    const Wide major = Wide(1) / (odds + 1.0);
    const Wide root = is_low ? odds * major : major;
    return {root * (a + b), root, is_low ? major : odds * major,
            (is_low ? a : -b) * log(point) + (a + b) * log_of(major)};
  }

  // For I_y(p, q), in terms of 1 / p, y, qy and p - (p + q) y, which have limits for the gamma.
  // Two convergents differ by the product of the numerators, over that of their denominators.
  Real tail_over_flow(const Place& place, bool is_upper, Meter& meter) const {
    const Wide a(powers_.near);
    const std::optional<DoubleDouble> p = is_upper ? powers_.far : powers_.near;
    const Real inverse = p ? convert<Real>(Wide(1) / Wide(*p)) : Real(0);
    const Real y = convert<Real>(is_upper ? place.rest : place.root);
    const Real qy = convert<Real>(is_upper      ? a * place.rest
                                  : powers_.far ? Wide(*powers_.far) * place.root
                                                : place.x);
    const Real gap = convert<Real>((is_upper ? place.x - a : a - place.x) + 1.0);
    Real below = 1.0 / (inverse + 1.0);  // p / (p + 2m - 1)
    std::pair<Real, Real> top{0, 1};
    std::pair<Real, Real> bottom{1, gap * below};
    Real product = 1;
    int m = 0;
    do {
      ++m;
      const Real part = (qy - y * m) * below * m;
      const Real numerator =
          part * below * (inverse * (m - 1) + 1.0) * (y + (qy + y * (m - 1)) * inverse);
      below = 1.0 / (inverse * (2.0 * m + 1) + 1.0);
      const Real denominator =
          part * inverse + (inverse * m + 1.0) * (gap + (2.0 - y) * m) * below + m;
      const std::int64_t excess = kIsLong<Real> ? 0 : size_exponent(top.second);
      for (auto* pair : {&top, &bottom}) {
        *pair = {shifted(pair->second, -excess),
                 shifted(denominator * pair->second + numerator * pair->first, -excess)};
      }
      product = shifted(product * numerator, -2 * excess);
      meter.spend(costs::kFractionTerm * operation_cost_of<Real>());
    } while (size_exponent(product) + bits_of<Real>() + kGuardBits >
             size_exponent(top.second) + size_exponent(bottom.first));
    return top.second / bottom.second;
  }

  Powers powers_;
  WidePoint turn_;
  Wide log_mass_;
};

}  // namespace matpfq

#endif
