#include "laws/chain/ray.h"

#include <algorithm>
#include <utility>

#include "run/costs.h"

namespace matpfq {

namespace {

// Those of log rho and of rho, the latter times s, and that of the phase. The pull of each group's
// plain sites follows.
enum RayRate : std::uint8_t { kLogPace, kPace, kTilt, kTurn, kFirstPull };

// The error at the end of a step is far below its roughness, and that of the sweeps must be too.
constexpr double kSweptShare = 1e-5;
constexpr double kFinestSweeps = 4e-15;
// A state counts as no smaller than one whose effect on the first is this share of it. Each site
// passes on at least this share of an effect.
constexpr double kUnfelt = 1e-6;
constexpr double kLeastGain = 0.05;
// The phase is measured up to these nodes.
constexpr std::array kPhaseNodes{3, 5, 7, kNodes - 1};

}  // namespace

Ray::Ray(const Noncentral& problem, const Sites& sites, int pivot, Meter& meter)
    : problem_(problem),
      sites_(sites),
      pivot_(pivot),
      meter_(meter),
      stepper_(step_system(), meter),
      start_(central_means()),
      sizes_(sites.size()) {}

// With x for a common site's factor, d for an extra one's, and m for the number of both,
//   rho Y' = -m (a + b - theta (m - 1)) Y + sum (a - theta (p_x + 2 p_d)) Y[x -> 1]
//            + theta (m - 1) sum Y[d -> 1] + theta sum (Y[x -> 1, d -> x] - 2 Y[x -> 1, d -> 1])
// and rho times 1 -> omega d + s x, x -> omega (1 + d - x) + s x, d -> s (1 - x + d) - omega d
// at each site. The turned system is the same in 1 - x.
StepSystem<double> Ray::step_system() const {
  const double theta = problem_.theta().hi;
  const double sign = is_turned() ? -1 : 1;
  StepSystem<double> system(sites_.layout(kFirstPull + sites_.groups(), false));
  system.is_nearly_triangular = true;
  for (int s = 0; s < sites_.size(); ++s) {
    const Sites::Counts& p = sites_.totals(s);
    const int m = problem_.dim() - p[Sites::kPlain];
    const auto move = [&](RayRate rate, Sites::Class from, Sites::Class to, const auto& weight_of) {
      sites_.for_each(s, from, [&](const Sites::Kind& kind) {
        const double weight = kind.count * weight_of(kind);
        if (weight != 0) system.add_coupling(rate, sites_.moved(s, kind, to), weight, kind.group);
      });
    };
    const auto constant = [](double weight) {
      return [weight](const Sites::Kind& /*kind*/) { return weight; };
    };
    const auto omega = [](double factor) {
      return [factor](const Sites::Kind& kind) { return factor * kind.omega; };
    };
    const int gone = p[Sites::kCommon] - 1 + (is_turned() ? 0 : 2 * p[Sites::kExtra]);
    const DoubleDouble shape = is_turned() ? problem_.b() : problem_.a();
    move(kLogPace, Sites::kCommon, Sites::kPlain, constant((shape - problem_.theta() * gone).hi));
    move(kLogPace, Sites::kExtra, Sites::kPlain, constant(theta * (m - 1)));
    double taken = 0;
    for (const Sites::Class own : {Sites::kExtra, Sites::kCommon})
      sites_.for_each(s, own, [&](const Sites::Kind& kind) { taken += kind.count * kind.omega; });
    sites_.for_each(s, Sites::kCommon, [&](const Sites::Kind& kind) {
      const auto pair = [&](Sites::Class to, double weight) {
        const auto add = [&](double pairs, const Sites::Kind& /*partner*/, int column) {
          system.add_coupling(kLogPace, column, pairs * weight, kind.group);
        };
        sites_.for_each_pair(s, kind, Sites::kPlain, {Sites::kExtra, to}, add);
      };
      pair(Sites::kCommon, theta);
      if (!is_turned()) pair(Sites::kPlain, -2 * theta);
    });
    const double unturned = is_turned() ? 0 : 1;
    move(kPace, Sites::kPlain, Sites::kExtra, omega(1));
    move(kPace, Sites::kCommon, Sites::kPlain, omega(unturned));
    move(kPace, Sites::kCommon, Sites::kExtra, omega(unturned));
    move(kTilt, Sites::kPlain, Sites::kCommon, constant(sign));
    move(kTilt, Sites::kExtra, Sites::kPlain, constant(unturned));
    move(kTilt, Sites::kExtra, Sites::kCommon, constant(-sign));
    system.add_own(kLogPace, -m * (problem_.a() + problem_.b() - problem_.theta() * (m - 1)).hi);
    system.add_own(kPace, -taken);
    system.add_own(kTilt,
                   p[Sites::kExtra] + p[is_turned() ? Sites::kPlain : Sites::kCommon] - pivot_);
    system.add_own(kTurn, 1);
    sites_.for_each(s, Sites::kPlain, [&](const Sites::Kind& kind) {
      if (kind.group > 0 || system.line == 1)
        system.add_lumped(kFirstPull + kind.group, kind.count);
    });
    system.end_row();
    meter_.spend(costs::kSiteRow * sites_.groups());
  }
  return system;
}

// At 0 they depend on the totals alone, and those of a state's couplings come before its own.
std::vector<Scaled<Ray::Number>> Ray::central_means() const {
  const StepSystem<double>& system = stepper_.equations().system;
  const std::vector<int> totals = sites_.layout(0, true).levels;
  std::vector<int> examples(1 + *std::max_element(totals.begin(), totals.end()));
  for (int s = 0; s < sites_.size(); ++s) examples[totals[s]] = s;
  std::sort(examples.begin(), examples.end(), [&](int first, int second) {
    return sites_.totals(first)[Sites::kPlain] > sites_.totals(second)[Sites::kPlain];
  });
  std::vector<Magnitude> means(examples.size(), Magnitude::zero());
  means[0] = Magnitude::one();
  for (const int s : examples) {
    double own = 0;
    system.own.for_each(s, [&](int rate, const auto& entry) {
      if (rate == kLogPace) own = -entry.weight;
    });
    system.couplings.for_each(s, [&](int channel, const auto& entry) {
      if (system.channels[channel].rate == kLogPace)
        means[totals[s]] += means[totals[entry.column]] * (entry.weight / own);
    });
  }
  std::vector<Scaled<Number>> values;
  values.reserve(totals.size());
  for (const int total : totals) values.push_back(means[total].as<Number>());
  return values;
}

Verdict Ray::attempt(Number s, double from, double length, double roughness) {
  turning_.foresee(length, turn_);
  for (int j = 0; j < kNodes; ++j) {
    const double place = radau_rule().places[j];
    const double rise = std::expm1(from + length * place);
    const double pace = length * knee_ * (1 + rise);
    set_node(stepper_.rate(kLogPace), j, Number(length * (1 + rise) / rise));
    set_node(stepper_.rate(kPace), j, Number(pace));
    set_node(stepper_.rate(kTilt), j, s * pace);
    set_node(stepper_.rate(kTurn), j, Number(0, -turn_[0].slope(place)));
  }
  stepper_.set_up(length);
  share_growth(from, length);
  const double noise =
      kFinestSweeps * (1 + (std::fabs(stepper_.exponent(0)(1)) + std::fabs(turn_[0](1))) / kNodes);
  const double effort = stepper_.solve(std::max(kSweptShare * roughness, noise));
  if (effort > 1) return {kInfinity, effort};
  std::vector<Magnitude> sizes(sites_.size());
  for (int state = 0; state < sites_.size(); ++state) {
    double size = 0;
    for (const int j : {0, kNodes / 2, kNodes - 1})
      size = std::max(size, modulus(stepper_.values()[state][j]));
    sizes[state] = Magnitude(size, stepper_.binary_unit(state));
  }
  sizes = raised(std::move(sizes), s, knee_ * std::expm1(from + length));
  double worst = 0;
  for (int state = 0; state < sites_.size(); ++state) {
    sizes_[state] =
        shifted(sizes[state].mantissa, sizes[state].exponent - stepper_.binary_unit(state));
    const double rough = stepper_.roughness(state) / sizes_[state];
    if (!(rough <= worst)) worst = rough;
  }
  return {worst / std::max(roughness, kNodes * noise), effort};
}

// An extra site's factor may pass through zero, so it counts as its usual size at least. A state of
// many sites may be mostly rounding, but the first state then hardly feels it.
std::vector<Magnitude> Ray::raised(std::vector<Magnitude> sizes, Number s, double rho) const {
  const double total = (problem_.a() + problem_.b()).hi;
  const double tilt = rho * modulus(s);
  const double gain = tilt / std::max(std::fabs(total - tilt), std::sqrt(total));
  const double pull = tilt + problem_.theta().hi * problem_.dim();
  std::vector<Magnitude> unfelt(sizes.size(), sizes[0] * (kUnfelt / total));
  for (int state = 1; state < sites_.size(); ++state) {
    const Sites::Class own =
        sites_.totals(state)[Sites::kExtra] > 0 ? Sites::kExtra : Sites::kCommon;
    Sites::Kind last{};
    sites_.for_each(state, own, [&](const Sites::Kind& kind) { last = kind; });
    const int from = sites_.moved(state, last, Sites::kPlain);
    const double ways = sites_.counts(from, last.group)[Sites::kPlain] / last.count;
    const double omega = rho * last.omega;
    unfelt[state] = unfelt[from] * (1 / (ways * std::max(gain + omega / total, kLeastGain)));
    if (own == Sites::kExtra)
      sizes[state] = std::max(sizes[state], sizes[from] * (pull / (pull + total + omega)));
    sizes[state] = std::max(sizes[state], unfelt[state]);
  }
  return sizes;
}

// The first state's growth is the pull of its sites, each about in proportion to its factor.
void Ray::share_growth(double from, double length) {
  const double a = problem_.a().hi;
  const double b = problem_.b().hi;
  for (int j = 0; j < kNodes; ++j) {
    const double rho = knee_ * std::expm1(from + length * radau_rule().places[j]);
    const auto factor = [&](double omega) {
      return (is_turned() ? b : a + rho * omega) / (a + b + rho * omega);
    };
    const Number pull = -stepper_.equations().own[0][j] * (1 / problem_.sum(factor));
    for (int g = 0; g < sites_.groups(); ++g)
      set_node(stepper_.rate(kFirstPull + g), j, pull * factor(sites_.omega(g)));
  }
}

void Ray::accept(double length) {
  stepper_.record_growth();
  Number before = stepper_.start()[0];
  double from = 0;
  for (const int j : kPhaseNodes) {
    const double to = radau_rule().places[j];
    const Number ratio = stepper_.values()[0][j] / std::exchange(before, stepper_.values()[0][j]);
    const double turn = turn_[0](to) - turn_[0](from) + std::atan2(ratio.im, ratio.re);
    const double stretch = length * (to - std::exchange(from, to));
    turning_.record(stretch, {turn / stretch});
  }
  for (const double coefficient : turn_[0].coefficients) phase_ += coefficient;
  stepper_.accept(sizes_);
}

// The steps are in rho until the tilt or a noncentrality rivals a + b, and then in its logarithm.
void Ray::run(Number s, double roughness, double later_rays) {
  const double work_before = meter_.job_work();
  const double total = (problem_.a() + problem_.b()).hi;
  knee_ = total / (modulus(s) + problem_.largest());
  const double whole = std::log1p(1 / knee_);
  std::vector<Magnitude> sizes(start_.size());
  std::transform(start_.begin(), start_.end(), sizes.begin(),
                 [](const Scaled<Number>& value) { return value.size(); });
  stepper_.start_from(start_, raised(std::move(sizes), s, std::min(1.0, knee_)));
  const Number rate = s * (knee_ * (problem_.dim() * problem_.a().hi / total - pivot_));
  stepper_.growth = LevelGrowth({rate.re});
  turning_ = LevelGrowth({rate.im});
  divided_before_ = stepper_.divided();
  phase_ = 0;
  StepControl control{first_length_ * whole};
  for (double from = 0; from < whole;) {
    meter_.require({later_rays * (meter_.job_work() - work_before), 0},
                   "the point is too far out for these degrees of freedom and this noncentrality");
    // The last two steps share what is left.
    const double rest = whole - from;
    const double longest = rest < control.length ? rest : rest / 2;
    const std::optional<double> length =
        control.find(kEpsilon<double> * std::min(1.0, whole), longest,
                     [&](double tried) { return attempt(s, from, tried, roughness); });
    if (!length) throw StepControl::too_short(problem_.description());
    if (from == 0) first_length_ = std::min(2.0, control.length / whole);
    accept(*length);
    from = *length == rest ? whole : from + *length;
  }
}

Scaled<Ray::Number> Ray::value(int state, DoubleDouble log_unit) const {
  return Scaled<Number>(stepper_.start()[state] * unit_at(phase_), stepper_.binary_unit(state)) *
         scaled_exp<double>(stepper_.divided() - divided_before_ - log_unit);
}

DoubleDouble Ray::log_size() const {
  return stepper_.log_unit(0) - divided_before_ + std::log(modulus(stepper_.start()[0]));
}

Ray::Number Ray::mean() const {
  Number sum = 0;
  sites_.for_each(0, Sites::kPlain, [&](const Sites::Kind& kind) {
    const int state = sites_.moved(0, kind, Sites::kCommon);
    sum += shifted(stepper_.start()[state], stepper_.binary_unit(state) - stepper_.binary_unit(0)) *
           kind.count;
  });
  sum = sum / stepper_.start()[0];
  return is_turned() ? Number(problem_.dim() - pivot_) - sum : sum - Number(pivot_);
}

}  // namespace matpfq
