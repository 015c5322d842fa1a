#include "laws/stepped/trace_system.h"

#include <algorithm>
#include <utility>

#include "numeric/bisection.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// From here on u is 1 to all digits.
constexpr double kFarTrace = 1e40;
// The bisection for the growth at the start.
constexpr double kWidestLogGrowth = 60;
constexpr int kGrowthHalvings = 50;

// Products of u and v, those on the right times the length. kFromSum is v, for couplings.
enum Rate : std::uint8_t {
  kLeftU,
  kLeftV,
  kLeftUV,
  kLeftUVV,
  kOne,
  kU,
  kV,
  kFromSum,
  kUV,
  kVV,
  kUVV,
  kUVVV,
  kRates
};

}  // namespace

DoubleDouble TraceSystem::fall_of(int p) const {
  return (problem_.b() - 1.0 - problem_.theta() * (problem_.dim() - p)) * p;
}

// In log T, with a dot for the derivative of a state times u^(p - 1), over that power, and with
// the sums over the sites that can move so,
//   (u + p v) y. + v sum omega_i y[common -> extra]. - u v sum y[plain -> common].
//     = sum (a + omega_i - theta (p_common + 2 p_extra)) y[common -> plain] + sum y[extra -> plain]
//       - theta sum omega_j y[common -> plain, common -> extra] - u (fall + 1) y.
template <class Real>
void TraceSystem::add_row(int s, StepSystem<Real>& system) const {
  const int p = problem_.dim() - sites_.totals(s)[Sites::kPlain];
  const int back = p > 1 ? kOne : kFromSum;
  system.add_left(kLeftU, s - first_, 1);
  system.add_left(kLeftV, s - first_, p);
  system.add_own(kU, convert<Real>(-fall_of(p) - 1.0));
  system.add_own(kUV, 1 - p);
  system.add_own(kVV, (1.0 - p) * p);
  sites_.for_each(s, Sites::kCommon, [&](const Sites::Kind& kind) {
    const int gone = kind.others[Sites::kCommon] + 2 * kind.others[Sites::kExtra];
    const DoubleDouble rise = (problem_.a() + kind.omega - problem_.theta() * gone) * kind.count;
    if (s == first_) return system.add_own(kV, convert<Real>(rise * problem_.dim()));
    const int column = sites_.moved(s, kind, Sites::kPlain) - first_;
    system.add_coupling(back, column, convert<Real>(rise), kind.group);
  });
  sites_.for_each(s, Sites::kExtra, [&](const Sites::Kind& kind) {
    system.add_coupling(back, sites_.moved(s, kind, Sites::kPlain), kind.count, kind.group);
  });
  sites_.for_each(s, Sites::kCommon, [&](const Sites::Kind& kind) {
    const auto add = [&](double pairs, const Sites::Kind& partner, int column) {
      const DoubleDouble weight = problem_.theta() * -pairs * partner.omega;
      system.add_coupling(kOne, column, convert<Real>(weight), kind.group);
    };
    sites_.for_each_pair(s, kind, Sites::kPlain, {Sites::kCommon, Sites::kExtra}, add);
  });
  sites_.for_each(s, Sites::kCommon, [&](const Sites::Kind& kind) {
    if (kind.omega == 0) return;
    const int column = sites_.moved(s, kind, Sites::kExtra);
    const DoubleDouble weight = exact_product(kind.omega, kind.count);
    system.add_left(kLeftV, column, convert<Real>(weight));
    system.add_coupling(kVV, column, convert<Real>(weight * (1.0 - p)), kind.group);
  });
  sites_.for_each(s, Sites::kPlain, [&](const Sites::Kind& kind) {
    const int column = sites_.moved(s, kind, Sites::kCommon) - first_;
    system.add_left(kLeftUV, column, -kind.count);
    system.add_coupling(kUVV, column, kind.count * p, kind.group);
  });
}

// The sum of the rows of one root, with the derivatives of the extra sites from their own rows.
template <class Real>
void TraceSystem::add_sum_row(StepSystem<Real>& system) const {
  const DoubleDouble fall = fall_of(1) + 1.0;
  system.add_left(kLeftU, 0, 1);
  system.add_left(kLeftV, 0, 1);
  system.add_own(kU, convert<Real>(-fall));
  system.add_own(kV, convert<Real>(problem_.a() * problem_.dim()));
  system.add_own(kUV, convert<Real>(problem_.trace()));
  for (const Sites::Class to : {Sites::kExtra, Sites::kCommon}) {
    sites_.for_each(0, Sites::kPlain, [&](const Sites::Kind& kind) {
      const bool is_extra = to == Sites::kExtra;
      if (is_extra && kind.omega == 0) return;
      const auto add = [&](double pairs, const Sites::Kind& partner, int column) {
        const auto weight = convert<Real>(exact_product(pairs, is_extra ? kind.omega : -1));
        system.add_left(is_extra ? kLeftUVV : kLeftUV, column, weight);
        system.add_coupling(is_extra ? kUVVV : kUVV, column, -weight,
                            std::max(kind.group, partner.group));
      };
      sites_.for_each_pair(0, kind, to, {Sites::kPlain, Sites::kCommon}, add);
      if (!is_extra) return;
      const DoubleDouble weight = fall * kind.omega * kind.count;
      system.add_coupling(kUV, sites_.moved(0, kind, to), convert<Real>(weight), kind.group);
    });
  }
}

template <class Real>
StepSystem<Real> TraceSystem::step_system(Meter& meter) const {
  StepLayout layout = sites_.layout(kRates, true);
  if (first_ > 0) {
    layout.levels.pop_back();
    layout = {std::move(layout.levels), kRates, problem_.dim()};
  }
  layout.is_nearly_triangular = true;
  StepSystem<Real> system(std::move(layout));
  for (int s = first_; s < sites_.size(); ++s) {
    s > 0 ? add_row(s, system) : add_sum_row(system);
    system.end_row();
    meter.spend(costs::kSiteRow * sites_.groups());
  }
  return system;
}

// The part of an omega that acts like more degrees of freedom. Far below the body it is small.
double TraceSystem::felt_share(double t, double growth) const {
  const double rest = t * (problem_.b().hi + growth);
  return rest / (rest + growth);
}

// The frozen system of a null with as much a, in which a product of p roots grows like
// T^(growth + p - 1). Finds each one's ratio to T times the one before, and says whether the growth
// is too high for the roots to add up to T.
bool TraceSystem::freeze(double t, double growth, std::vector<double>& shares) const {
  const int n = problem_.dim();
  const DoubleDouble a = problem_.a() + problem_.trace().hi / n * felt_share(t, growth);
  shares.assign(n + 2, 0);
  for (int p = n; p > 0; --p) {
    const double left = p + t * (1 - (n - p) * shares[p + 1]);
    shares[p] =
        (a - problem_.theta() * (p - 1)).hi * p / (t * fall_of(p).hi + (growth + p - 1) * left);
    if (!(shares[p] > 0 && left > 0)) return false;
  }
  return shares[1] * n < 1;
}

template <class Real>
void TraceSystem::start(double t, Stepper<Real>& stepper) const {
  std::vector<double> shares;
  const double growth =
      std::exp(first_beyond(-kWidestLogGrowth, kWidestLogGrowth, kGrowthHalvings,
                            [&](double x) { return freeze(t, std::exp(x), shares); }));
  freeze(t, growth * (1 + 1e-12), shares);
  const int n = problem_.dim();
  const double felt = felt_share(t, growth);
  std::vector<Scaled<Real>> values{Scaled<Real>::one()};
  std::vector<double> rates(stepper.levels(), growth);
  for (int s = 1; s < stepper.states(); ++s) {
    const Sites::Counts& totals = sites_.totals(s + first_);
    const int p = n - totals[Sites::kPlain];
    const double shape = (problem_.a() - problem_.theta() * (p - 1)).hi;
    const double share =
        (p > 1 ? shares[p] * (1 + t) : 1.0 / n) / (shape + problem_.trace().hi / n * felt);
    const Sites::Class last = totals[Sites::kExtra] > 0 ? Sites::kExtra : Sites::kCommon;
    values.emplace_back();
    sites_.for_each(s + first_, last, [&](const Sites::Kind& kind) {
      values[s] = values[sites_.moved(s + first_, kind, Sites::kPlain) - first_] *
                  (share * (last == Sites::kExtra ? 1 : shape + kind.omega * felt));
    });
    rates[stepper.system().levels[s]] = growth + (totals[Sites::kCommon] - 1) * t / (1 + t);
  }
  stepper.growth = LevelGrowth(std::move(rates));
  stepper.start_from(values);
}

template <class Real>
void TraceSystem::set_rates(const Scaled<DoubleDouble>& from, double length,
                            Stepper<Real>& stepper) {
  for (int j = 0; j < kNodes; ++j) {
    const Scaled<Real> t = from.as<Real>() * scaled_exp<Real>(Stepper<Real>::place(j) * length);
    const Scaled<Real> share = Scaled<Real>::one() / (Scaled<Real>::one() + t);
    const Real u = (t * share).value();
    const Real v = share.value();
    const Real uvv = u * v * v;
    const std::array<Real, kRates> rates{u, v, u * v, uvv, 1, u, v, v, u * v, v * v, uvv, uvv * v};
    for (int r = 0; r < kRates; ++r) stepper.rate(r)[j] = rates[r] * (r < kOne ? 1 : length);
  }
  if (from.size() < Magnitude(kFarTrace)) return;
  // A later state may grow nearly as fast as v = 1 / T falls.
  const DoubleDouble log = precise_log(from.mantissa) + kLog2 * static_cast<double>(from.exponent);
  const auto powers_of_v = [&](Rate rate, double power) {
    stepper.rate(rate).fill(rate < kOne ? 1 : length);
    stepper.log_factor(rate) = at_nodes<Real>(
        [&](int j) { return convert<Real>((log + Stepper<Real>::place(j) * length) * -power); });
  };
  powers_of_v(kOne, 0);
  for (const Rate rate : {kLeftUV, kFromSum}) powers_of_v(rate, 1);
  for (const Rate rate : {kLeftUVV, kUVV}) powers_of_v(rate, 2);
  powers_of_v(kUVVV, 3);
}

template <class Real>
void TraceSystem::find_sizes(const Stepper<Real>& stepper, std::vector<double>& sizes) {
  const StepEquations<double>& equations = stepper.equations();
  for (int s = 0; s < stepper.states(); ++s) {
    double own = 0;
    double extra = 0;
    equations.system.left.for_each(s, [&](int channel, const auto& entry) {
      const double weight = entry.weight * equations.channels[channel].back();
      if (entry.column == s) own += weight;
      if (entry.column < s) extra += weight * sizes[entry.column];
    });
    sizes[s] = std::max(modulus(stepper.end(s)), extra / own);
  }
}

template StepSystem<double> TraceSystem::step_system(Meter&) const;
template StepSystem<DoubleDouble> TraceSystem::step_system(Meter&) const;
template void TraceSystem::start(double, Stepper<double>&) const;
template void TraceSystem::start(double, Stepper<DoubleDouble>&) const;
template void TraceSystem::set_rates(const Scaled<DoubleDouble>&, double, Stepper<double>&);
template void TraceSystem::set_rates(const Scaled<DoubleDouble>&, double, Stepper<DoubleDouble>&);
template void TraceSystem::find_sizes(const Stepper<double>&, std::vector<double>&);
template void TraceSystem::find_sizes(const Stepper<DoubleDouble>&, std::vector<double>&);

}  // namespace matpfq
