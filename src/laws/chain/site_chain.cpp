#include "laws/chain/site_chain.h"

#include <algorithm>

#include "run/costs.h"

namespace matpfq {

namespace {

// Each group's k follows these.
enum ChainRate : std::uint8_t { kChainPace, kChainTilt, kChainGrowth, kFirstPole };

}  // namespace

SiteChain::SiteChain(const Noncentral& problem, const Sites& sites, const Ray& ray, Meter& meter)
    : problem_(problem),
      sites_(sites),
      x_(ray.is_turned() ? Sites::kPlain : Sites::kCommon),
      y_(ray.is_turned() ? Sites::kCommon : Sites::kPlain),
      stepper_(step_system(ray.pivot(), meter), meter),
      ways_(sites.size(), Magnitude::one()) {
  for (int s = 1; s < sites.size(); ++s) {
    sites.for_each(s, Sites::kCommon, [&](const Sites::Kind& kind) {
      const double plain = sites.counts(s, kind.group)[Sites::kPlain];
      ways_[s] = ways_[sites.moved(s, kind, Sites::kPlain)] * ((plain + 1) / kind.count);
    });
  }
}

// Calls add(column, weight) for each term with the factor k of some sites that are x or y.
template <class Add>
void SiteChain::add_pole(int s, const Sites::Kind& kind, const Add& add) const {
  constexpr Sites::Class kZ = Sites::kExtra;
  const DoubleDouble theta = problem_.theta();
  const Sites::Counts& p = kind.others;
  const double sign = kind.own == y_ ? 1 : -1;
  for (const Sites::Class to : {x_, kZ})
    add(sites_.moved(s, kind, to), sign * kind.count * (problem_.b() - theta * p[y_]).hi);
  add(sites_.moved(s, kind, y_),
      -sign * kind.count * (problem_.a() + problem_.b() - theta * (p[x_] + p[kZ])).hi);
  for (const Sites::Class other : {x_, kZ}) {
    const auto add_pair = [&](double pairs, const Sites::Kind& /*partner*/, int column) {
      add(column, pairs * sign * (other == x_ ? theta.hi : -theta.hi));
    };
    sites_.for_each_pair(s, kind, kZ, {other, y_}, add_pair);
  }
}

// The same for the terms without it.
template <class Add>
void SiteChain::add_chain(int s, const Sites::Kind& kind, const Add& add) const {
  const Sites::Counts& p = kind.others;
  const auto less = [&](DoubleDouble shape, int count) {
    return kind.count * (shape - problem_.theta() * count).hi;
  };
  const int zs = p[Sites::kExtra];
  if (kind.own == y_) {
    add(s, -less(problem_.a(), p[x_] + zs));
    return add(sites_.moved(s, kind, x_), less(problem_.b(), p[y_]));
  }
  add(s, -less(problem_.b(), p[y_]));
  add(sites_.moved(s, kind, y_),
      kind.own == x_ ? less(problem_.a(), p[x_] + 2 * zs) : less(problem_.b(), -zs));
}

StepSystem<double> SiteChain::step_system(int pivot, Meter& meter) const {
  StepSystem<double> system(sites_.layout(kFirstPole + sites_.groups(), false));
  for (int s = 0; s < sites_.size(); ++s) {
    std::vector<double> own(system.rates);
    const auto adder = [&](int rate, int group) {
      return [&, rate, group](int column, double weight) {
        if (column == s) own[rate] += weight;
        if (column != s) system.add_coupling(rate, column, weight, group);
      };
    };
    for (const Sites::Class from : {x_, y_, Sites::kExtra}) {
      sites_.for_each(s, from, [&](const Sites::Kind& kind) {
        add_chain(s, kind, adder(kChainPace, kind.group));
      });
    }
    for (const Sites::Class from : {x_, y_}) {
      sites_.for_each(s, from, [&](const Sites::Kind& kind) {
        if (kind.omega > 0) add_pole(s, kind, adder(kFirstPole + kind.group, kind.group));
      });
    }
    own[kChainTilt] = problem_.dim() - sites_.totals(s)[y_] - pivot;
    own[kChainGrowth] = -1;
    for (int rate = 0; rate < system.rates; ++rate) system.add_own(rate, own[rate]);
    system.end_row();
    meter.spend(costs::kSiteRow * sites_.groups() * sites_.groups());
  }
  return system;
}

// Adds the factor of class `other`, with a sign, to that of `target`, at one site after another.
void SiteChain::substitute(Sites::Class target, Sites::Class other, double sign,
                           std::vector<Scaled<Number>>& values) const {
  for (int g = 0; g < sites_.groups(); ++g) {
    for (int done = 0; done < sites_.counts(0, g)[Sites::kPlain]; ++done) {
      for (int i = 0; i < sites_.size(); ++i) {
        const int s = other > target ? i : sites_.size() - 1 - i;
        if (sites_.counts(s, g)[target] > done)
          values[s] += values[sites_.moved(s, g, target, other)] * sign;
      }
    }
  }
}

void SiteChain::restart(const Ray& ray, DoubleDouble log_unit, Number factor) {
  std::vector<Scaled<Number>> values(sites_.size());
  for (int s = 0; s < sites_.size(); ++s)
    values[s] = ray.value(s, log_unit) * Scaled<Number>(factor);
  const Magnitude whole = values[0].size();
  substitute(Sites::kPlain, Sites::kCommon, -1, values);
  substitute(Sites::kExtra, y_, 1, values);
  std::vector<Magnitude> sizes(sites_.size());
  for (int s = 0; s < sites_.size(); ++s) sizes[s] = std::max(values[s].size(), whole / ways_[s]);
  stepper_.start_from(values, sizes);
}

double SiteChain::attempt(const ComplexNodes& s, const ComplexNodes& pace,
                          const ComplexNodes& growth, double tolerance) {
  stepper_.rate(kChainPace) = pace;
  stepper_.rate(kChainTilt) = at_nodes<Number>([&](int j) { return s[j] * pace[j]; });
  stepper_.rate(kChainGrowth) = growth;
  for (int g = 0; g < sites_.groups(); ++g) {
    const Number omega = sites_.omega(g);
    stepper_.rate(kFirstPole + g) =
        at_nodes<Number>([&](int j) { return -pace[j] * quotient(omega, s[j] + omega); });
  }
  stepper_.set_up(1);
  return stepper_.solve(tolerance);
}

double SiteChain::accept(ComplexNodes& values) {
  const auto share = [&](int s) { return ways_[s] * Magnitude(1, stepper_.binary_unit(s)); };
  double size = 0;
  for (int s = 0; s < sites_.size(); ++s) {
    if (sites_.totals(s)[Sites::kExtra] > 0) continue;
    add_to<Number, 2>(values, stepper_.values()[s], share(s).value());
    size += share(s).value() * modulus(stepper_.end(s));
  }
  std::vector<double> sizes(sites_.size());
  for (int s = 0; s < sites_.size(); ++s)
    sizes[s] = std::max(modulus(stepper_.end(s)), (Magnitude(size) / share(s)).value());
  stepper_.accept(sizes);
  return size;
}

}  // namespace matpfq
