// The power series of a RootSystem in u, over its first state's own solution. Divided by v, the
// rates are 1, u and u / v, so a degree takes couplings from itself, from the one before, and from
// the sum of all those before. The first kind lead to earlier states only, and all are positive.
// Methods for the laws, "Systems on three classes".
#include <utility>

#include "laws/noncentral/root_system.h"
#include "laws/series/positive_series.h"
#include "run/costs.h"

namespace matpfq {

namespace {

class RootSeries final : public PositiveSeries {
 public:
  RootSeries(const Noncentral& problem, const RoughShape& rough_shape, Meter& meter)
      : PositiveSeries(rough_shape, form_of(problem), meter),
        problem_(problem),
        unit_(problem.null.b ? 1 / (1 + 1 / rough_shape.centre) : rough_shape.centre),
        term_cost_(term_cost_of(problem)) {}

  const Route& route() const override { return routes::kNoncentralSeries; }

 private:
  struct Coupling {
    double weight;
    int place;  // in `values_`
  };
  struct Row {
    double divisor;  // at degree 0
    std::size_t end;
  };

  static Form form_of(const Noncentral& problem) {
    const int n = problem.dim();
    return {problem.a() * n, problem.null.b.value_or(1) * n, problem.null.b.has_value(),
            problem.sum([n](double omega) { return std::sqrt(omega / n); })};
  }
  static Cost term_cost_of(const Noncentral& problem) {
    const double states = Sites::count_states(problem);
    const double edges = 2 + 2 * std::log(states);
    return {costs::kLawTerm + states * (costs::kSeriesState + edges) * costs::memory_factor(states),
            states * (sizeof(Row) + kStateBytes / 8 + sizeof(Coupling) * edges)};
  }
  Cost term_cost() const override { return term_cost_; }

  DoubleDouble start() override {
    const RootSystem system(problem_, false);
    const int states = system.sites().size();
    // Each state is held in a power of two near its size in the body.
    const std::vector<Magnitude> sizes = system.start(rough_shape().centre, false).values;
    const auto unit_of = [&](int s) {
      return sizes[s].exponent + size_exponent(sizes[s].mantissa);
    };
    const std::array<DoubleDouble, RootSystem::kRates> first = system.own_rates(0);
    rows_.clear();
    couplings_.clear();
    for (int s = 0; s < states; ++s) {
      const auto add = [&](int rate, int column, double weight, int /*group*/) {
        if (weight == 0) return;
        couplings_.push_back(
            {shifted(rate > 0 ? weight * unit_ : weight, unit_of(column) - unit_of(s)),
             RootSystem::kRates * column + rate});
      };
      const std::array<DoubleDouble, RootSystem::kRates> own = system.own_rates(s);
      for (const int rate : {Sites::kExtra, Sites::kCommon})
        add(rate, s, (own[rate] - first[rate]).hi, 0);
      system.for_each_coupling(s, add);
      rows_.push_back({(first[0] - own[0]).hi, couplings_.size()});
      meter_.spend(costs::kSiteRow * system.sites().groups());
    }
    values_.assign(std::size_t{RootSystem::kRates} * states, 0);
    values_[0] = 1;
    degree_ = 0;
    sweep(1);
    const Ensemble& null = problem_.null.ensemble;
    const DoubleDouble log = null.log_leading_constant() - problem_.trace();
    return problem_.null.b ? log + null.log_gamma_ratio(null.a + problem_.b(), problem_.b()) : log;
  }

  void sweep(std::size_t from) {
    std::size_t e = from > 0 ? rows_[from - 1].end : 0;
    for (std::size_t s = from; s < rows_.size(); ++s) {
      double sum = 0;
      for (; e < rows_[s].end; ++e) sum += couplings_[e].weight * values_[couplings_[e].place];
      values_[RootSystem::kRates * s] = sum / (degree_ + rows_[s].divisor);
    }
  }

  // The degrees are in powers of `unit_`, and the last one is scaled to a first state of 1.
  double next_ratio() override {
    const double scale = 1 / values_[0];
    const double kept = problem_.null.b ? unit_ * scale : 0;
    for (std::size_t i = 0; i < values_.size(); i += RootSystem::kRates) {
      values_[i + Sites::kExtra] = values_[i] * scale;
      values_[i + Sites::kCommon] = values_[i + Sites::kCommon] * kept + values_[i] * scale;
    }
    ++degree_;
    sweep(0);
    meter_.spend(term_cost_.work);
    return values_[0] / unit_;
  }

  Noncentral problem_;
  double unit_;  // u in the body
  Cost term_cost_;
  std::vector<Row> rows_;
  LargeVector<Coupling> couplings_;
  std::vector<double> values_;  // by state: this degree, the last, and the sum up to that
  double degree_ = 0;
};

}  // namespace

std::unique_ptr<Method> root_series(const Noncentral& problem, const RoughShape& rough_shape,
                                    Meter& meter) {
  return std::make_unique<RootSeries>(problem, rough_shape, meter);
}

}  // namespace matpfq
