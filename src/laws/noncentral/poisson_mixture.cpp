#include "laws/noncentral/poisson_mixture.h"

#include <algorithm>
#include <utility>

#include "run/costs.h"
#include "run/host.h"

namespace matpfq {

namespace {

// Terms end at e^-kDepth of their sum.
constexpr double kDepth = 36;
// Their bounds are followed in strides of this share of k, as far as this.
constexpr double kStrideShare = 1.0 / 64;
constexpr double kMostTerms = 1e160;
// A lower tail with this many times the terms of the upper may be found as a difference.
constexpr double kLongerSum = 2;
// Up to this order, the moments are too cheap to ask which of them count.
constexpr double kLowOrder = 200;
// Moments that prove too few grow by this factor, and start with it in hand if more points follow.
constexpr double kMoreMoments = 1.25;

}  // namespace

PoissonMixture::PoissonMixture(const ExtremeProblem& null, Meter& meter)
    : system_(system_of(null)),
      meter_(meter),
      null_(null.rough_shape(), system_, meter),
      a_(system_.levels[0].shape),
      b_(system_.levels[0].fall / (system_.dim() + 1)) {}

// In the limit a root leaves the null's edge once nu^2 passes a n theta.
RoughShape PoissonMixture::set_nu(double nu) {
  nu_ = nu;
  const RoughShape& null = null_.rough_shape();
  const double threshold = std::sqrt(a_ * system_.theta * system_.dim());
  const double shift = nu_ > threshold ? (nu_ - threshold) * (1 - threshold / nu_) : 0;
  const double room = system_.is_bounded ? b_ - system_.theta * system_.dim() + 0.5 : 1;
  return {null.centre + shift / room, null.spread, null.power};
}

Magnitude PoissonMixture::root_at(const Magnitude& w) const {
  return system_.is_bounded ? w / (Magnitude::one() + w) : w;
}

// The ratios of the terms are at most those in dimension one, which fall as k rises.
PoissonMixture::Reach PoissonMixture::reach_of(const Magnitude& w, Part part) const {
  const double x = root_at(w).value();
  const double log_x = root_at(w).log_size();
  const auto log_ratio_at = [&](double k) {
    const double growth = system_.is_bounded ? a_ + std::max(b_, 1.0) + k : 1;
    const double poisson = nu_ / (k + 1);
    if (part == Part::density) return log_x + std::log(poisson) + std::log(growth / (a_ + k));
    const double weight = part == Part::lower ? std::max(1.0, poisson) : std::min(1.0, poisson);
    const double ratio = growth / (a_ + k + 1) * weight;
    return x < 1 && x > 0 ? std::log(x * ratio) : log_x + std::log(ratio);
  };
  // A tail of Poisson's law is within this of its largest term.
  const double slack = std::log1p(nu_) / 2 + 1;
  double rise = 0;
  double fall = 0;
  double k = 0;
  for (double log_ratio = 0; k < kMostTerms;) {
    const double stride = std::floor(1 + kStrideShare * k);
    log_ratio = log_ratio_at(k);
    (log_ratio > 0 ? rise : fall) += stride * log_ratio;
    k += stride;
    if (fall < -kDepth && fall - std::log(-std::expm1(log_ratio)) < -kDepth - slack) break;
  }
  const double first =
      (part == Part::upper ? 0 : -nu_) +
      (part == Part::density ? 0 : w.log_size() - std::log(null_.rough_shape().power));
  return {k, first + rise + slack + std::log1p(k)};
}

// If w is far beyond the null's body, the other roots lie below a share of this one, and the
// moments fall like its powers. This is only a forecast.
double PoissonMixture::lasting_order(const Magnitude& w) {
  constexpr double kWider = 1.3;
  const RoughShape& null = null_.rough_shape();
  const double sites = system_.theta * system_.dim();
  const double depth = kDepth + sites * (1 + std::log1p(std::sqrt(a_ / sites)));
  for (int widenings = 0;; ++widenings) {
    const double place = null.spread * std::pow(kWider, widenings);
    if (!(place < null.place_of(w))) return kInfinity;
    const Magnitude edge = scaled_exp<double>(place) * null.centre;
    if (null_.at(edge, Part::upper, -kDepth).log > -kDepth) continue;
    return kLowOrder / 4 + depth / (root_at(w) / root_at(edge)).log_size();
  }
}

double PoissonMixture::order_for(const Magnitude& w, double last) {
  if (system_.dim() == 0) return 0;
  return last > kLowOrder ? std::min(last, lasting_order(w)) : last;
}

// Of the components up to `last`.
Cost PoissonMixture::cost_of(const Magnitude& w, double last) {
  const double order = order_for(w, last);
  Cost cost = moments_ && moments_->order() >= order ? Cost{} : RootMoments::cost(system_, order);
  cost.work += last * (costs::kMixtureTerm + costs::kMixtureProduct * order / 2);
  cost.memory += 3 * sizeof(Magnitude) * last;
  return cost;
}

RootMoments::Values PoissonMixture::moments_at(const Magnitude& w, double last) {
  if (system_.dim() == 0) return {{Magnitude::one()}, true, 0};
  double order = order_for(w, last);
  for (;;) {
    if (moments_) {
      RootMoments::Values values = moments_->at(w);
      if (values.is_complete || moments_->order() >= last) return values;
      order = std::max(order, std::min(last, 2.0 * moments_->order()));
    }
    if (has_many_points_) order *= kMoreMoments;
    if (const Cost cost = RootMoments::cost(system_, order); !meter_.allows(cost) || order > 1e9) {
      meter_.refuse(cost, "`ncp` " + text(nu_ / system_.theta) + ", " + system_.description,
                    "The cost is in proportion to `ncp` times the dimension.");
    }
    moments_.emplace(system_, null_.rough_shape(), static_cast<int>(order), meter_);
  }
}

// With d the coefficients of (1 - z)^-theta times the moments' series, e their running sums, and
// omega_k = x^k k! / ((n theta)_k (a)_k), times (a + b)_k for Roy's root, Q_k has the density
// omega_k d_k, and D_k / w is omega_k e_k theta / ((n theta + k) (a + k)).
void PoissonMixture::find_components(const Magnitude& w, double last) {
  const bool is_known = !(w < components_.w) && !(components_.w < w);
  if (is_known && last < static_cast<double>(components_.drops.size())) return;
  const auto afford = [&](double moments) {
    meter_.require({last * (costs::kMixtureTerm + costs::kMixtureProduct * moments),
                    3 * sizeof(Magnitude) * last},
                   "`ncp` or the point is too high for the Poisson mixture");
  };
  afford(1);
  const RootMoments::Values values = moments_at(w, last);
  const std::vector<Magnitude>& moments = values.moments;
  afford(static_cast<double>(moments.size()) / 2);
  const double theta = system_.theta;
  const double sites = theta * (system_.dim() + 1);
  const Magnitude x = root_at(w);
  components_ = {w, {}, {}, values.error + kEpsilon<double> * last};
  std::vector<Magnitude> binomials{Magnitude::one()};
  Magnitude omega = Magnitude::one();
  Magnitude running = Magnitude::zero();
  for (std::size_t i = 0; i <= static_cast<std::size_t>(last); ++i) {
    const auto k = static_cast<double>(i);
    const std::size_t count = std::min(i + 1, moments.size());
    Magnitude sum = Magnitude::zero();
    for (std::size_t j = 0; j < count; ++j) sum += moments[j] * binomials[i - j];
    running += sum;
    const double divisor = (sites + k) * (a_ + k);
    components_.densities.push_back(omega * sum);
    components_.drops.push_back(omega * running * (theta / divisor));
    omega = omega * x * ((k + 1) * (system_.is_bounded ? a_ + b_ + k : 1) / divisor);
    binomials.push_back(binomials.back() * ((theta + k) / (k + 1)));
    meter_.spend(costs::kMixtureTerm + costs::kMixtureProduct * static_cast<double>(count));
  }
}

// For the upper tail the two sums change places, so that neither runs backwards.
Magnitude PoissonMixture::mixture(Part part, std::size_t last) const {
  Magnitude poisson = scaled_exp<double>(-nu_);
  Magnitude running = Magnitude::zero();
  Magnitude sum = Magnitude::zero();
  for (std::size_t k = 0; k <= last; ++k) {
    if (part == Part::density) {
      sum += poisson * components_.densities[k];
    } else if (part == Part::lower) {
      running += poisson;
      sum += running * components_.drops[k];
    } else {
      sum += poisson * running;
      running += components_.drops[k];
    }
    poisson = poisson * Magnitude(nu_) * (1 / static_cast<double>(k + 1));
  }
  meter_.spend(costs::kMixtureTerm * static_cast<double>(last));
  if (part != Part::upper) return sum;
  return sum + running * scaled_exp<double>(
                             host::gamma_log_tail(nu_, static_cast<double>(last + 1), false));
}

// For the upper tail, without the null's.
Estimate PoissonMixture::summed(const Magnitude& w, Part part, const Reach& reach, double floor) {
  const Estimate density = null_.at(w, Part::density, floor - reach.log_size);
  if (density.log + reach.log_size < floor || density.log == -kInfinity) return kNothing;
  find_components(w, reach.last);
  Magnitude sum = mixture(part, static_cast<std::size_t>(reach.last));
  if (part != Part::density) sum = sum * w;
  const double log = density.log + sum.log_size();
  // The two logarithms may be far larger than their sum. If they are not, it is right regardless.
  const double rounding = kEpsilon<double> * std::max(0.0, std::fabs(density.log) - std::fabs(log));
  return {log, density.error + components_.error + rounding};
}

// The null's tail and the mass that the noncentrality moves past w. `reach` is the upper tail's.
Estimate PoissonMixture::from_null(const Magnitude& w, Part tail, const Reach& reach,
                                   double floor) {
  const Estimate null = null_.at(w, tail, floor);
  if (tail == Part::lower && null.log == -kInfinity) return null;
  const Estimate moved = summed(w, Part::upper, reach, std::max(floor, null.log - kDepth));
  if (moved.log == -kInfinity) return null;
  if (null.log == -kInfinity) return moved;
  if (tail == Part::lower && !(moved.log < null.log)) return kNoEstimate;
  const double log = tail == Part::upper ? log_sum(moved.log, null.log).hi
                                         : null.log + log_complement(moved.log - null.log);
  return {log, moved.error * std::exp(moved.log - log) + null.error * std::exp(null.log - log)};
}

void PoissonMixture::discard() {
  null_.discard();
  moments_.reset();
  components_ = {};
}

Cost PoissonMixture::cost(const Magnitude& w, Part part, bool as_difference) {
  if (as_difference && part != Part::lower) return kOutOfReach;
  const double last = reach_of(w, part).last;
  if (!as_difference) return cost_of(w, last);
  const double upper = last > kLowOrder ? reach_of(w, Part::upper).last : last;
  return last > kLongerSum * upper ? cost_of(w, upper) : kOutOfReach;
}

Estimate PoissonMixture::at(const Magnitude& w, Part part, bool as_difference, double floor) {
  if (as_difference || part == Part::upper)
    return from_null(w, part, reach_of(w, Part::upper), floor);
  return summed(w, part, reach_of(w, part), floor);
}

}  // namespace matpfq
