// Koev and Edelman's Algorithm 4.1, for X = xI: T_k = x^k sum_kappa q_kappa P_kappa(I).
#include <vector>

#include "jack/coefficients.h"
#include "numeric/term_sum.h"
#include "series/engine.h"

namespace matpfq {

namespace {

// The sums at x = 1, which serve every x of a batch.
template <class T>
class UnitSeries {
 public:
  UnitSeries(const Series& series, int last_degree, bool keep)
      : parameters_(series.parameters),
        dim_(series.dim()),
        keep_(keep),
        tree_(series.shape, last_degree),
        factors_(tree_, parameters_, dim_, Product::both),
        terms_(factors_, {}) {}

  bool serves(const Series& series) const {
    return parameters_ == series.parameters && dim_ == series.dim() && tree_.shape() == series.shape;
  }

  DegreeSum at(int degree, Meter& meter) {
    if (degree <= static_cast<int>(kept_.size())) return kept_[degree - 1];
    tree_.grow_to(degree);
    const TermSum<T> sum = terms_.advance(degree, meter, TermSum<T>());
    const DegreeSum result{sum.value(), sum.size()};
    if (keep_) kept_.push_back(result);
    return result;
  }

  double bytes() const {
    return tree_.bytes() + factors_.bytes() + terms_.bytes() +
           bytes_of(kept_);
  }

 private:
  Parameters parameters_;
  int dim_;
  bool keep_;
  PartitionTree tree_;
  BoxFactors<T> factors_;
  BoxProducts<T> terms_;
  std::vector<DegreeSum> kept_;
};

template <class T>
class IdentityEngine final : public Engine {
 public:
  explicit IdentityEngine(const EngineSetup& setup)
      : meter_(setup.meter),
        unit_(setup.workspace.shared<UnitSeries<T>>(
            [&](const UnitSeries<T>& unit) { return unit.serves(setup.series); }, setup.series, setup.last_degree,
            setup.workspace.serves_batch())),
        x_(setup.series.x.groups().front().value) {}

  DegreeSum next(int degree, const Size& /*negligible*/) override {
    power_ = power_ * x_;
    const DegreeSum unit = unit_->at(degree, meter_);
    return {unit.value * power_, unit.size * power_.size()};
  }

  double bytes() const override { return unit_->bytes(); }

 private:
  Meter& meter_;
  std::shared_ptr<UnitSeries<T>> unit_;
  Scaled<Exact> x_;
  Scaled<Exact> power_ = Scaled<Exact>::one();
};

}  // namespace

std::unique_ptr<Engine> make_identity_engine(const EngineSetup& setup) {
  return make_for_scalar<IdentityEngine>(setup, setup.series.parameters.is_real());
}

}  // namespace matpfq
