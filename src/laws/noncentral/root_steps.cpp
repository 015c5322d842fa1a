// The steps of a RootSystem.
// Methods for the laws, "Systems on three classes".
#include <utility>

#include "laws/noncentral/root_system.h"
#include "laws/stepped/stepped_law.h"

namespace matpfq {

namespace {

// One more rate is u in the far tail, where the decay is divided out.
constexpr int kFarOwn = RootSystem::kRates;

// The share of the jumps that holds the sweeps back, as measured.
constexpr double kFeltRootJumps = 0.2;

class RootEquations final : public LawEquations {
 public:
  RootEquations(Noncentral problem, const LawSystem& plan, bool is_direct)
      : problem_(std::move(problem)), plan_(plan), system_(problem_, is_direct) {}

  StepSystem<double> step_system(Meter& meter) const override {
    StepSystem<double> steps(system_.sites().layout(kFarOwn + 2, true));
    for (int s = 0; s < steps.states(); ++s) {
      const std::array<DoubleDouble, RootSystem::kRates> own = system_.own_rates(s);
      for (const int rate : {Sites::kPlain, Sites::kExtra}) steps.add_own(rate, own[rate].hi);
      steps.add_own(kFarOwn, (own[Sites::kCommon] + plan_.decay).hi);
      steps.add_own(kFarOwn + 1, own[Sites::kCommon].hi);
      system_.for_each_coupling(s, [&](int rate, int column, double weight, int group) {
        steps.add_coupling(rate, column, weight, group);
      });
      steps.end_row();
      meter.spend(costs::kSiteRow * system_.sites().groups());
    }
    return steps;
  }

  FrozenStart start(double w, bool is_far) const override { return system_.start(w, is_far); }

  void set_rates(const Nodes& w, double length, bool is_far,
                 Stepper<double>& stepper) const override {
    for (int j = 0; j < kNodes; ++j) {
      const Factors at = factors_at(plan_, w[j]);
      stepper.rate(Sites::kPlain)[j] = length * at.v;
      stepper.rate(Sites::kExtra)[j] = length * at.u * at.v;
      stepper.rate(Sites::kCommon)[j] = length * at.u;
      stepper.rate(kFarOwn)[j] = is_far ? length * at.u : 0;
      stepper.rate(kFarOwn + 1)[j] = is_far ? 0 : length * at.u;
    }
  }

  void find_whole_means(const Stepper<double>& stepper, const Nodes& /*w*/, double length,
                        Nodes* means, Meter& meter) const override {
    const Sites& sites = system_.sites();
    means[0].fill(1);
    for (int s = 1; s < sites.size(); ++s) {
      const bool has_extra = sites.totals(s)[Sites::kExtra] > 0;
      int group = 0;
      sites.for_each(s, has_extra ? Sites::kExtra : Sites::kCommon,
                     [&](const Sites::Kind& kind) { group = kind.group; });
      means[s] = has_extra ? with_extra(stepper, s, group, length, means)
                           : with_common(stepper.equations(), s, group, means);
    }
    meter.spend(sites.size() * (costs::kSweptState + costs::kSiteMean * sites.groups()));
  }

 private:
  // An extra site is a plain one over u, plus theta / (w (r - theta (p - 1))) times the states with
  // one of the p common sites plain. The recurrence below subtracts the two, and would multiply
  // errors that they did not share by w / (w - omega) at each site.
  Nodes with_extra(const Stepper<double>& stepper, int s, int group, double length,
                   const Nodes* means) const {
    const Sites& sites = system_.sites();
    const StepEquations<double>& equations = stepper.equations();
    const Sites::Counts& p = sites.totals(s);
    Nodes pull{};
    equations.system.couplings.for_each(s, [&](int channel, const auto& edge) {
      const Sites::Counts& to = sites.totals(edge.column);
      if (to[Sites::kCommon] >= p[Sites::kCommon] || to[Sites::kExtra] != p[Sites::kExtra]) return;
      const double share = plan_.theta / plan_.levels[p[Sites::kCommon]].down /
                           plan_.levels[plan_.dim() - 1 - p[Sites::kPlain]].up;
      Packed<double, 2> mean;
      mean.add(means[edge.column], share * edge.weight);
      add_to<double, 2>(pull, equations.channels[channel], mean);
    });
    const int from = sites.moved(s, group, Sites::kExtra, Sites::kPlain);
    const double factor = shifted(length, stepper.binary_unit(from) - stepper.binary_unit(s));
    const Nodes& ratio = stepper.unit_ratio(equations.system.levels[s]);
    const Nodes& u = equations.rates[Sites::kCommon];
    return at_nodes<double>(
        [&](int j) { return (means[from][j] * factor / ratio[j] + pull[j]) / u[j]; });
  }

  // In a state with p common sites and no extra one, the pull of one plain site is
  //   u (b - theta p) - v (a - theta p)
  // times that state, less theta / (r - theta (p - 1)) times the pull of the common sites.
  Nodes with_common(const StepEquations<double>& equations, int s, int group,
                    const Nodes* means) const {
    const Sites& sites = system_.sites();
    const int from = sites.moved(s, group, Sites::kCommon, Sites::kPlain);
    const int beside =
        sites.omega(group) > 0 ? sites.moved(s, group, Sites::kCommon, Sites::kExtra) : -1;
    const Sites::Counts& p = sites.totals(from);
    const double count = sites.counts(from, group)[Sites::kPlain];
    const LawSystem::Level& level = plan_.levels[p[Sites::kCommon]];
    Packed<double, 2> share;
    share.add(equations.rates[Sites::kCommon], plan_.is_bounded ? level.fall : 1);
    share.add(equations.rates[Sites::kPlain], -plan_.levels[plan_.dim() - p[Sites::kPlain]].shape);
    Packed<double, 2> sum;
    sum.add(share, means[from]);
    Nodes up{};
    equations.system.couplings.for_each(from, [&](int channel, const auto& edge) {
      if (edge.column == s) add_to<double, 2>(up, equations.channels[channel], edge.weight / count);
      const bool is_below = sites.totals(edge.column)[Sites::kCommon] < p[Sites::kCommon];
      if (!is_below && edge.column != beside) return;
      Packed<double, 2> pull;
      pull.add(means[edge.column], edge.weight * (is_below ? plan_.theta / level.down : 1 / count));
      sum.subtract(pull, equations.channels[channel]);
    });
    Nodes total;
    sum.store(total);
    return at_nodes<double>([&](int j) { return total[j] / up[j]; });
  }

  Noncentral problem_;
  const LawSystem& plan_;
  RootSystem system_;
};

// A plain site exchanges with each of the other classes.
double jumps_at(const Noncentral& problem, double w) {
  const double a = problem.a().hi;
  const double v = problem.null.b ? 1 / (1 + w) : 1;
  const double x = problem.null.b ? (a + problem.b().hi) / (1 + 1 / w) : w;
  const double link = 1 + problem.theta().hi * problem.dim() / 2;
  const bool has_lines = problem.dim() - problem.rank() >= kShortestLine;
  return kFeltRootJumps * Sites::crowding(problem) * problem.sum([&](double omega) {
    if (omega == 0 && has_lines) return 0.0;
    return jumps_between(x, v * v * omega, a * v) + jumps_between(x, v * link, x - (a + omega) * v);
  });
}

class RootSteps final : public SteppedLaw {
 public:
  using SteppedLaw::SteppedLaw;
  const Route& route() const override { return routes::kNoncentralSteps; }
};

}  // namespace

std::unique_ptr<Method> root_steps(const Noncentral& problem, const RoughShape& rough_shape,
                                   bool is_direct, Meter& meter) {
  LawSystem plan = tail_system_of(problem.null);
  plan.step_cost = Sites::step_cost(problem, RootSystem::kTraits, is_direct);
  plan.jumps = [problem, is_direct](double w) { return is_direct ? 0 : jumps_at(problem, w); };
  if (problem.null.b) plan.far_power = problem.null.outer_power();
  plan.spike = problem.largest();
  plan.far_from *= 1 + plan.spike / (1 + problem.a().hi + plan.theta * problem.dim());
  plan.cancelling_rate += problem.trace().hi * factors_at(plan, rough_shape.centre).v;
  plan.description = problem.description();
  const auto integrator_from = [=, &meter](const LawSystem& system, const Magnitude& from) {
    return std::make_unique<LawIntegrator>(
        system, std::make_unique<RootEquations>(problem, system, is_direct), rough_shape, from,
        meter);
  };
  return std::make_unique<RootSteps>(rough_shape, std::move(plan), meter, integrator_from);
}

}  // namespace matpfq
