// The system of the largest eigenvalue, or of the odds of Roy's root, under any noncentrality. Its
// first state is the lower tail. In t = log w, with (u, v) as in LawSystem, each site adds
//   u v omega Y[extra] + v (a + b - theta (p_extra + p_common)) Y[plain] + u (r - theta p_common)
//   Y[common]
// to dY/dt, less (b u + v) Y if it is extra, b Y if it is plain, and Y if it is common. The p count
// the other sites. The largest eigenvalue's is the limit in which b is large and w is b u.
// Methods for the laws, "Systems on three classes".
#ifndef MATPFQ_LAWS_NONCENTRAL_ROOT_SYSTEM_H
#define MATPFQ_LAWS_NONCENTRAL_ROOT_SYSTEM_H

#include <memory>

#include "laws/core/method.h"
#include "laws/stepped/frozen_start.h"
#include "laws/stepped/sites.h"

namespace matpfq {

class RootSystem {
 public:
  // The factors of a coupling to each class: v, u v and u.
  static constexpr int kRates = 3;
  static constexpr Sites::Traits kTraits{2, 0};

  RootSystem(const Noncentral& problem, bool is_direct)
      : problem_(problem), sites_(problem, is_direct), null_(tail_system_of(problem.null)) {}

  const Sites& sites() const { return sites_; }

  // Calls visit(class, column, weight, group) for each coupling of a state, class by class.
  template <class Visit>
  void for_each_coupling(int s, const Visit& visit) const {
    for (const Sites::Class to : {Sites::kPlain, Sites::kExtra, Sites::kCommon}) {
      for (const Sites::Class from : {Sites::kPlain, Sites::kExtra, Sites::kCommon}) {
        const bool is_far = from != Sites::kPlain && to != Sites::kPlain;
        if (from == to || (is_far && !problem_.null.b)) continue;
        sites_.for_each(s, from, [&](const Sites::Kind& kind) {
          if (to != Sites::kExtra || kind.omega > 0)
            visit(to, sites_.moved(s, kind, to), kind.count * weight(kind, to), kind.group);
        });
      }
    }
  }
  // The diagonal, by the same factors.
  std::array<DoubleDouble, kRates> own_rates(int s) const;
  FrozenStart start(double w, bool is_far) const;

 private:
  double weight(const Sites::Kind& kind, Sites::Class to) const;

  const Noncentral& problem_;
  Sites sites_;
  LawSystem null_;
};

RoughShape root_shape(const Noncentral& problem);
// Where the law's dependence on an omega is singular, for pooling.
double root_pole(const Noncentral& problem);

// Each keeps its own copy of the problem. Steps that are `is_direct` take no sweeps.
std::unique_ptr<Method> root_steps(const Noncentral& problem, const RoughShape& rough_shape,
                                   bool is_direct, Meter& meter);
std::unique_ptr<Method> root_series(const Noncentral& problem, const RoughShape& rough_shape,
                                    Meter& meter);

}  // namespace matpfq

#endif
