#include "laws/noncentral/root_system.h"

#include <algorithm>

#include "numeric/bisection.h"

namespace matpfq {

namespace {

constexpr double kWidestLogRate = 80;
constexpr int kRateHalvings = 40;
// The pole for pooling lies so many standard deviations of a lone root beyond the largest omega.
constexpr double kPoleDeviations = 3;

// In the limit a root leaves the edge of the others once its omega passes this.
double threshold_of(const Noncentral& problem) {
  const double mean = problem.trace().hi / problem.dim();
  return mean + std::sqrt((problem.a().hi + 2 * mean) * problem.theta().hi * problem.dim());
}

}  // namespace

double RootSystem::weight(const Sites::Kind& kind, Sites::Class to) const {
  const double theta = null_.theta;
  if (to == Sites::kExtra) return kind.omega;
  if (to == Sites::kCommon) return 1 + theta * (problem_.dim() - 1 - kind.others[Sites::kCommon]);
  return null_.levels[problem_.dim() - 1 - kind.others[Sites::kPlain]].up;
}

std::array<DoubleDouble, RootSystem::kRates> RootSystem::own_rates(int s) const {
  const Sites::Counts& p = sites_.totals(s);
  const int n = problem_.dim();
  const DoubleDouble theta = problem_.theta();
  const DoubleDouble fall = problem_.null.b ? problem_.b() - theta * p[Sites::kCommon] : 1;
  double extra = 0;
  for (int g = 0; g < sites_.groups() && problem_.null.b; ++g)
    extra += sites_.counts(s, g)[Sites::kExtra] * sites_.omega(g);
  const double moved = n - p[Sites::kPlain];
  return {(problem_.a() - theta * moved) * p[Sites::kPlain] - moved, extra,
          fall * (p[Sites::kCommon] - n)};
}

// The zeros have the null's eigenvector. Each other site changes that as it would alone, and
// without theta: its states are then the plain one over their rates of decay.
FrozenStart RootSystem::start(double w, bool is_far) const {
  const FrozenStart null = frozen_start(null_, w, is_far);
  const Factors at = factors_at(null_, w);
  const LawSystem::Level& first = null_.levels[0];
  const int n = problem_.dim();
  const double bounded = null_.is_bounded ? 1 : 0;
  const double fall = at.u * (null_.is_bounded ? first.fall : 1);
  const double rise = at.v * first.up;
  const double link = at.u * (1 + null_.theta * (n - 1) / 2);
  struct Site {
    double rate;
    double extra;
    double common;
  };
  // Its rate is `gap` above the highest at which another class could keep up.
  const auto alone = [&](double omega) {
    const double pull = at.u * at.v * omega;
    const double to_common = bounded * link - (null_.is_bounded ? 1 : at.v);
    const double to_extra = bounded * pull - fall - at.v;
    const double least = std::max(to_common, to_extra);
    Site site{};
    first_beyond(-kWidestLogRate, kWidestLogRate, kRateHalvings, [&](double log_gap) {
      const double gap = std::exp(log_gap);
      const double extra = 1 / (gap + (least - to_extra) + bounded * pull);
      const double common = 1 / (gap + (least - to_common) + bounded * link);
      const double rest = 1 - bounded * (pull * extra + link * common);
      const Site trial{least + gap, rise * extra / rest, rise * common / rest};
      const double own = at.v * first.shape - fall + pull * trial.extra + link * trial.common;
      const bool is_above = rest > 0 && trial.rate > own;
      if (is_above) site = trial;
      return is_above;
    });
    return site;
  };
  const Site zero = alone(0);
  std::vector<Site> own;
  FrozenStart start{{Magnitude::one()}, null.growth};
  for (int g = 0; g < sites_.groups(); ++g) {
    own.push_back(alone(sites_.omega(g)));
    start.growth += sites_.counts(0, g)[Sites::kPlain] * (own[g].rate - zero.rate);
  }
  for (int s = 1; s < sites_.size(); ++s) {
    const bool has_extra = sites_.totals(s)[Sites::kExtra] > 0;
    Magnitude value{};
    sites_.for_each(s, has_extra ? Sites::kExtra : Sites::kCommon, [&](const Sites::Kind& kind) {
      const int p = kind.others[Sites::kCommon];
      const Site& site = own[kind.group];
      const double turn = null_.levels[p].up / weight(kind, Sites::kCommon);
      value =
          start.values[sites_.moved(s, kind, Sites::kPlain)] *
          (has_extra ? Magnitude(site.extra)
                     : null.values[p + 1] / null.values[p] * (turn * site.common / zero.common));
    });
    start.values.push_back(value);
  }
  return start;
}

// The bulk is that of a central matrix with the same mean and variance.
RoughShape root_shape(const Noncentral& problem) {
  const double a = problem.a().hi;
  const double mean = problem.trace().hi / problem.dim();
  const double scale = (a + 2 * mean) / (a + mean);
  ExtremeProblem like = problem.null;
  like.ensemble.a = std::max(a, (a + mean) / scale);
  const RoughShape bulk = like.rough_shape();
  const double room = problem.null.b ? problem.null.room() : 1;
  const double spike = problem.largest();
  const double excess = std::max(0.0, spike - threshold_of(problem));
  const double shift = excess > 0 ? excess * (excess / (spike - mean)) / room : 0;
  const double centre = scale * bulk.centre + shift;
  const double lone =
      std::sqrt((a + 2 * spike) / (a + spike) / (a + spike) + 1 / problem.null.room());
  const double spread = (scale * bulk.centre * bulk.spread + shift * lone) / centre;
  return {centre, std::min(1.0, spread), a * problem.dim()};
}

double root_pole(const Noncentral& problem) {
  const double spike = problem.largest();
  const double variance =
      problem.a().hi + 2 * spike + std::pow(problem.a().hi + spike, 2) / problem.null.room();
  return std::max(threshold_of(problem), spike + kPoleDeviations * std::sqrt(variance));
}

}  // namespace matpfq
