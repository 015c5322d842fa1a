// Koev and Edelman's Algorithm 4.1, at X = I: T_k = sum_kappa q_kappa P_kappa(I).
// Methods for pFq, "Multiples of the identity".
#include "numeric/term_sum.h"
#include "pfq/engine/multiples.h"
#include "pfq/jack/coefficients.h"
#include "pfq/jack/partition_cost.h"

namespace matpfq {

namespace {

template <class T>
class IdentityTerms final : public TermSource {
 public:
  explicit IdentityTerms(const TermSetup& setup)
      : meter_(setup.meter),
        tree_(setup.series.shape, setup.last_degree),
        factors_(tree_, setup.series.parameters, setup.series.dim(), Product::both),
        terms_(factors_, {}) {}

  DegreeSum next(int degree, const Magnitude& /*negligible*/) override {
    tree_.grow_to(degree);
    const TermSum<T> sum = terms_.advance(degree, meter_, TermSum<T>());
    return {sum.value(), sum.size()};
  }

  bool knows_moduli() const override { return true; }
  double bytes() const override { return tree_.bytes() + factors_.bytes() + terms_.bytes(); }

 private:
  Meter& meter_;
  PartitionTree tree_;
  BoxFactors<T> factors_;
  BoxProducts<T> terms_;
};

std::unique_ptr<TermSource> make_identity_terms(const TermSetup& setup) {
  return make_for_scalar<IdentityTerms>(setup, setup.series.is_real());
}

const char* identity_obstacle(const Job& job) {
  const Series& series = job.series;
  if (series.y || series.wanted.direction.moves() || series.x.groups().size() > 1 || series.weight)
    return "it needs `x`, and `y` if given, to be a multiple of the identity";
  return nullptr;
}

Cost identity_cost(const Job& job) { return in_precision(walk_cost(job), job); }

}  // namespace

extern const Engine kIdentity{
    routes::kIdentity, identity_obstacle, identity_cost, describe_partitions,
    [](const TermSetup& setup) { return shared_by_multiples(make_identity_terms, setup); }};

}  // namespace matpfq
