// Pillai's trace, of H (H + E)^-1.
#include "laws/chain/trace_law.h"
#include "laws/core/interpolated_method.h"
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

class PillaiFamily final : public TraceTestFamily {
 public:
  Distribution make(const Setting& setting, Meter& meter) const override {
    const MatrixModel model = manova_model(setting);
    const Ensemble hypothesis = ensemble_of(model);
    require_excess(model.df, model);
    const Chain chain(model.dim(), hypothesis.a, ErrorShape(model).b, hypothesis.theta);
    return {interpolated(std::make_unique<PillaiLaw>(chain, meter), meter),
            Variable::between(0, chain.dim, chain.b.hi * chain.dim)};
  }

 private:
  double statistic(const std::vector<Share>& moments) const override {
    double trace = 0;
    for (const double entry : jacobi_entries(moments)) trace += entry * entry;
    return trace;
  }
};

}  // namespace

std::unique_ptr<Family> read_pillai(const Arguments& /*arguments*/, Meter& /*meter*/) {
  return std::make_unique<PillaiFamily>();
}

}  // namespace matpfq
