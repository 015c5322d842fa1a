// The states of a noncentral law's system. Each eigenvalue of Omega is a site, in one of three
// classes, and equal ones are counted. One that is zero is never in the extra class.
// Methods for the laws, "Systems on three classes".
#ifndef MATPFQ_LAWS_STEPPED_SITES_H
#define MATPFQ_LAWS_STEPPED_SITES_H

#include <array>
#include <cstdint>
#include <vector>

#include "laws/core/noncentral.h"
#include "ode/lattice.h"
#include "ode/step_system.h"

namespace matpfq {

class Sites {
 public:
  // State 0 has all sites in the first, and the last state all in the last.
  enum Class : std::uint8_t { kPlain, kExtra, kCommon };
  using Counts = std::array<int, 3>;

  // What the steps of a system cost.
  struct Traits {
    double moves;       // the couplings of the sites in one class of one group
    double pair_moves;  // and of two such
    bool has_left = false;
  };
  static double count_states(const Noncentral& problem);
  static Cost step_cost(const Noncentral& problem, const Traits& traits, bool is_direct);
  // The factor on the jumps where a large group has no lines, so that they go on for many states.
  static double crowding(const Noncentral& problem);
  // Whether elimination is cheaper than sweeps, which so many jumps against their order hold back.
  static bool prefers_direct(const Noncentral& problem, const Traits& traits, double jumps);

  // If `is_direct`, all states form one line.
  Sites(const Noncentral& problem, bool is_direct);

  int size() const { return lattice_.size(); }
  int groups() const { return static_cast<int>(groups_.size()); }
  double omega(int group) const { return groups_[group].value; }
  Counts counts(int s, int group) const {
    const int* const own = lattice_.counts(s, group);
    return omega(group) > 0 ? Counts{own[0], own[1], own[2]} : Counts{own[0], 0, own[1]};
  }
  const Counts& totals(int s) const { return totals_[s]; }
  int moved(int s, int group, Class from, Class to) const {
    const int shift = omega(group) > 0 ? 0 : 1;
    return lattice_.moved(s, group, from >> shift, to >> shift);
  }

  // The sites of one group in one class, and how many other sites each class has.
  struct Kind {
    int group;
    Class own;
    double count;
    double omega;
    Counts others;
  };
  template <class Visit>
  void for_each(int s, Class own, const Visit& visit) const {
    Counts others = totals_[s];
    if (others[own]-- == 0) return;
    for (int g = 0; g < groups(); ++g) {
      if (const int count = counts(s, g)[own]; count > 0)
        visit(Kind{g, own, 1.0 * count, omega(g), others});
    }
  }
  int moved(int s, const Kind& kind, Class to) const { return moved(s, kind.group, kind.own, to); }
  // Calls visit(pairs, partner, state) for each way to move one of `kind` to `to`, and another
  // site between two classes.
  template <class Visit>
  void for_each_pair(int s, const Kind& kind, Class to, std::array<Class, 2> move,
                     const Visit& visit) const {
    const int halfway = moved(s, kind, to);
    for_each(s, move[0], [&](const Kind& partner) {
      const bool is_same = partner.group == kind.group && partner.own == kind.own;
      const double pairs = kind.count * (partner.count - (is_same ? 1 : 0));
      if (pairs > 0 && (move[1] != kExtra || partner.omega > 0))
        visit(pairs, partner, moved(halfway, partner, move[1]));
    });
  }

  // With one level, or one for each pair of totals. Those without a common site come first.
  StepLayout layout(int rates, bool has_levels) const;

 private:
  int rank_;
  bool is_direct_;
  std::vector<Tie> groups_;
  Lattice lattice_;
  std::vector<Counts> totals_;
};

}  // namespace matpfq

#endif
