// Pillai's trace, of H (H + E)^-1.
#include "laws/chain/noncentral_trace.h"
#include "laws/chain/trace_law.h"
#include "laws/core/interpolated_method.h"
#include "laws/noncentral/noncentral_law.h"
#include "laws/statistics/manova.h"

namespace matpfq {

namespace {

class PillaiLaw final : public Method {
 public:
  PillaiLaw(const Chain& chain, Meter& meter)
      : Method(RoughShape::between(0, chain.dim, chain.mean(), chain.deviation(),
                                   chain.a.hi * chain.dim)),
        law_(chain, meter) {}

  const Route& route() const override { return routes::kChain; }
  Estimate at(const Magnitude& w, Part part, double floor) override {
    return law_.at(w.value(), part, floor);
  }

 private:
  TraceLaw law_;
};

double pillai_of(const std::vector<Share>& moments) {
  double trace = 0;
  for (const double entry : jacobi_entries(moments)) trace += entry * entry;
  return trace;
}

class PillaiFamily final : public ManovaFamily {
 public:
  using ManovaFamily::ManovaFamily;

  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = manova_model(setting);
    const Noncentral roots = roots_of(model, omega_for(setting));
    require_excess(model.df, model);
    if (roots.dim() == 1 && !roots.omega.empty())  // the trace is the largest root
      return {noncentral_law(roots, meter),
              Variable::odds(Magnitude::one(), roots.null.outer_power())};
    const Chain chain(roots.dim(), roots.a(), roots.b(), roots.theta());
    return {interpolated(roots.omega.empty() ? std::make_unique<PillaiLaw>(chain, meter)
                                             : noncentral_trace(roots, meter),
                         meter),
            Variable::between(0, chain.dim, chain.b.hi * chain.dim)};
  }

  Sampler sampler(const Setting& setting, Meter& meter) const override {
    return trace_sampler(setting, ShiftedStatistic::pillai, pillai_of, meter);
  }
};

}  // namespace

std::unique_ptr<Family> read_pillai(const Arguments& arguments, Meter& meter) {
  return std::make_unique<PillaiFamily>(arguments, meter);
}

}  // namespace matpfq
