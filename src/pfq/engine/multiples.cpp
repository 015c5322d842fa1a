#include "pfq/engine/multiples.h"

#include <utility>
#include <vector>

#include "run/large_vector.h"

namespace matpfq {

namespace {

// The sums at x = 1. A batch keeps them.
class UnitSums {
 public:
  UnitSums(TermMaker make, const TermSetup& setup)
      : make_(make),
        series_(at_identity(setup.series)),
        setup_{series_, setup.last_degree, setup.bits, own_workspace_, setup.meter},
        engine_(make(setup_)),
        keeps_(setup.workspace.serves_batch()) {}

  bool serves(TermMaker make, const TermSetup& setup) const {
    return make == make_ && setup.last_degree == setup_.last_degree && setup.bits == setup_.bits &&
           setup.series.parameters == series_.parameters && setup.series.dim() == series_.dim() &&
           setup.series.shape == series_.shape;
  }

  DegreeSum at(int degree) {
    if (degree <= static_cast<int>(kept_.size())) return kept_[degree - 1];
    const DegreeSum sum = engine_->next(degree, Magnitude::zero());
    if (keeps_) kept_.push_back(sum);
    return sum;
  }

  const TermSource& engine() const { return *engine_; }
  double bytes() const { return engine_->bytes() + bytes_of(kept_); }

 private:
  static Series at_identity(Series series) {
    series.x = identity_spectrum(series.x.rank());
    series.wanted = {};
    return series;
  }

  TermMaker make_;
  Series series_;
  Workspace own_workspace_{false};
  TermSetup setup_;
  std::unique_ptr<TermSource> engine_;
  bool keeps_;
  std::vector<DegreeSum> kept_;
};

template <class X>
class MultipleTerms final : public TermSource {
 public:
  MultipleTerms(std::shared_ptr<UnitSums> unit, const TermSetup& setup)
      : unit_(std::move(unit)), setup_(setup), x_(convert<X>(setup.series.x.groups()[0].value)) {}

  DegreeSum next(int degree, const Magnitude& /*negligible*/) override {
    power_ = power_ * x_;
    const DegreeSum unit = unit_->at(degree);
    const DegreeSum sum{unit.value * power_, unit.size * power_.size(),
                        unit.noise.is_zero() ? unit.noise : unit.noise * power_.size()};
    if (setup_.series.wanted.in_x) {
      flow_.value += sum.value * degree;
      flow_.error += (sum.size * term_error(degree, setup_.bits) + sum.noise) * degree;
    }
    return sum;
  }

  // All eigenvalues have an equal share in k T_k.
  std::vector<SlopeSum> slopes() const override {
    const Scaled<ComplexDD> trace = x_.template as<ComplexDD>() * setup_.series.x.rank();
    return {{flow_.value / trace, flow_.error / trace.size()}};
  }

  bool knows_moduli() const override { return unit_->engine().knows_moduli(); }
  int window() const override { return unit_->engine().window(); }
  double bytes() const override { return unit_->bytes(); }

 private:
  std::shared_ptr<UnitSums> unit_;
  TermSetup setup_;
  SlopeSum flow_;
  Scaled<X> x_;
  Scaled<X> power_ = Scaled<X>::one();
};

}  // namespace

std::unique_ptr<TermSource> shared_by_multiples(TermMaker make, const TermSetup& setup) {
  const Series& series = setup.series;
  if (series.y || series.wanted.direction.moves() || series.x.groups().size() > 1)
    return make(setup);
  auto unit = setup.workspace.shared<UnitSums>(
      [&](const UnitSums& known) { return known.serves(make, setup); }, make, setup);
  const ComplexDD x = setup.series.x.groups().front().value;
  if (is_real(x)) return std::make_unique<MultipleTerms<DoubleDouble>>(std::move(unit), setup);
  return std::make_unique<MultipleTerms<ComplexDD>>(std::move(unit), setup);
}

}  // namespace matpfq
